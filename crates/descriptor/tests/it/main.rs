//! Descriptors against closed forms and invariances, and the model file.

use std::f64::consts::PI;

use core_spectral::{Band, Features, FilterBank, Scale, Splines, Warp};
use descriptor::{Model, Preparation, Sampling, Step};
use mesh::Mesh;
use mesh::primitives::icosphere;

fn moved(mesh: &Mesh, map: impl Fn([f64; 3]) -> [f64; 3]) -> Mesh {
    Mesh::new(mesh.positions().iter().copied().map(map).collect(), mesh.triangles().to_vec())
        .unwrap()
}

/// A smooth shape with no symmetry.
fn pebble() -> Mesh {
    pebble_of(3)
}

fn pebble_of(level: u32) -> Mesh {
    moved(&icosphere(level), |[x, y, z]| {
        [2.0 * x + 0.3 * y * y, y + 0.2 * x * z + 0.2 * x * x, 0.7 * z + 0.15 * x * y + 0.1 * y * y]
    })
}

fn describe(model: &Model, mesh: &Mesh) -> Features {
    model.describe(mesh).unwrap().features
}

fn relative_gap(a: &Features, b: &Features) -> f32 {
    let largest = a.values().iter().fold(0.0f32, |most, x| most.max(x.abs()));
    a.values().iter().zip(b.values()).map(|(a, b)| (a - b).abs() / largest).fold(0.0, f32::max)
}

#[test]
fn the_heat_kernel_of_a_sphere_is_its_series() {
    let times = vec![0.1, 0.5, 2.0];
    let sampling = Sampling { eigenpairs: 100, scale: Scale::None };
    let model = Model::new(
        Preparation::default(),
        sampling,
        FilterBank::Heat { times: times.clone() },
        false,
    )
    .unwrap();
    for row in describe(&model, &icosphere(4)).rows() {
        for (&value, time) in row.iter().zip(&times) {
            let series: f64 = (0..10)
                .map(f64::from)
                .map(|l| (2.0 * l + 1.0) * (-time * l * (l + 1.0)).exp() / (4.0 * PI))
                .sum();
            assert!((f64::from(value) / series - 1.0).abs() < 0.01, "{value} {series}");
        }
    }
}

#[test]
fn unit_sum_filters_average_one_over_a_surface_of_unit_area() {
    let mesh = pebble();
    let bank = FilterBank::wave(Band { lowest: 20.0, highest: 100.0 }, 4, 0.6, 0.0);
    let model = Model::new(
        Preparation::default(),
        Sampling { eigenpairs: 20, scale: Scale::Area },
        bank,
        true,
    )
    .unwrap();
    let features = describe(&model, &mesh);
    for dimension in 0..4 {
        let mean: f64 = features
            .rows()
            .zip(mesh.vertex_areas())
            .map(|(row, area)| f64::from(row[dimension]) * area / mesh.area())
            .sum();
        assert!((mean - 1.0).abs() < 0.06, "{mean}");
    }
}

#[test]
fn the_published_wks_width_is_seven_steps_inside_a_margin_of_two_widths() {
    let FilterBank::Wave { energies, sigma } =
        FilterBank::wave(Band { lowest: 1.0, highest: 39f64.exp() }, 12, 7.0, 2.0)
    else {
        panic!()
    };
    assert!((sigma - 7.0).abs() < 1e-12);
    assert!(
        energies
            .iter()
            .zip(14..26)
            .all(|(energy, truth)| (energy - f64::from(truth)).abs() < 1e-12)
    );
}

#[test]
fn splines_sum_to_one_up_to_nu_max() {
    for warp in [Warp::Linear, Warp::Sqrt, Warp::Log] {
        let splines = Splines { count: 150, warp, band: Band { lowest: 4.0, highest: 4000.0 } };
        let sum = |frequency| (0..150).map(|index| splines.value(index, frequency)).sum::<f64>();
        assert!((0..=400).all(|step| (sum(f64::from(step) * 10.0) - 1.0).abs() < 1e-12));
        assert_eq!(sum(6000.0), 0.0);
    }
}

#[test]
fn the_band_is_the_median_second_and_a_percentile_of_the_last_eigenvalue() {
    let spectra: Vec<Vec<f64>> =
        (0..=10).map(f64::from).map(|i| vec![0.0, 0.0, 1.0 + i, 100.0 + 10.0 * i]).collect();
    assert_eq!(Band::of(&spectra, 0.95), Some(Band { lowest: 6.0, highest: 195.0 }));
    assert_eq!(Band::of(&[vec![0.0, 0.0]], 0.95), None);
}

#[test]
fn motion_scale_winding_and_vertex_order_leave_every_descriptor_unchanged() {
    // Large enough to pass through the steps in several pieces.
    let mesh = pebble_of(4);
    let last = mesh.vertex_count() as u32 - 1;
    let far = moved(&mesh, |[x, y, z]| {
        [0.6 * x - 0.8 * y + 500.0, z - 70.0, 0.8 * x + 0.6 * y].map(|x| x * 1e-4)
    });
    let wound = |(face, &[a, b, c]): (usize, &[u32; 3])| {
        if face % 3 == 0 { [a, c, b] } else { [a, b, c] }.map(|vertex| last - vertex)
    };
    let changed = Mesh::new(
        far.positions().iter().rev().copied().collect(),
        mesh.triangles().iter().enumerate().map(wound).collect(),
    )
    .unwrap();
    for name in Model::BUILT_IN {
        let model = Model::built_in(name).unwrap();
        let restored = describe(&model, &changed).select(&Vec::from_iter((0..=last).rev()));
        let gap = relative_gap(&describe(&model, &mesh), &restored);
        assert!(restored.dimensions() == 12 && gap < 1e-3, "{name}: {gap}");
    }
}

#[test]
fn the_scale_invariant_hks_needs_no_normalisation() {
    let sampling = Sampling { eigenpairs: 60, scale: Scale::None };
    let band = Band { lowest: 0.1, highest: 1e5 };
    let invariant = Model::scale_invariant_heat(Preparation::default(), sampling, band, 6).unwrap();
    let plain =
        Model::new(Preparation::default(), sampling, FilterBank::heat(band, 6), false).unwrap();
    let (mesh, half) = (pebble(), moved(&pebble(), |point| point.map(|x| x / 2.0)));
    assert!(relative_gap(&describe(&invariant, &mesh), &describe(&invariant, &half)) < 0.01);
    assert!(relative_gap(&describe(&plain, &mesh), &describe(&plain, &half)) > 1.0);
}

#[test]
fn a_learned_map_folded_into_the_filters_is_the_same_map() {
    let splines = FilterBank::Splines(Splines {
        count: 5,
        warp: Warp::Sqrt,
        band: Band { lowest: 10.0, highest: 300.0 },
    });
    let basis = Model::new(
        Preparation::default(),
        Sampling { eigenpairs: 30, scale: Scale::Area },
        splines,
        false,
    )
    .unwrap();
    let weights = vec![vec![1.0, -2.0, 0.5, 0.0, 3.0], vec![0.0, 1.0, 1.0, -1.0, 0.25]];
    let layer = learner::Layer { weights, bias: vec![0.0; 2], rectified: false };
    let folded = basis.clone().then([Step::Layer(layer.clone())]).unwrap();
    assert!(
        relative_gap(&describe(&folded, &pebble()), &layer.apply(&describe(&basis, &pebble())))
            < 1e-5
    );
}

#[test]
fn the_smallest_meshes_get_a_finite_row_for_every_vertex() {
    let triangle =
        Mesh::new(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [9.0; 3]], vec![[0, 1, 2]])
            .unwrap();
    for (name, mesh) in
        Model::BUILT_IN.iter().flat_map(|name| [(name, triangle.clone()), (name, icosphere(0))])
    {
        let description = Model::built_in(name).unwrap().describe(&mesh).unwrap();
        assert_eq!(description.features.row_count(), mesh.vertex_count());
        assert!(description.features.values().iter().all(|value| value.is_finite()));
        let is_refined = Model::built_in(name).unwrap().preparation().conditioning.refine;
        assert!(
            is_refined || description.notes.iter().any(|note| note.contains("k = 300")),
            "{name}"
        );
    }
}

#[test]
fn each_object_of_a_joined_spectrum_keeps_its_own_descriptor() {
    let model = Model::built_in("wks_tuned").unwrap();
    let [first, second] = [pebble(), icosphere(2)].map(|mesh| {
        let surface = model.preparation().conditioning.surface(&mesh).unwrap();
        model.preparation().spectrum(&surface, 40).unwrap().0
    });
    let apart = [&first, &second].map(|spectrum| model.apply(spectrum).unwrap());
    let apart = Features::new(12, [apart[0].values(), apart[1].values()].concat());
    let rows = [700, 3, 642, 641, 803, 700];
    let joined = model.apply(&first.followed_by(second).select(&rows)).unwrap();
    assert!(relative_gap(&joined, &apart.select(&rows)) < 1e-5);
}

/// A file of format version 1, which every later release must read to the same effect.
const VERSION_1: &str = r#"{"format_version":1,"trained_on":["set/shape"],
    "preparation":{"conditioning":{"denoise":false,"fill_holes":false,"refine":false,"intrinsic_delaunay":false},"mass":"consistent"},
    "sampling":{"eigenpairs":4,"scale":"area"},"filters":{"wave":{"energies":[3.0],"sigma":1.0}},"unit_sum":true,
    "steps":[{"logarithm":{"floor":1.0}},{"layer":{"weights":[[2.0],[-1.0]],"bias":[1.0,0.0],"rectified":true}}]}"#;

#[test]
fn a_stored_model_means_what_it_did() {
    let model = Model::from_json(VERSION_1).unwrap();
    assert_eq!(Model::from_json(&model.to_json()).unwrap(), model);
    // On a sphere the three first modes sum to a constant, which a unit-sum filter makes 1.
    for row in describe(&model, &icosphere(3)).rows() {
        assert!((row[0] - (2.0 * 2f32.ln() + 1.0)).abs() < 0.01 && row[1] == 0.0, "{row:?}");
    }
}

#[test]
fn a_broken_or_later_model_is_refused_with_its_cause() {
    for (from, to, cause) in [
        ("\"format_version\":1", "\"format_version\":3", "upgrade"),
        ("\"sigma\":1.0", "\"sigma\":0.0", "not positive"),
        ("[2.0]", "[2.0,1.0]", "does not fit"),
        ("\"unit_sum\"", "\"unitsum\"", "unitsum"),
        ("\"eigenpairs\":4", "\"eigenpairs\":0", "eigenpair"),
        ("{\"logarithm\":{\"floor\":1.0}}", "\"slopes\"", "intrinsic_delaunay"),
    ] {
        let message = Model::from_json(&VERSION_1.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
