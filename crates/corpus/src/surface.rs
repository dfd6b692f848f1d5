//! From a mesh file to its surface, and from that to its spectrum.

use std::iter;
use std::path::{Path, PathBuf};

use conditioning::Bodies;
use core_spectral::{Eigenvalues, Spectrum, peak_memory};
use dataset::SymmetrySource;
use descriptor::Preparation;
use engine::{Artifact, Context, Cost, Error, InputFile, Node, Result, Sizes, Stage, Turn};
use mesh::{Components, Mesh, Seams, Surface};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::turns::SHAPES;

/// A mesh that was read or generated.
#[derive(Debug, Serialize, Deserialize)]
pub struct Shape {
    /// Numbered as the ground truth expects; `None` if the surface is all of it.
    pub(crate) file: Option<Mesh>,
    /// Its usable part, on whose vertices everything is measured.
    pub surface: Surface,
    /// A figure's own mirror map.
    pub(crate) mirror: Option<Vec<u32>>,
    /// For a transformed copy, each vertex's place on the surface that it was made from.
    pub(crate) origin: Vec<u32>,
}

impl Shape {
    pub(crate) fn new(file: Mesh) -> Result<Self> {
        let surface = Surface::new(&file, Components::Main).map_err(Error::new)?;
        let file = (file != *surface.mesh()).then_some(file);
        Ok(Self { file, surface, mirror: None, origin: Vec::new() })
    }

    /// The mesh as its file holds it, or as it was generated. Vertex `i` of the surface is its
    /// vertex `surface.file_vertices()[i]`.
    pub fn file(&self) -> &Mesh {
        self.file.as_ref().unwrap_or(self.surface.mesh())
    }

    /// For each vertex of the surface, its mirror vertex by `symmetry`, or else a figure's own.
    pub(crate) fn mirror_map(&self, symmetry: Option<&SymmetrySource>) -> Result<Option<Vec<u32>>> {
        let mirror = match symmetry {
            Some(source) => source.load(self.file()).map_err(Error::new)?,
            None => self.mirror.clone(),
        };
        Ok(mirror.map(|map| self.usable_map(&map, self)))
    }

    /// Turns a map between files' vertices into one between the surfaces of `self` and `onto`.
    pub(crate) fn usable_map(&self, map: &[u32], onto: &Self) -> Vec<u32> {
        self.surface
            .file_vertices()
            .iter()
            .map(|&vertex| onto.surface.rows()[map[vertex as usize] as usize])
            .collect()
    }
}

/// Reads a mesh file.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReadMesh {
    pub path: PathBuf,
    pub files: Vec<InputFile>,
}

impl Stage for ReadMesh {
    const NAME: &str = "mesh";
    const TURN: Turn = SHAPES.turn(0);
    type Inputs = ();
    type Output = Shape;

    fn parameters(&self) -> Value {
        // Of `a.off.gz`, both extensions choose the reader.
        let ending = |path: &Path| Some(path.extension()?.to_string_lossy().to_lowercase());
        let inner = ending(&self.path.with_extension(""));
        match ending(&self.path) {
            Some(outer) if outer == "gz" => json!({ "format": inner, "gzip": true }),
            outer => json!({ "format": outer }),
        }
    }

    fn files(&self) -> &[InputFile] {
        &self.files
    }

    fn cost(&self, (): &(), sizes: &Sizes<'_>) -> Cost {
        let vertices =
            self.files.iter().map(|file| estimated_vertices(&file.path)).max().unwrap_or(0);
        sizes.cost(2e-6 * vertices as f64, 0).with_rows(vertices)
    }

    fn run(&self, (): (), _: &Context<'_>) -> Result<Shape> {
        let path = &self.path;
        Shape::new(mesh_io::read_mesh(path).map_err(Error::new)?).map_err(Error::at(path))
    }
}

/// From the bytes that a vertex and its two faces take in each format, erring towards more.
fn estimated_vertices(path: &Path) -> u64 {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let bytes_a_vertex = match extension.to_str() {
        Some("mat" | "gz" | "gii" | "vtp") => 15,
        Some("vert" | "tri") => 22,
        Some("ply" | "glb" | "vtk") => 36,
        Some("stl") => 100,
        _ => 50,
    };
    path.metadata().map_or(0, |file| file.len() / bytes_a_vertex)
}

/// A spectrum whose eigenfunctions are packed for the cache.
#[derive(Debug)]
pub struct StoredSpectrum(pub Spectrum);

impl StoredSpectrum {
    /// The estimated count of numbers in the eigenfunctions of `spectra`.
    pub fn values(spectra: &[Node<Self>], sizes: &Sizes<'_>) -> u64 {
        spectra.iter().map(|&spectrum| sizes.rows(spectrum) * sizes.columns(spectrum)).sum()
    }
}

impl Artifact for StoredSpectrum {
    fn encode(&self) -> postcard::Result<(Vec<u8>, &[u8])> {
        let guests = self.0.guests();
        let mut bytes = postcard::to_stdvec(&Vec::from_iter(guests.iter().map(|(rows, _)| rows)))?;
        for spectrum in iter::once(&self.0).chain(guests.iter().map(|(_, guest)| guest)) {
            let (eigenvalues, vertices, _) = spectrum.parts();
            bytes = postcard::to_extend(&(eigenvalues, vertices), bytes)?;
            spectrum.pack(&mut bytes);
        }
        Ok((bytes, &[]))
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let (guests, mut bytes): (Vec<Vec<u32>>, _) = postcard::take_from_bytes(bytes).ok()?;
        let mut next = || {
            let ((eigenvalues, vertices), rest) = postcard::take_from_bytes(bytes).ok()?;
            bytes = rest;
            Spectrum::unpack(eigenvalues, vertices, &mut bytes)
        };
        let mut spectrum = next()?;
        for rows in guests {
            spectrum = spectrum.with_guest(rows, next()?);
        }
        bytes.is_empty().then_some(Self(spectrum))
    }

    fn memory(&self, _: usize) -> usize {
        let guests = self.0.guests().iter().map(|(_, guest)| guest);
        iter::once(&self.0).chain(guests).map(|spectrum| size_of_val(spectrum.parts().2)).sum()
    }
}

/// Computes the first eigenpairs of a shape, and perhaps its local geometry.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Solve {
    preparation: Preparation,
    /// Twice the eigenpairs, and one more for local geometry. A spectrum that has it then serves a
    /// request without it, but not the reverse.
    extent: u32,
}

impl Solve {
    pub(crate) fn new(preparation: Preparation, eigenpairs: usize, local: bool) -> Self {
        let extent = eigenpairs.saturating_mul(2) | usize::from(local);
        Self { preparation, extent: extent.try_into().unwrap_or(u32::MAX) }
    }

    fn eigenpairs(&self) -> usize {
        self.extent as usize / 2
    }

    fn has_local_geometry(&self) -> bool {
        self.extent % 2 == 1
    }
}

impl Stage for Solve {
    const NAME: &str = "spectrum";
    const TURN: Turn = SHAPES.turn(5);
    type Inputs = Node<Shape>;
    type Output = StoredSpectrum;

    fn parameters(&self) -> Value {
        let Preparation { conditioning, mass } = self.preparation;
        let mut spectrum = json!(conditioning);
        spectrum["mass"] = json!(mass);
        spectrum["eigenpairs"] = json!(self.eigenpairs());
        spectrum["local_geometry"] = json!(self.has_local_geometry());
        json!({ "spectrum": spectrum })
    }

    fn extent(&mut self) -> Option<&mut u32> {
        Some(&mut self.extent)
    }

    fn cost(&self, &shape: &Node<Shape>, sizes: &Sizes<'_>) -> Cost {
        let vertices = sizes.rows(shape);
        let eigenpairs = vertices.min(self.eigenpairs() as u64);
        let refined = vertices * if self.preparation.conditioning.refine { 2 } else { 1 };
        let bytes = peak_memory(refined as usize, self.eigenpairs()) + 8 * refined * 100;
        sizes
            .cost(2e-7 * (vertices * eigenpairs) as f64, bytes)
            .with_columns(eigenpairs)
            .about(shape)
    }

    fn run(&self, shape: Node<Shape>, context: &Context<'_>) -> Result<StoredSpectrum> {
        let (preparation, eigenpairs) = (self.preparation, self.eigenpairs());
        let shape = context.get(shape)?;
        let vertices = shape.surface.mesh().vertex_count();
        let _reserved = context.reserve(peak_memory(vertices, eigenpairs.min(vertices)));
        let steps = preparation.conditioning;
        let bodies = Bodies::of_mesh(shape.file(), steps, Seams::Weld).map_err(Error::new)?;
        let analyse = |body| {
            let found = preparation.analyse(body, None, eigenpairs, self.has_local_geometry());
            found.map(|found| found.spectrum).map_err(Error::new)
        };
        let mut spectrum = analyse(&bodies.all()[0])?;
        for body in &bodies.all()[1..] {
            spectrum = spectrum.followed_by(analyse(body)?);
        }
        // Conditioning may tie cut-off parts back on, but all descriptors are measured on the same vertices.
        let measured = shape.surface.file_vertices();
        if bodies.file_vertices() == measured {
            return Ok(StoredSpectrum(spectrum));
        }
        let rows: Vec<u32> =
            measured.iter().map(|&vertex| bodies.rows()[vertex as usize]).collect();
        Ok(StoredSpectrum(spectrum.select(&rows)))
    }
}

/// Keeps a spectrum's eigenvalues apart, so that later stages need not read its eigenfunctions.
#[derive(Serialize, Deserialize)]
pub(crate) struct TakeEigenvalues;

impl Stage for TakeEigenvalues {
    const NAME: &str = "eigenvalues";
    // Ahead of spectra, so that each is taken while its spectrum is still in memory.
    const TURN: Turn = SHAPES.turn(4);
    type Inputs = Node<StoredSpectrum>;
    type Output = Eigenvalues;

    fn cost(&self, &spectrum: &Self::Inputs, sizes: &Sizes<'_>) -> Cost {
        let values = StoredSpectrum::values(&[spectrum], sizes);
        sizes.cost(3e-9 * values as f64, 8 * values).about(spectrum)
    }

    fn run(&self, spectrum: Self::Inputs, context: &Context<'_>) -> Result<Eigenvalues> {
        Ok(context.get(spectrum)?.0.eigenvalues().clone())
    }
}
