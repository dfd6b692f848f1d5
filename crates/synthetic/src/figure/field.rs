//! A body as an implicit surface.

use glam::{DMat3, DVec3};

use super::body::{Body, BoneId, Solid};

/// The field's value, roughly the signed distance and negative inside, with its gradient.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) value: f64,
    pub(super) gradient: DVec3,
}

const FAR: Sample = Sample { value: f64::INFINITY, gradient: DVec3::ZERO };

/// The convex hull of two balls, in the space where they are round.
struct Cone {
    start: DVec3,
    axis: DVec3,
    length: f64,
    radius: f64,
    /// The gain in radius for each unit of length.
    taper: f64,
    /// The tangent of the half-angle, by which the nearest ball lies off the foot of the perpendicular.
    lean: f64,
}

impl Cone {
    fn new((start, radius): (DVec3, f64), (end, end_radius): (DVec3, f64)) -> Self {
        let length = start.distance(end);
        let taper = if length > 0.0 { (end_radius - radius) / length } else { 0.0 };
        let lean = taper / (1.0 - taper * taper).max(1e-6).sqrt();
        Self { start, axis: (end - start).normalize_or_zero(), length, radius, taper, lean }
    }

    fn sample(&self, point: DVec3) -> Sample {
        let offset = point - self.start;
        let foot = offset.dot(self.axis);
        let along =
            (foot + self.lean * (offset - foot * self.axis).length()).clamp(0.0, self.length);
        let away = offset - along * self.axis;
        let distance = away.length();
        Sample {
            value: distance - self.radius - self.taper * along,
            gradient: away / distance.max(1e-12),
        }
    }
}

struct Part {
    bone: BoneId,
    cones: Vec<Cone>,
    to_round: DMat3,
    blend: f64,
    /// A ball beyond which the part cannot change the surface.
    centre: DVec3,
    reach: f64,
}

impl Part {
    fn new(solid: &Solid, margin: f64) -> Self {
        let to_round = solid.shape.inverse();
        let round = |(centre, radius): (DVec3, f64)| (to_round * centre, radius);
        let cones =
            solid.balls.windows(2).map(|pair| Cone::new(round(pair[0]), round(pair[1]))).collect();
        let widest = (0..3).map(|axis| solid.shape.col(axis).length()).fold(0.0, f64::max);
        let centre =
            solid.balls.iter().map(|ball| ball.0).sum::<DVec3>() / solid.balls.len() as f64;
        let extent = solid
            .balls
            .iter()
            .map(|ball| ball.0.distance(centre) + widest * ball.1)
            .fold(0.0, f64::max);
        Self {
            bone: solid.bone,
            cones,
            to_round,
            blend: solid.blend,
            centre,
            reach: extent + 1.5 * solid.blend + margin,
        }
    }

    fn sample(&self, point: DVec3) -> Sample {
        let round = self.to_round * point;
        let nearest = self
            .cones
            .iter()
            .fold(FAR, |nearest, cone| smooth_union(nearest, cone.sample(round), 0.0));
        // Dividing by the slope makes the value a distance, to first order, on an ellipsoid too.
        let gradient = self.to_round.transpose() * nearest.gradient;
        let run = gradient.length().max(1e-12).recip();
        Sample { value: nearest.value * run, gradient: gradient * run }
    }
}

/// `min(a, b) − k h² / 4` with `h = max(0, 1 − |a − b| / k)`.
fn smooth_union(a: Sample, b: Sample, width: f64) -> Sample {
    let (near, far) = if a.value < b.value { (a, b) } else { (b, a) };
    if far.value - near.value >= width {
        return near;
    }
    let overlap = 1.0 - (far.value - near.value) / width;
    Sample {
        value: near.value - 0.25 * width * overlap * overlap,
        gradient: near.gradient.lerp(far.gradient, 0.5 * overlap),
    }
}

/// The smooth union of a body's solids. It is accurate within a few cells of the surface.
pub(super) struct Field {
    parts: Vec<Part>,
}

impl Field {
    pub(super) fn new(body: &Body) -> Self {
        Self { parts: body.solids.iter().map(|solid| Part::new(solid, 3.0 * body.cell)).collect() }
    }

    fn near(&self, point: DVec3) -> impl Iterator<Item = &Part> {
        self.parts
            .iter()
            .filter(move |part| part.centre.distance_squared(point) < part.reach * part.reach)
    }

    pub(super) fn sample(&self, point: DVec3) -> Sample {
        self.near(point)
            .fold(FAR, |union, part| smooth_union(union, part.sample(point), part.blend))
    }

    /// The bone of the solid nearest to `point`.
    pub(super) fn bone_at(&self, point: DVec3) -> BoneId {
        let distances = self.near(point).map(|part| (part.sample(point).value, part.bone));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, bone)| bone)
    }

    /// The corners of a box around the half `x ≥ 0`.
    pub(super) fn bounds(&self) -> (DVec3, DVec3) {
        let grow = |(low, high): (DVec3, DVec3), part: &Part| {
            (low.min(part.centre - part.reach), high.max(part.centre + part.reach))
        };
        let (low, high) = self.parts.iter().fold((DVec3::INFINITY, DVec3::NEG_INFINITY), grow);
        (low.with_x(0.0), high)
    }

    /// A point inside the trunk.
    pub(super) fn core(&self) -> DVec3 {
        self.parts[0].centre
    }
}
