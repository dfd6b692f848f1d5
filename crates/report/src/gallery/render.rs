//! A z-buffer rasteriser with smooth, two-sided shading.

use glam::{Vec2, Vec3, Vec3Swizzles};
use plotters::style::RGBColor;

use super::map::{Place, chequered};
use super::{Paint, Shape};
use crate::draw::colour::BLUE_TO_RED;
use crate::draw::{Raster, Rect};

/// Samples along each side of a pixel.
const SUPERSAMPLING: usize = 3;
/// Rounding colours to multiples of this does not show, and makes the PNG smaller.
const LEVEL_STEP: f32 = 3.0;
/// From above, left and in front; y is down.
const KEY_LIGHT: Vec3 = Vec3::new(-0.36, -0.48, 0.8);
const UNDEFINED: [u8; 3] = [170; 3];

/// A rendered cell: each pixel's colour, and the share of it that the shape covers.
pub(super) struct Tile {
    cell: Rect,
    pixels: Vec<(RGBColor, f32)>,
}

impl Tile {
    pub(super) fn copy_to(&self, raster: &mut Raster) {
        let rows = self.pixels.chunks(self.cell.width() as usize);
        for (row, y) in rows.zip(self.cell.top as i32..) {
            for (&(colour, coverage), x) in row.iter().zip(self.cell.left as i32..) {
                raster.blend((x, y), colour, coverage.into());
            }
        }
    }
}

/// The nearest surface found so far at one point of the screen.
#[derive(Clone, Copy)]
struct Sample {
    depth: f32,
    triangle: u32,
}

/// A shape in sample coordinates.
struct Scene<'a> {
    points: Vec<Vec3>,
    normals: Vec<Vec3>,
    triangles: &'a [[u32; 3]],
    paint: &'a Paint,
    places: Option<&'a [Place]>,
}

/// `cell` must lie on whole pixels.
pub(super) fn tile(shape: &Shape, cell: Rect) -> Tile {
    let (width, height) = (cell.width() as usize, cell.height() as usize);
    let size = [width, height].map(|pixels| pixels * SUPERSAMPLING);
    let to_screen =
        shape.projection.fitted_to(Rect::new((0.0, 0.0), size[0] as f64, size[1] as f64));
    let points: Vec<Vec3> = shape.projection.points.iter().map(|&point| to_screen(point)).collect();
    let triangles = shape.view.triangles;
    let normals = vertex_normals(&points, triangles);
    let scene =
        Scene { points, normals, triangles, paint: &shape.view.paint, places: shape.places };
    let samples = scene.nearest(size);

    let pixel = |index: usize| {
        let (left, top) = (index % width * SUPERSAMPLING, index / width * SUPERSAMPLING);
        let (mut sum, mut covered) = (Vec3::ZERO, 0.0_f32);
        let shade = |x: usize, y: usize| {
            scene.shade(samples[y * size[0] + x].triangle, Vec2::new(x as f32, y as f32))
        };
        let depth = |x: usize, y: usize| samples[y * size[0] + x].depth;
        let middle = (left + SUPERSAMPLING / 2, top + SUPERSAMPLING / 2);
        // Samples at the middle one's depth lie on the same piece of surface and share its colour.
        let mut shared = None;
        for y in top..top + SUPERSAMPLING {
            for x in (left..left + SUPERSAMPLING).filter(|&x| depth(x, y).is_finite()) {
                sum += if (depth(x, y) - depth(middle.0, middle.1)).abs() < SUPERSAMPLING as f32 {
                    *shared.get_or_insert_with(|| shade(middle.0, middle.1))
                } else {
                    shade(x, y)
                };
                covered += 1.0;
            }
        }
        let level =
            |channel: f32| ((channel / LEVEL_STEP + 0.5) as u8).saturating_mul(LEVEL_STEP as u8);
        let [red, green, blue] = (sum / covered.max(1.0)).to_array().map(level);
        (RGBColor(red, green, blue), covered / (SUPERSAMPLING * SUPERSAMPLING) as f32)
    };
    Tile { cell, pixels: (0..width * height).map(pixel).collect() }
}

impl Scene<'_> {
    fn nearest(&self, [width, height]: [usize; 2]) -> Vec<Sample> {
        let mut samples = vec![Sample { depth: f32::NEG_INFINITY, triangle: 0 }; width * height];
        for (corners, triangle) in self.triangles.iter().zip(0..) {
            let corners @ [a, b, c] = gather(&self.points, corners);
            if !(a + b + c).is_finite() {
                continue;
            }
            let (low, high) = (a.min(b).min(c).ceil(), a.max(b).max(c));
            let (right, bottom) =
                ((high.x as usize).min(width - 1), (high.y as usize).min(height - 1));
            // This crate is optimised too lightly for a range to be as quick as a counter.
            let (mut x, mut y) = (low.x as usize, low.y as usize);
            while x <= right && y <= bottom {
                let areas = areas(corners, Vec2::new(x as i32 as f32, y as i32 as f32));
                if areas.cmpge(Vec3::ZERO).all() || areas.cmple(Vec3::ZERO).all() {
                    let depth = (areas / areas.element_sum()).dot(Vec3::new(a.z, b.z, c.z));
                    let sample = &mut samples[y * width + x];
                    if depth.is_finite() && depth > sample.depth {
                        *sample = Sample { depth, triangle };
                    }
                }
                (x, y) = if x < right { (x + 1, y) } else { (low.x as usize, y + 1) };
            }
        }
        samples
    }

    fn shade(&self, triangle: u32, at: Vec2) -> Vec3 {
        let vertices = &self.triangles[triangle as usize];
        let corners @ [a, b, c] = gather(&self.points, vertices);
        let areas = areas(corners, at);
        let weights = areas / areas.element_sum();
        let mix = |[a, b, c]: [Vec3; 3]| a * weights.x + b * weights.y + c * weights.z;

        let flat = (b - a).cross(c - a).normalize_or(Vec3::Z);
        let flat = flat * flat.z.signum();
        // Each vertex normal is turned to the visible side; across a sharp edge it is not used.
        let normals = gather(&self.normals, vertices).map(|normal| match normal.dot(flat) {
            agreement if agreement.abs() > 0.6 => normal * agreement.signum(),
            _ => flat,
        });
        let normal = mix(normals).normalize_or(flat);
        let light = 0.36 + 0.46 * normal.dot(KEY_LIGHT).max(0.0) + 0.22 * normal.z.max(0.0);

        if let Some(places) = self.places {
            let corners = gather(places, vertices);
            let (position, hue) =
                (mix(corners.map(|at| at.position)), mix(corners.map(|at| at.hue)));
            return light * chequered(Place { position, hue });
        }
        let vector = |colour: [u8; 3]| Vec3::from(colour.map(f32::from));
        light
            * match self.paint {
                Paint::Scalar(values) => {
                    vector(scalar_colour(weights.dot(gather(values, vertices).into())))
                }
                Paint::Rgb(colours) => mix(gather(colours, vertices).map(vector)),
            }
    }
}

pub(super) fn scalar_colour(value: f32) -> [u8; 3] {
    if value.is_nan() {
        return UNDEFINED;
    }
    let RGBColor(red, green, blue) = BLUE_TO_RED.at(value.into());
    [red, green, blue]
}

fn gather<T: Copy>(values: &[T], &[a, b, c]: &[u32; 3]) -> [T; 3] {
    [values[a as usize], values[b as usize], values[c as usize]]
}

/// Twice the signed area that `at` makes with the edge opposite each corner. An edge's is exactly
/// the negative of its neighbour's, so no sample falls between faces.
#[inline(always)]
fn areas([a, b, c]: [Vec3; 3], at: Vec2) -> Vec3 {
    let [a, b, c] = [a.xy() - at, b.xy() - at, c.xy() - at];
    Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b))
}

/// Area-weighted normals of arbitrary sign: each face is turned to agree with those before it.
fn vertex_normals(points: &[Vec3], triangles: &[[u32; 3]]) -> Vec<Vec3> {
    let mut normals = vec![Vec3::ZERO; points.len()];
    for vertices in triangles {
        let [a, b, c] = gather(points, vertices);
        let face = (b - a).cross(c - a);
        for &vertex in vertices {
            let sum = &mut normals[vertex as usize];
            *sum += face * sum.dot(face).signum();
        }
    }
    normals.into_iter().map(Vec3::normalize_or_zero).collect()
}
