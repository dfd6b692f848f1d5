//! Dual-quaternion skinning.

use glam::{DQuat, DVec3};
use mesh::{Adjacency, Mesh, Point};
use rand::Rng;

use super::body::{Body, Bone, ROOT};
use super::field::Field;
use crate::random::Random;

/// Rounds of averaging over neighbours. Edges are short on thin parts, so a joint's soft zone
/// comes out in proportion to its girth.
const DIFFUSION_ROUNDS: usize = 20;
const NEGLIGIBLE_WEIGHT: f32 = 1e-4;
/// A joint turns by at least this share of what the pose allows, so that no pose is idle.
const LEAST_EFFORT: f64 = 0.35;

/// A skeleton with both sides, and each vertex's weights on its bones.
#[derive(Debug, Clone)]
pub(super) struct Skin {
    bones: Vec<Bone>,
    weights: Vec<Vec<(usize, f64)>>,
}

/// The rigid motion `real + ε dual`.
#[derive(Clone, Copy)]
struct DualQuaternion {
    real: DQuat,
    dual: DQuat,
}

impl DualQuaternion {
    fn new(rotation: DQuat, shift: DVec3) -> Self {
        Self { real: rotation, dual: DQuat::from_vec4(shift.extend(0.0)) * rotation * 0.5 }
    }

    /// Normalises, so a weighted sum may be applied as it is.
    fn apply(self, point: DVec3) -> DVec3 {
        let norm = self.real.length();
        let (real, dual) = (self.real / norm, self.dual / norm);
        real * point
            + 2.0 * (real.w * dual.xyz() - dual.w * real.xyz() + real.xyz().cross(dual.xyz()))
    }
}

impl Skin {
    /// Gives each vertex to the bone of its nearest solid and diffuses that over the surface, so
    /// that no weight crosses a gap. The skin fits `mesh` after it is enlarged by `scale`.
    pub(super) fn bind(body: &Body, field: &Field, mesh: &Mesh, scale: f64) -> Self {
        let (mut bones, twins) = both_sides(&body.bones);
        bones.iter_mut().for_each(|bone| bone.pivot *= scale);
        let width = bones.len();
        let mut weights = vec![0f32; width * mesh.vertex_count()];
        for (row, &[x, y, z]) in weights.chunks_mut(width).zip(mesh.positions()) {
            let bone = field.bone_at(DVec3::new(x.abs(), y, z));
            row[if x < 0.0 { twins[bone] } else { bone }] += 0.5;
            row[if x > 0.0 { bone } else { twins[bone] }] += 0.5;
        }
        let adjacency = Adjacency::new(mesh);
        let mut previous = weights.clone();
        for _ in 0..DIFFUSION_ROUNDS {
            previous.copy_from_slice(&weights);
            for (vertex, row) in (0..).zip(weights.chunks_mut(width)) {
                let neighbours = adjacency.neighbours(vertex);
                for &other in neighbours {
                    row.iter_mut()
                        .zip(&previous[other as usize * width..])
                        .for_each(|(sum, weight)| *sum += weight);
                }
                let share = 1.0 / (neighbours.len() + 1) as f32;
                row.iter_mut().for_each(|sum| *sum *= share);
            }
        }
        let sparse = |row: &[f32]| {
            let felt = row.iter().enumerate().filter(|&(_, &weight)| weight > NEGLIGIBLE_WEIGHT);
            felt.map(|(bone, &weight)| (bone, weight.into())).collect()
        };
        Self { bones, weights: weights.chunks(width).map(sparse).collect() }
    }

    /// Turns every joint at random, by up to `reach` times its range.
    pub(super) fn pose(&self, rest: &[Point], reach: f64, random: &mut Random) -> Vec<Point> {
        let mut motions = vec![DualQuaternion::new(DQuat::IDENTITY, DVec3::ZERO)];
        for bone in &self.bones[1..] {
            let parent = motions[bone.parent];
            let rotation =
                bone.swings.iter().fold(parent.real, |rotation, &(axis, least, most)| {
                    let limit = if random.random_range(least..most) < 0.0 { least } else { most };
                    let degrees = reach * limit * random.random_range(LEAST_EFFORT..1.0);
                    rotation * DQuat::from_axis_angle(axis, degrees.to_radians())
                });
            motions.push(DualQuaternion::new(
                rotation,
                parent.apply(bone.pivot) - rotation * bone.pivot,
            ));
        }
        // No joint turns by half a revolution, so neighbouring bones' quaternions agree in sign.
        let zero = DQuat::from_array([0.0; 4]);
        let blend = |weights: &[(usize, f64)]| {
            weights.iter().fold(
                DualQuaternion { real: zero, dual: zero },
                |sum, &(bone, weight)| DualQuaternion {
                    real: sum.real + motions[bone].real * weight,
                    dual: sum.dual + motions[bone].dual * weight,
                },
            )
        };
        std::iter::zip(rest, &self.weights)
            .map(|(&point, weights)| blend(weights).apply(point.into()).to_array())
            .collect()
    }
}

/// Appends the mirror image of each bone off the plane. Also returns the twin of each given bone.
fn both_sides(half: &[Bone]) -> (Vec<Bone>, Vec<usize>) {
    let mut bones = half.to_vec();
    let mut twins = vec![ROOT];
    for (id, bone) in half.iter().enumerate().skip(1) {
        if bone.pivot.x == 0.0 {
            twins.push(id);
            continue;
        }
        twins.push(bones.len());
        // An axis of rotation is a pseudovector.
        let swings =
            bone.swings.iter().map(|&(axis, least, most)| ((-axis).with_x(axis.x), least, most));
        bones.push(Bone {
            parent: twins[bone.parent],
            pivot: bone.pivot.with_x(-bone.pivot.x),
            swings: swings.collect(),
        });
    }
    (bones, twins)
}
