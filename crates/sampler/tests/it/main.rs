//! Samples on a sphere, where every geodesic distance is known.

use std::collections::HashSet;
use std::f64::consts::PI;

use mesh::primitives::{icosphere, rectangle};
use mesh::{Mesh, PointIndex};
use sampler::{
    AreaTable, DistanceFields, Fraction, Matches, NullShape, Placement, Purpose, Queries,
    SampleError, TripletPlan, Triplets,
};

/// A sphere that is its own mirror image in y, and a copy with its vertices in reverse order.
struct Spheres {
    null: NullShape,
    copy: Placement,
    vertices: u32,
}

impl Spheres {
    fn new() -> Self {
        let sphere = icosphere(4);
        let (index, vertices) = (PointIndex::new(sphere.positions()), sphere.vertex_count() as u32);
        let mirror =
            sphere.positions().iter().map(|&[x, y, z]| index.nearest([x, -y, z])).collect();
        let triangles = sphere
            .triangles()
            .iter()
            .map(|face| face.map(|vertex| vertices - 1 - vertex))
            .collect();
        let reversed =
            Mesh::new(sphere.positions().iter().rev().copied().collect(), triangles).unwrap();
        Self {
            copy: Placement::new(&reversed, (0..vertices).rev().collect()),
            null: NullShape::new(sphere, Some(mirror)),
            vertices,
        }
    }

    /// The great-circle distance over the diameter: direct, and to the mirror image.
    fn distances(&self, a: u32, b: u32) -> [f64; 2] {
        let [a, b] = [a, b].map(|vertex| self.null.mesh().positions()[vertex as usize]);
        [1.0, -1.0].map(|sign| {
            (a[0] * b[0] + sign * a[1] * b[1] + a[2] * b[2]).clamp(-1.0, 1.0).acos() / PI
        })
    }

    fn apart(&self, a: u32, b: u32) -> f64 {
        self.distances(a, b).into_iter().fold(f64::INFINITY, f64::min)
    }
}

const PLAN: TripletPlan = TripletPlan {
    seed: 1,
    purpose: Purpose::Test,
    references: 200,
    per_reference: 100,
    positive_radius: Fraction::of(0.06),
    negative_radius: Fraction::of(0.15),
    exact_positives: Fraction::of(0.0),
    other_class_negatives: Fraction::of(0.0),
    near_negatives: Fraction::of(0.0),
    near_radius: Fraction::of(0.25),
};

#[test]
fn positives_are_within_r_and_negatives_beyond_big_r_of_the_point_and_its_mirror() {
    let spheres = Spheres::new();
    let (mut mirrored, mut all) = (0.0, 0.0);
    for (reference, positives, negatives) in
        Triplets::draw(&PLAN, &spheres.null, &spheres.copy, &[]).unwrap().groups()
    {
        for (&positive, &negative) in positives.iter().zip(negatives) {
            let [direct, mirror] = spheres.distances(reference, spheres.copy.on_null(positive));
            assert!(direct.min(mirror) <= 0.06 * 1.02);
            assert!(spheres.apart(reference, spheres.copy.on_null(negative)) >= 0.15 * 0.98);
            mirrored += f64::from(mirror < direct);
            all += 1.0;
        }
    }
    assert_eq!(all, 20_000.0);
    assert!((mirrored / all - 0.5).abs() < 0.05, "{}", mirrored / all);
}

#[test]
fn the_mix_of_pairs_is_the_one_asked_for() {
    let spheres = Spheres::new();
    let plan = TripletPlan {
        exact_positives: Fraction::of(1.0),
        other_class_negatives: Fraction::of(0.3),
        near_negatives: Fraction::of(1.0),
        ..PLAN
    };
    let others = [icosphere(0), icosphere(1)].map(|mesh| AreaTable::new(&mesh));
    let mut strangers = Vec::new();
    for (reference, positives, negatives) in
        Triplets::draw(&plan, &spheres.null, &spheres.copy, &others).unwrap().groups()
    {
        assert!(positives.iter().all(|&positive| spheres.copy.on_null(positive) == reference));
        for &negative in negatives {
            match negative.checked_sub(spheres.vertices) {
                Some(stranger) => strangers.push(stranger),
                None => assert!(
                    (0.147..0.255)
                        .contains(&spheres.apart(reference, spheres.copy.on_null(negative)))
                ),
            }
        }
    }
    assert!((strangers.len() as f64 / 20_000.0 - 0.3).abs() < 0.015);
    assert_eq!(HashSet::from_iter(strangers), (0..12 + 42).collect::<HashSet<u32>>());
}

#[test]
fn samples_depend_on_the_seed_and_not_on_the_threads() {
    let spheres = Spheres::new();
    let draw = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Triplets::draw(&TripletPlan { seed, ..PLAN }, &spheres.null, &spheres.copy, &[])
                .unwrap()
        })
    };
    assert_eq!(draw(1, 5), draw(3, 5));
    assert_ne!(draw(1, 5), draw(1, 6));
}

#[test]
fn training_and_validation_share_no_reference_point_even_by_mirroring() {
    let spheres = Spheres::new();
    let [training, validation] = [Purpose::Training, Purpose::Validation].map(|purpose| {
        let plan = TripletPlan { purpose, references: 600, per_reference: 1, ..PLAN };
        Triplets::draw(&plan, &spheres.null, &spheres.copy, &[])
            .unwrap()
            .groups()
            .map(|group| group.0)
            .collect::<Vec<_>>()
    });
    assert!(training.iter().all(|&a| validation.iter().all(|&b| spheres.apart(a, b) > 1e-3)));
}

#[test]
fn a_radius_that_leaves_no_negatives_is_an_error() {
    let spheres = Spheres::new();
    let plan = TripletPlan { negative_radius: Fraction::of(1.0), references: 4, ..PLAN };
    assert_eq!(
        Triplets::draw(&plan, &spheres.null, &spheres.copy, &[]),
        Err(SampleError::NoNegatives(1.0))
    );
}

#[test]
fn queries_are_uniform_by_area_on_an_uneven_mesh() {
    let (points, triangles) = rectangle(1.0, 1.0, 100, 4).into_parts();
    let crowded =
        Mesh::new(points.into_iter().map(|[x, y, z]| [x * x * x, y, z]).collect(), triangles)
            .unwrap();
    let queries =
        Queries::uniform(&NullShape::new(crowded.clone(), None), 4000, Fraction::of(0.0), 3);
    let mean: f64 =
        queries.iter().map(|(vertex, _)| crowded.positions()[vertex as usize][0] / 4000.0).sum();
    assert!((mean - 0.5).abs() < 0.02, "{mean}");
}

#[test]
fn geodesic_errors_are_great_circles_over_the_root_of_the_area() {
    let spheres = Spheres::new();
    let queries = Queries::uniform(&spheres.null, 5, Fraction::of(0.01), 0);
    let fields = DistanceFields::new(&spheres.null, &queries);
    for (number, (query, _)) in queries.iter().enumerate() {
        for vertex in 0..spheres.vertices {
            let truth = spheres.apart(query, vertex) * PI / (4.0 * PI).sqrt();
            assert!((fields.error(number, vertex) - truth).abs() < 0.02 * truth + 1e-4);
        }
    }
}

#[test]
fn matches_list_exactly_the_others_within_the_radius() {
    let spheres = Spheres::new();
    let matches = Matches::draw(
        0,
        150,
        Fraction::of(0.2),
        Fraction::of(0.5),
        &spheres.null,
        &spheres.copy,
        &[],
    );
    for (&reference, near) in matches.references.iter().zip(&matches.near) {
        for (other, &partner) in (0..).zip(&matches.partners) {
            let truth = spheres.apart(reference, spheres.copy.on_null(partner));
            match near.iter().find(|&&(listed, _)| listed == other) {
                Some(&(_, distance)) => {
                    assert!((f64::from(distance) - truth).abs() <= 0.02 * truth + 1e-6)
                }
                None => assert!(truth > 0.2 * 0.98),
            }
        }
    }
}

#[test]
fn compacted_triplets_name_the_same_vertices_and_few_others() {
    let spheres = Spheres::new();
    let plan = TripletPlan {
        references: 9,
        per_reference: 7,
        other_class_negatives: Fraction::of(0.5),
        ..PLAN
    };
    let strangers = [icosphere(2), icosphere(3)];
    let areas = strangers.each_ref().map(AreaTable::new);
    let triplets = Triplets::draw(&plan, &spheres.null, &spheres.copy, &areas).unwrap();
    let own = spheres.vertices as usize;
    // No triplet reaches the last shape.
    let sizes = [own, own, strangers[0].vertex_count(), strangers[1].vertex_count(), 5];
    let (touched, compact) = triplets.compacted(&sizes);

    let (mut stacked, mut start) = (Vec::new(), 0);
    for (kept, size) in touched.iter().zip(sizes).skip(1) {
        stacked.extend(kept.iter().map(|vertex| start + vertex));
        start += size as u32;
    }
    let restored = |list: &[u32]| Vec::from_iter(list.iter().map(|&at| stacked[at as usize]));
    assert_eq!(compact.groups().len(), 9);
    for (old, new) in triplets.groups().zip(compact.groups()) {
        assert_eq!((touched[0][new.0 as usize], &*restored(new.1), &*restored(new.2)), old);
    }
    assert!(touched[0].len() <= 1 + 9 && stacked.len() <= 4 + 2 * 9 * 7);
    assert_eq!(touched[4], [0]);
}
