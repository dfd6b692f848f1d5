//! Closes holes with patches that continue the surface around them.

mod bridges;
mod collar;
mod fairing;
mod least_squares;
mod loops;
mod patch;
mod shore;
mod span;
mod teeth;

use glam::DVec3;
use mesh::{DisjointSets, Mesh};

pub(crate) use self::bridges::bridges;
use self::patch::{Patch, Relaxation};
use self::shore::Coast;
pub(crate) use self::teeth::even_rims;
use crate::log::{Log, counted};
use crate::shape::Shape;
use crate::triangulation::{Side, Triangulation};
use crate::verdict::Degree;

/// The width of a loop is the largest shadow that it encloses, over the area of its component; a
/// hemisphere's is a half. The first is that of a rim, which stays open, and the second that of a
/// hole. Tooth crowns and faces have over 0.23, and badly holed bodies under 0.04.
const WIDTH: [f64; 2] = [0.22, 0.1];

/// The same for the area that spanning it takes, which tells for a rim that is far from flat.
const SPAN: [f64; 2] = [0.8, 0.5];

/// A flap that hangs by a vertex has an outline of its own. Its shadow is at least the first fraction
/// of the faces that are joined to it by edges, and a hole's at most the second.
const FLAP: [f64; 2] = [0.5, 0.4];

/// A loop counts as up to this many times as wide as it is, if the mesh being matched has so wide
/// a one. Two trimmings of one patch are then closed to the same degree.
const LIKENESS: f64 = 1.5;

/// Away from their rims, patches are as dense as a mesh of the surface with this many vertices.
const DENSITY: f64 = 5000.0;

/// How many times a patch is remeshed and bent towards the curvature around it.
const FAIRING_ROUNDS: usize = 6;

/// Adds a patch to `shape`, whose gluing is `glued`, for each hole. A loop that may be a rim is closed
/// only in part, from its edge inwards. Such borderline decisions are shared with `partner`.
pub(crate) fn fill(
    shape: &mut Shape,
    glued: &Triangulation,
    partner: Option<&Mesh>,
    log: &mut Log,
) {
    let loops = openings(shape, glued);
    if loops.is_empty() {
        return;
    }
    let coast = Coast::new(shape.points.len(), glued);
    let (area, vertices) = (shape.area(), shape.points.len());
    let spacing = (area / DENSITY).sqrt();
    let partners_width = std::cell::LazyCell::new(|| partner.map_or(0.0, widest_opening));
    let (mut filled, mut narrowed) = (0, 0);
    for Opening { mut sides, component, mut width, is_no_flap } in loops {
        interrupt::point();
        if Degree::ramp(LIKENESS * width, WIDTH) < Degree::FULL {
            width = partners_width.clamp(width, LIKENESS * width);
        }
        let degree = Degree::ramp(width, WIDTH).and(is_no_flap);
        if degree == Degree::NONE {
            continue;
        }
        // A patch runs along each edge against the face that is already there.
        sides.reverse();
        let rim: Vec<u32> = sides.iter().map(|&side| glued.ends(side)[1]).collect();
        let corners: Vec<DVec3> = rim.iter().map(|&vertex| shape.points[vertex as usize]).collect();
        let headings: Vec<DVec3> = sides.iter().map(|&side| outward(shape, glued, side)).collect();
        let mut patch = Patch::spanning(&corners, &headings);
        let degree = degree.and(Degree::ramp(patch.area() / component, SPAN));
        if degree == Degree::NONE {
            continue;
        }
        let shore = coast.shore(shape, glued, &rim);
        patch.remesh(spacing, Relaxation::Free);
        fairing::thin_plate(&mut patch, &shore);
        for _ in 0..FAIRING_ROUNDS {
            patch.remesh(spacing, Relaxation::Tangential);
            fairing::match_curvature(&mut patch, &shore, spacing);
        }
        let faces = collar::nearest_to_rim(&patch, degree);
        let mut global: Vec<Option<u32>> = rim.into_iter().map(Some).collect();
        global.resize(patch.points.len(), None);
        let mut used = faces.as_flattened().to_vec();
        used.sort_unstable();
        for vertex in used {
            global[vertex as usize].get_or_insert_with(|| {
                shape.points.push(patch.points[vertex as usize]);
                shape.points.len() as u32 - 1
            });
        }
        let placed = |vertex: u32| global[vertex as usize].expect("every corner was placed");
        shape.triangles.extend(faces.iter().map(|face| face.map(placed)));
        filled += usize::from(degree == Degree::FULL);
        narrowed += usize::from(degree < Degree::FULL && !faces.is_empty());
    }
    let done = [
        (filled > 0).then(|| format!("filled {}", counted(filled, "hole", "holes"))),
        (narrowed > 0).then(|| format!("narrowed {}", counted(narrowed, "opening", "openings"))),
    ];
    let done: Vec<String> = done.into_iter().flatten().collect();
    if !done.is_empty() {
        log.actions.push(format!(
            "{} with {}, adding {:.1}% to the area",
            done.join(" and "),
            counted(shape.points.len() - vertices, "vertex", "vertices"),
            100.0 * (shape.area() / area - 1.0)
        ));
        let doubt = "the openings belong to the shape";
        log.weigh("filling holes", [area, shape.area()], doubt, "--no-fill-holes");
    }
}

/// A boundary loop.
struct Opening {
    sides: Vec<Side>,
    /// The area of its connected component.
    component: f64,
    /// See [`WIDTH`].
    width: f64,
    is_no_flap: Degree,
}

fn openings(shape: &Shape, glued: &Triangulation) -> Vec<Opening> {
    let sheets = std::cell::LazyCell::new(|| sheet_areas(shape, glued));
    let components = std::cell::LazyCell::new(|| component_areas(shape));
    let opening = |sides: Vec<Side>| {
        let sheet = sides.iter().map(|side| sheets[side.face()]).fold(0.0, f64::max);
        let hub = glued.ends(sides[0])[0];
        let sector = |&side: &Side| {
            let [from, to] = glued.ends(side);
            shape.area_vector([hub, from, to])
        };
        let shadow = sides.iter().map(sector).sum::<DVec3>().length();
        let component = components[hub as usize].max(f64::MIN_POSITIVE);
        let is_no_flap = Degree::ramp(shadow / sheet, FLAP);
        Opening { sides, component, width: shadow / component, is_no_flap }
    };
    loops::boundary_loops(shape, glued).into_iter().map(opening).collect()
}

/// The width of the widest loop of `mesh`.
fn widest_opening(mesh: &Mesh) -> f64 {
    let (shape, glued) = Shape::oriented(mesh);
    let loops = openings(&shape, &glued);
    loops.iter().map(|opening| opening.width).fold(0.0, f64::max)
}

/// `side` turned by a right angle, to point away from its face in the face's plane.
fn outward(shape: &Shape, glued: &Triangulation, side: Side) -> DVec3 {
    let [from, to] = glued.ends(side).map(|vertex| shape.points[vertex as usize]);
    (to - from).cross(shape.area_vector(glued.triangles[side.face()]).normalize_or_zero())
}

/// For each face, the area of all those joined to it by edges.
fn sheet_areas(shape: &Shape, glued: &Triangulation) -> Vec<f64> {
    let mut areas = vec![0.0; glued.triangles.len()];
    for piece in glued.pieces() {
        let faces = || piece.iter().map(|&(face, _)| face as usize);
        let area = faces().map(|face| shape.area_vector(glued.triangles[face]).length()).sum();
        faces().for_each(|face| areas[face] = area);
    }
    areas
}

/// For each vertex, the area of its connected component.
fn component_areas(shape: &Shape) -> Vec<f64> {
    let roots = DisjointSets::connected(shape.points.len(), &shape.triangles).roots();
    let mut areas = vec![0.0; roots.len()];
    for &face in &shape.triangles {
        areas[roots[face[0] as usize] as usize] += shape.area_vector(face).length();
    }
    roots.iter().map(|&root| areas[root as usize]).collect()
}
