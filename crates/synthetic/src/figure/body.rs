//! The vocabulary in which anatomies are written.

use glam::{DAffine3, DMat3, DVec3};
use rand::Rng;

use crate::random::Random;

/// A ball: `[x, y, z, radius]`.
pub(super) type Ball = [f64; 4];

/// A way in which a joint turns: an axis, and the least and greatest angle in degrees.
pub(super) type Swing = (DVec3, f64, f64);

/// A bone's index. Parents come before their children.
pub(super) type BoneId = usize;

/// The bone that never moves.
pub(super) const ROOT: BoneId = 0;

/// The most by which an individual's bone lengths, overall girth and single girths differ.
const LENGTH_SPREAD: f64 = 0.15;
const BUILD_SPREAD: f64 = 0.12;
const GIRTH_SPREAD: f64 = 0.06;

#[derive(Debug, Clone)]
pub(super) struct Bone {
    pub(super) parent: BoneId,
    /// Off the plane `x = 0`, the bone has a twin on the other side.
    pub(super) pivot: DVec3,
    pub(super) swings: Vec<Swing>,
}

/// The union of the convex hulls of consecutive balls.
#[derive(Debug, Clone)]
pub(super) struct Solid {
    pub(super) bone: BoneId,
    pub(super) balls: Vec<(DVec3, f64)>,
    /// The linear map that turns each ball into an ellipsoid.
    pub(super) shape: DMat3,
    /// The width of the fillet with the solids before it.
    pub(super) blend: f64,
}

/// The half `x ≥ 0` of a figure. Solids go to the bone added last.
#[derive(Debug, Clone)]
pub(super) struct Body {
    pub(super) bones: Vec<Bone>,
    pub(super) solids: Vec<Solid>,
    /// The grid spacing that resolves the thinnest part and the narrowest gap.
    pub(super) cell: f64,
    /// The similarity that places whatever is added next.
    frame: DAffine3,
}

impl Body {
    pub(super) fn new(cell: f64) -> Self {
        let root = Bone { parent: ROOT, pivot: DVec3::ZERO, swings: Vec::new() };
        Self { bones: vec![root], solids: Vec::new(), cell, frame: DAffine3::IDENTITY }
    }

    /// Runs `add` in a frame at `origin`, scaled, and turned about x, then y, then z by `degrees`.
    pub(super) fn within<T>(
        &mut self,
        origin: [f64; 3],
        degrees: [f64; 3],
        scale: f64,
        add: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let [x, y, z] = degrees.map(f64::to_radians);
        let turn =
            DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x);
        let outer = self.frame;
        self.frame = outer * DAffine3::from_mat3_translation(turn * scale, origin.into());
        let added = add(self);
        self.frame = outer;
        added
    }

    pub(super) fn bone(&mut self, parent: BoneId, pivot: [f64; 3], swings: &[Swing]) -> BoneId {
        let place = |&(axis, least, most): &Swing| {
            (self.frame.transform_vector3(axis).normalize(), least, most)
        };
        let swings = swings.iter().map(place).collect();
        self.bones.push(Bone { parent, pivot: self.frame.transform_point3(pivot.into()), swings });
        self.bones.len() - 1
    }

    /// A tapered tube through `balls`, each stretched along the axes by `stretch`.
    pub(super) fn oval(&mut self, stretch: [f64; 3], blend: f64, balls: &[Ball]) {
        let scale = self.frame.matrix3.x_axis.length();
        let place = |&[x, y, z, radius]: &Ball| {
            (self.frame.transform_point3(DVec3::new(x, y, z)), radius * scale)
        };
        self.solids.push(Solid {
            bone: self.bones.len() - 1,
            balls: balls.iter().map(place).collect(),
            shape: self.frame.matrix3 * DMat3::from_diagonal(DVec3::from(stretch) / scale),
            blend: blend * scale,
        });
    }

    /// A round tapered tube through `balls`.
    pub(super) fn tube(&mut self, blend: f64, balls: &[Ball]) {
        self.oval([1.0; 3], blend, balls);
    }

    /// An ellipsoid.
    pub(super) fn blob(&mut self, [x, y, z]: [f64; 3], radii: [f64; 3], blend: f64) {
        self.oval(radii, blend, &[[x, y, z, 1.0]; 2]);
    }

    /// A bone that pivots in the first of `balls`, with a tube through them.
    pub(super) fn limb(
        &mut self,
        parent: BoneId,
        swings: &[Swing],
        blend: f64,
        balls: &[Ball],
    ) -> BoneId {
        let [x, y, z, _] = balls[0];
        let bone = self.bone(parent, [x, y, z], swings);
        self.tube(blend, balls);
        bone
    }

    /// A tube with a joint in every ball but the last. Only its base is blended.
    pub(super) fn tail(
        &mut self,
        mut parent: BoneId,
        swings: &[Swing],
        mut blend: f64,
        balls: &[Ball],
    ) {
        for pair in balls.windows(2) {
            parent = self.limb(parent, swings, std::mem::take(&mut blend), pair);
        }
    }

    /// Another individual: each bone is stretched about its pivot and its solids are thickened.
    pub(super) fn varied(&self, amount: f64, random: &mut Random) -> Self {
        let mut body = self.clone();
        if amount == 0.0 {
            return body;
        }
        let mut factor = |spread: f64| 1.0 + amount * random.random_range(-spread..spread);
        let build = factor(BUILD_SPREAD);
        let factors: Vec<_> = self
            .bones
            .iter()
            .map(|_| (factor(LENGTH_SPREAD), build * factor(GIRTH_SPREAD)))
            .collect();
        let carry = |bones: &[Bone], bone: BoneId, point: DVec3| {
            bones[bone].pivot + factors[bone].0 * (point - self.bones[bone].pivot)
        };
        for (id, bone) in self.bones.iter().enumerate().skip(1) {
            body.bones[id].pivot = carry(&body.bones, bone.parent, bone.pivot);
        }
        for solid in &mut body.solids {
            // Girth follows length in part, or small features would sink in or come loose.
            let (length, girth) = factors[solid.bone];
            for (centre, radius) in &mut solid.balls {
                *centre = carry(&body.bones, solid.bone, *centre);
                *radius *= girth * length.sqrt();
            }
        }
        body
    }
}
