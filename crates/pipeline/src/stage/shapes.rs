//! Stages that depend on shapes alone: meshes, ground truth, spectra and samples.

use std::path::Path;

use core_spectral::{Eigenvalues, Spectrum, peak_memory};
use dataset::{SymmetrySource, TruthSource};
use descriptor::Preparation;
use mesh::{Components, Mesh, Surface};
use sampler::{AreaTable, Fraction, Matches, NullShape, Placement, TripletPlan, Triplets};
use serde::{Deserialize, Serialize};
use stage_cache::Key;
use synthetic::{Figure, Species, Strength, Transformation};

use super::InputFile;
use crate::error::{Error, Result};
use crate::execute::Inputs;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Shape {
    /// Numbered as the ground truth expects.
    file: Mesh,
    pub surface: Surface,
    /// A figure's own mirror map.
    mirror: Option<Vec<u32>>,
    /// For a transformed copy, each vertex's place on the surface that it was made from.
    origin: Vec<u32>,
}

impl Shape {
    fn new(file: Mesh) -> Result<Self> {
        let surface = Surface::new(&file, Components::Main).map_err(Error::new)?;
        Ok(Self { file, surface, mirror: None, origin: Vec::new() })
    }

    /// Turns a map between files' vertices into one between the surfaces of `self` and `onto`.
    fn usable_map(&self, map: &[u32], onto: &Self) -> Vec<u32> {
        self.surface
            .file_vertices()
            .iter()
            .map(|&vertex| onto.surface.rows()[map[vertex as usize] as usize])
            .collect()
    }
}

/// What a report says about a mesh.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Facts {
    pub vertices: usize,
    pub usable_vertices: usize,
    pub faces: usize,
    pub repairs: Vec<String>,
}

/// A result made from other bytes than were hashed must never be stored under their key.
pub(super) fn check_unchanged(file: &InputFile) -> Result<()> {
    let bytes = std::fs::read(&file.path).map_err(Error::at(&file.path))?;
    if Key::of(&bytes) == file.hash {
        return Ok(());
    }
    Err(Error::at(&file.path)("the file changed after the run was planned; run again"))
}

pub(super) fn read(path: &Path) -> Result<Shape> {
    Shape::new(mesh_io::read_mesh(path).map_err(Error::new)?).map_err(Error::at(path))
}

/// One seed from several numbers, so that no two shapes share their random draws.
fn mixed_seed(parts: &[u64]) -> u64 {
    let hash = Key::of(bytemuck::cast_slice(parts));
    bytemuck::pod_read_unaligned(&hash.as_bytes()[..8])
}

pub(super) fn figure(species: Species, variant: u32, pose: Option<Strength>) -> Result<Shape> {
    let figure = Figure::new(species, variant);
    match pose {
        Some(strength) => {
            Shape::new(figure.pose(strength, mixed_seed(&[variant.into(), strength.get().into()])))
        }
        None => Ok(Shape {
            mirror: Some(figure.symmetry().to_vec()),
            ..Shape::new(figure.rest().clone())?
        }),
    }
}

pub(super) fn transform(
    inputs: &mut Inputs<'_>,
    transformation: Transformation,
    strength: Strength,
    seed: u64,
    subdivide: u32,
) -> Result<Shape> {
    let base = inputs.take::<Shape>()?;
    let mut mesh = base.surface.mesh().clone();
    let seed = mixed_seed(&[seed, strength.get().into(), mesh.vertex_count() as u64]);
    let mut origin: Vec<u32> = (0..mesh.vertex_count() as u32).collect();
    for step in 0..=subdivide {
        let next = match step < subdivide {
            true => synthetic::subdivide(&mesh),
            false => {
                synthetic::transform(&mesh, transformation, strength, seed).map_err(Error::new)?
            }
        };
        origin = next.origin.iter().map(|&vertex| origin[vertex as usize]).collect();
        mesh = next.mesh;
    }
    Ok(Shape { origin, ..Shape::new(mesh)? })
}

pub(super) fn inspect(inputs: &mut Inputs<'_>) -> Result<Facts> {
    let shape = inputs.take::<Shape>()?;
    Ok(Facts {
        vertices: shape.file.vertex_count(),
        usable_vertices: shape.surface.mesh().vertex_count(),
        faces: shape.file.triangles().len(),
        repairs: shape.surface.defects().repairs(),
    })
}

pub(super) fn frame(
    inputs: &mut Inputs<'_>,
    symmetry: Option<&SymmetrySource>,
) -> Result<NullShape> {
    let null = inputs.take::<Shape>()?;
    let mirror = match symmetry {
        Some(source) => source.load(&null.file).map_err(Error::new)?,
        None => null.mirror.clone(),
    };
    Ok(NullShape::new(null.surface.mesh().clone(), mirror.map(|map| null.usable_map(&map, &null))))
}

pub(super) fn placement(inputs: &mut Inputs<'_>, truth: &TruthSource) -> Result<Placement> {
    let (null, shape) = (inputs.take::<Shape>()?, inputs.take::<Shape>()?);
    let map = truth.load(&null.file, &shape.file).map_err(Error::new)?;
    Ok(Placement::new(shape.surface.mesh(), shape.usable_map(&map, &null)))
}

pub(super) fn derived_placement(inputs: &mut Inputs<'_>) -> Result<Placement> {
    let (shape, base) = (inputs.take::<Shape>()?, inputs.take::<Placement>()?);
    let on_null = shape
        .surface
        .file_vertices()
        .iter()
        .map(|&vertex| base.on_null(shape.origin[vertex as usize]));
    Ok(Placement::new(shape.surface.mesh(), on_null.collect()))
}

pub(super) fn spectrum(
    inputs: &mut Inputs<'_>,
    preparation: Preparation,
    eigenpairs: usize,
) -> Result<Spectrum> {
    let shape = inputs.take::<Shape>()?;
    let vertices = shape.surface.mesh().vertex_count();
    let _reserved = inputs.reserve(peak_memory(vertices, eigenpairs.min(vertices)));
    let surface = preparation.conditioning.surface(&shape.file).map_err(Error::new)?;
    let (spectrum, _) = preparation.spectrum(&surface, eigenpairs).map_err(Error::new)?;
    // Conditioning may tie cut-off parts back on, but all descriptors are measured on the same vertices.
    let measured = shape.surface.file_vertices();
    if surface.file_vertices() == measured {
        return Ok(spectrum);
    }
    Ok(spectrum.select(
        &measured.iter().map(|&vertex| surface.rows()[vertex as usize]).collect::<Vec<_>>(),
    ))
}

pub(super) fn eigenvalues(inputs: &mut Inputs<'_>) -> Result<Eigenvalues> {
    Ok(inputs.take::<Spectrum>()?.eigenvalues().clone())
}

fn area_tables(inputs: &mut Inputs<'_>) -> Result<Vec<AreaTable>> {
    inputs.rest(|shape: &Shape| Ok(AreaTable::new(shape.surface.mesh())))
}

pub(super) fn triplets(inputs: &mut Inputs<'_>, plan: &TripletPlan) -> Result<Triplets> {
    let (null, placement) = (inputs.take::<NullShape>()?, inputs.take::<Placement>()?);
    Triplets::draw(plan, &null, &placement, &area_tables(inputs)?).map_err(Error::new)
}

pub(super) fn matches(
    inputs: &mut Inputs<'_>,
    seed: u64,
    count: usize,
    radius: Fraction,
    by_vertex: Fraction,
) -> Result<Matches> {
    let (null, placement) = (inputs.take::<NullShape>()?, inputs.take::<Placement>()?);
    Ok(Matches::draw(seed, count, radius, by_vertex, &null, &placement, &area_tables(inputs)?))
}
