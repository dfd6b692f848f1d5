use core_spectral::Features;
use learner::{Examples, Layer, Schedule, train};
use sampler::{Fraction, Matches};

use crate::{features, sphere};

fn trained(steps: usize) -> Vec<Layer> {
    let (null, placement) = sphere();
    let examples: Vec<Examples> = (0..6)
        .map(|seed| {
            let matches = Matches::draw(
                seed,
                400,
                Fraction::of(0.1),
                Fraction::of(0.0),
                &null,
                &placement,
                &[],
            );
            Examples {
                references: features(null.mesh(), 10 + seed).select(&matches.references),
                partners: features(null.mesh(), 20 + seed).select(&matches.partners),
                strangers: Features::new(7, Vec::new()),
                near: matches.near,
            }
        })
        .collect();
    let schedule = Schedule {
        seed: 0,
        dimensions: 4,
        hidden: vec![32],
        steps,
        batch: 128,
        local: Fraction::of(0.25),
        learning_rate: 0.02,
        weight_decay: 0.0,
        verification: 1.0,
        salience: 1.0,
        salience_reach: 1.5,
        threshold: 6.0,
        match_radius: Fraction::of(0.01),
        positive_radius: Fraction::of(0.05),
        strangers: Fraction::of(0.2),
    };
    train(&Vec::from_iter(&examples), &schedule).unwrap()
}

/// The share of vertices that are their own nearest neighbour between two unseen shapes.
fn first_matches(layers: &[Layer]) -> f64 {
    let (null, _) = sphere();
    let [a, b] = [1, 2].map(|seed| {
        layers.iter().fold(features(null.mesh(), seed), |rows, layer| layer.apply(&rows))
    });
    let gap = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f32>();
    let hits = a
        .rows()
        .zip(b.rows())
        .filter(|&(query, own)| b.rows().all(|other| gap(query, other) >= gap(query, own)));
    hits.count() as f64 / a.row_count() as f64
}

#[test]
fn the_network_learns_to_ignore_the_noise_that_defeats_raw_features() {
    assert!(first_matches(&[]) < 0.05);
    let learned = first_matches(&trained(600));
    assert!(learned > 0.9, "{learned}");
}

#[test]
fn training_gives_the_same_weights_on_any_number_of_threads() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| trained(20))
    };
    assert_eq!(on(1), on(3));
}
