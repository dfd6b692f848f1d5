//! From two described surfaces to a map.

use core_spectral::Features;
use serde::{Deserialize, Serialize};

use crate::couple::{Couple, for_both};
use crate::figure::{Figure, Frame, Level};
use crate::starts::{self, Candidate};
use crate::zoom::{self, Zoom};
use crate::{Side, Spot, Start, confidence, descriptors};

/// The sizes of the functional maps when ZoomOut is the only refinement.
const SIZES: [usize; 10] = [12, 12, 16, 22, 30, 40, 54, 72, 96, 128];

/// Whether the first shape is matched as its mirror image.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mirror {
    /// Left goes to left.
    #[default]
    No,
    /// Left goes to right.
    Yes,
    /// Whichever fits better. A shape that is its own mirror image fits both ways, and is not mirrored.
    Auto,
}

/// What is done after the descriptors are matched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Refinement {
    /// ZoomOut alone. It has no confidence.
    ZoomOut,
    /// Every start, and bending.
    #[default]
    Full,
}

/// How a map is made.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// See [`Mirror`].
    pub mirror: Mirror,
    /// See [`Refinement`].
    pub refinement: Refinement,
    /// Own vertices of the first shape, each with its match among those of the second.
    pub landmarks: Vec<[u32; 2]>,
}

/// A map from the first shape's own vertices to the second's own faces.
#[derive(Debug, Clone)]
pub struct Map {
    /// The match of each vertex.
    pub spots: Vec<Spot>,
    /// For each vertex, an estimate of the chance that its match is within `0.05 √area` of the truth.
    /// It is empty without the full refinement.
    pub confidences: Vec<f32>,
    /// Their mean over the surface.
    pub confidence: Option<f32>,
    /// Row `i`, column `j` is the part that the first shape's eigenfunction `i` has in the second's
    /// eigenfunction `j`, carried over by the map.
    pub functional_map: Features,
    /// Whether the first shape was matched as its mirror image.
    pub mirrored: bool,
    /// Whether [`Mirror::Auto`] found the shapes symmetric, and so could not tell.
    pub is_symmetric: bool,
    /// The start that fitted best.
    pub start: Start,
}

/// Whether the descriptors read both candidates, and about equally well.
fn is_symmetric(straight: &Candidate<'_>, mirrored: &Candidate<'_>) -> bool {
    let [own, other] = [straight, mirrored].map(|candidate| candidate.symptoms);
    straight.start != Start::Rigid
        && own.unlikeness < 0.35
        && own.unlikeness < 1.3 * other.unlikeness + 0.01
}

/// The map between `sides`. It gives the same bits on any number of threads.
///
/// # Panics
/// If the descriptors differ in length, or a landmark is not a vertex.
pub fn correspond(sides: [&Side; 2], options: &Options) -> Map {
    let paths = for_both(|side| sides[side].shell.paths());
    let frames = for_both(|side| Frame::new(&sides[side].shell, &paths[side]));
    let landmarks = &options.landmarks[..];
    interrupt::point();
    let couple = |[first, second]: [Features; 2], mirrored| {
        let first = if mirrored { descriptors::mirrored(sides[0], first) } else { first };
        let figures =
            [Figure::new(&frames[0], first, mirrored), Figure::new(&frames[1], second, false)];
        Couple { figures, landmarks }
    };
    let mut mirrored = options.mirror == Mirror::Yes;
    let rows = descriptors::normalised(sides, &paths, landmarks);
    let other = (options.mirror == Mirror::Auto).then(|| couple(rows.clone(), true));
    let asked = couple(rows, mirrored);

    let (mut best, mut rivals, mut symmetric) = (None, Vec::new(), false);
    if options.refinement == Refinement::Full || other.is_some() {
        let (mut all, mut images) =
            rayon::join(|| starts::candidates(&asked), || other.as_ref().map(starts::candidates));
        if let Some(images) = &mut images {
            symmetric = is_symmetric(&all[0], &images[0]);
            mirrored = !symmetric && images[0].demerit() < all[0].demerit();
            if mirrored {
                std::mem::swap(&mut all, images);
            }
            all.extend(images.drain(..).filter(|_| !symmetric));
        }
        best = Some(all.remove(0));
        rivals = all;
    }

    let (mut spots, mut confidences, start) = match (options.refinement, best) {
        (Refinement::Full, Some(best)) => {
            let (fit, round) = best.finished();
            let (rows, first) = (fit.rows(round), &fit.couple.figures[0]);
            let matches = fit.couple.nearest(&rows, Level::Fine);
            let sound = first.net(Level::Fine).at_vertices(&confidence::of_nodes(&fit, &matches));
            let chances = best.against(&rivals).into_iter().zip(confidence::uniqueness(first));
            let chances = Vec::from_iter(chances.map(|(a, b)| a.min(b)));
            let unrivalled = first.net(Level::Coarse).at_vertices(&chances);
            let confidences =
                sound.iter().zip(unrivalled).map(|(a, b)| (a * b).clamp(0.0, 1.0)).collect();
            (fit.couple.dense(&rows, &matches), confidences, best.start)
        }
        (_, best) => {
            (zoomed(best.map_or(&asked, |best| best.fit.couple)), Vec::new(), Start::FunctionalMap)
        }
    };
    let confidence = confidences
        .iter()
        .zip(&sides[0].shell.areas)
        .map(|(own, area)| own * area)
        .reduce(|a, b| a + b);
    interrupt::point();
    let functional_map = zoom::functional_map(&sides[0].shell, &sides[1].shell, &spots);
    confidences.truncate(sides[0].vertices);
    spots = sides[1].on_own_faces(&paths[1], &spots[..sides[0].vertices]);
    landmarks.iter().for_each(|&[from, to]| spots[from as usize] = Spot::at(to));
    let confidence = confidence.map(|mean| mean.min(1.0));
    Map { spots, confidences, confidence, functional_map, mirrored, is_symmetric: symmetric, start }
}

/// The match of every vertex after ZoomOut from the nearest descriptors.
fn zoomed(couple: &Couple<'_>) -> Vec<Spot> {
    let zoom = Zoom::out(couple, &couple.nearest_descriptors(Level::Fine), Level::Fine, &SIZES);
    let rows = for_both(|side| {
        zoom.rows(side, &Vec::from_iter(0..couple.figures[side].points.len() as u32))
    });
    couple.dense(&rows, &zoom.matches(Level::Fine))
}
