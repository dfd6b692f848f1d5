//! Which files are meshes, and which reader each needs.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use mesh::Mesh;

use crate::error::{CUT_OFF, Parsed, Problem, ReadError};
use crate::text::read_with;
use crate::{mat, obj, off, ply, stl, vert_tri};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Off,
    Obj,
    Ply,
    Stl,
    Mat,
    Vert,
    Tri,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "off" | "coff" | "noff" => Self::Off,
            "obj" => Self::Obj,
            "ply" => Self::Ply,
            "stl" => Self::Stl,
            "mat" => Self::Mat,
            "vert" => Self::Vert,
            "tri" => Self::Tri,
            _ => return None,
        })
    }
}

/// Reads OFF, OBJ, PLY, STL, a MATLAB struct, or a `.vert`/`.tri` pair named by either file.
///
/// The extension chooses the format, in upper or lower case. Polygons become triangles.
pub fn read_mesh(path: &Path) -> Result<Mesh, ReadError> {
    let read = |parse: fn(&[u8]) -> Parsed<Mesh>| {
        read_with(path, |bytes| match bytes {
            [] => Err(Problem::new("the file is empty", CUT_OFF).at(1)),
            _ => parse(bytes),
        })
    };
    match Format::of(path) {
        Some(Format::Off) => read(off::parse),
        Some(Format::Obj) => read(obj::parse),
        Some(Format::Ply) => read(ply::parse),
        Some(Format::Stl) => read(stl::parse),
        Some(Format::Mat) => read(mat::parse_mesh),
        Some(Format::Vert | Format::Tri) => {
            let pair = pair_of(path);
            if let Some(missing) = pair.iter().find(|half| path.exists() && !half.exists()) {
                let cause = "this half of a .vert/.tri pair is missing";
                return Err(Problem::new(cause, "put both files in one folder").in_file(missing));
            }
            let vertices = read_with(&pair[0], vert_tri::parse_vertices)?;
            read_with(&pair[1], |bytes| vert_tri::parse_triangles(bytes, vertices))
        }
        None => read_with(path, |_| {
            Err(Problem::new(
                "the extension is not that of a supported mesh format",
                "use .off, .obj, .ply, .stl, .mat or .vert with .tri",
            ))
        }),
    }
}

/// Every file that [`read_mesh`] reads for `path`: itself, or the `.vert` and then the `.tri`.
pub fn mesh_files(path: &Path) -> Vec<PathBuf> {
    match Format::of(path) {
        Some(Format::Vert | Format::Tri) => pair_of(path).into(),
        _ => vec![path.to_owned()],
    }
}

fn pair_of(path: &Path) -> [PathBuf; 2] {
    [["vert", "VERT", "Vert"], ["tri", "TRI", "Tri"]].map(|spellings| {
        if has_extension(path, spellings[0]) {
            return path.to_owned();
        }
        let mut candidates = spellings.iter().map(|spelling| path.with_extension(spelling));
        candidates.find(|half| half.exists()).unwrap_or_else(|| path.with_extension(spellings[0]))
    })
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The meshes in `folder` and below it, sorted by path. No file is opened.
///
/// Hidden files and folders, macOS's `._*` and `__MACOSX`, `*.sym.mat` and the `.tri` of a pair are
/// left out. Symbolic links are followed, and each folder is listed once.
pub fn find_meshes(folder: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let mut meshes = Vec::new();
    let mut visited = HashSet::new();
    let mut folders = vec![folder.to_owned()];
    // Links wait for the real folders, so that a folder with two names is listed under its own.
    let mut links = std::collections::BTreeSet::new();
    while let Some(folder) = folders.pop().or_else(|| links.pop_first()) {
        let failed = |error| Problem::from(error).in_file(&folder);
        if !visited.insert(fs::canonicalize(&folder).map_err(failed)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let (name, path) = (entry.file_name(), entry.path());
            if name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX" {
                continue;
            }
            let kind = entry.file_type().map_err(failed)?;
            if kind.is_dir() {
                folders.push(path);
            } else if kind.is_symlink() && path.is_dir() {
                links.insert(path);
            } else if is_mesh(&path) {
                meshes.push(path);
            }
        }
    }
    meshes.sort();
    Ok(meshes)
}

fn is_mesh(path: &Path) -> bool {
    match Format::of(path) {
        Some(Format::Mat) => !has_extension(&path.with_extension(""), "sym"),
        Some(Format::Tri) => !pair_of(path)[0].exists(),
        format => format.is_some(),
    }
}
