use glam::DVec3;
use mesh::primitives::{icosphere, rectangle};
use mesh::{Components, Geodesics, Mesh, Surface};
use synthetic::Transformation::*;
use synthetic::{Strength, TransformError, Transformation, Transformed, transform};

use crate::measure::*;

fn ladder(mesh: &Mesh, kind: Transformation) -> [Transformed; 5] {
    Strength::ALL.map(|strength| transform(mesh, kind, strength, 1).unwrap())
}

fn assert_vertices_are_the_inputs(input: &Mesh, result: &Transformed) {
    let expected: Vec<_> = result.origin.iter().map(|&v| input.positions()[v as usize]).collect();
    assert!(result.mesh.positions() == expected);
    assert!(result.origin.is_sorted_by(|a, b| a < b));
}

#[test]
fn both_noises_have_the_benchmarks_amplitude_and_follow_the_normal() {
    let sphere = icosphere(5);
    let radius = (20_500.0 / sphere.area()).sqrt();
    let sphere = mapped(&sphere, |point| radius * point);
    let cases = [
        (Noise, [0.50, 0.87, 1.24, 1.62, 1.99], 1.0),
        (ShotNoise, [0.18, 0.31, 0.43, 0.55, 0.69], 0.05),
    ];
    for (kind, amplitudes, share_moved) in cases {
        for (result, amplitude) in ladder(&sphere, kind).iter().zip(amplitudes) {
            assert!(
                (rms_displacement(&sphere, &result.mesh) / amplitude - 1.0).abs() < 0.03,
                "{kind}"
            );
            let steps = displacements(&sphere, &result.mesh);
            let moved = steps.iter().filter(|&&step| step != DVec3::ZERO).count();
            assert!((moved as f64 / steps.len() as f64 - share_moved).abs() < 1e-3, "{kind}");
            for (step, point) in steps.iter().zip(points(&sphere)) {
                assert!(step.cross(point / radius).length() <= 0.02 * step.length(), "{kind}");
            }
        }
    }
}

#[test]
fn scale_multiplies_the_area_by_the_square_of_the_benchmarks_factor() {
    for (result, factor) in ladder(human(), Scale).iter().zip([0.9, 1.2, 0.7, 1.75, 0.5]) {
        assert!((result.mesh.area() / human().area() - factor * factor).abs() < 1e-9);
    }
}

#[test]
fn local_scale_swells_some_faces_and_shrinks_others_without_folding() {
    let sheet = rectangle(1.0, 1.0, 60, 60);
    let signed_areas = |mesh: &Mesh| -> Vec<f64> {
        let points = points(mesh);
        let corners = mesh.triangles().iter().map(|face| face.map(|v| points[v as usize]));
        corners.map(|[a, b, c]| (b - a).cross(c - a).z).collect()
    };
    let largest = ladder(&sheet, LocalScale).map(|result| {
        let ratios =
            std::iter::zip(signed_areas(&result.mesh), signed_areas(&sheet)).map(|(a, b)| a / b);
        let (least, most) =
            ratios.fold((1f64, 1f64), |(least, most), r| (least.min(r), most.max(r)));
        assert!(least > 0.0 && least < 0.9 && most > 1.1, "{least} to {most}");
        most
    });
    assert!(largest[4] > 1.5 * largest[0], "{largest:?}");
}

#[test]
fn holes_leave_the_benchmarks_area_mostly_in_one_piece() {
    for (result, left) in ladder(human(), Holes).iter().zip([0.92, 0.85, 0.78, 0.70, 0.63]) {
        assert!((result.mesh.area() / human().area() - left).abs() < 0.002);
        assert_vertices_are_the_inputs(human(), result);
        let main = Surface::new(&result.mesh, Components::Main).unwrap();
        assert!(main.defects().boundaries >= 10 && main.defects().unreferenced_vertices == 0);
        assert!(main.mesh().area() > 0.7 * result.mesh.area());
    }
}

#[test]
fn micro_holes_are_separate_triangles_and_keep_every_vertex() {
    for (result, count) in ladder(human(), MicroHoles).iter().zip([100, 200, 300, 400, 500]) {
        assert!(result.mesh.positions() == human().positions());
        let found = defects(&result.mesh);
        assert_eq!((found.boundaries, found.boundary_edges), (count, 3 * count));
        assert_eq!((found.components, found.unreferenced_vertices), (1, 0));
    }
}

#[test]
fn sampling_keeps_the_benchmarks_share_of_vertices_and_the_shape() {
    for (result, share) in ladder(human(), Sampling).iter().zip([0.80, 0.61, 0.43, 0.24, 0.05]) {
        assert!(
            (result.mesh.vertex_count() as f64 - share * human().vertex_count() as f64).abs()
                <= 0.5
        );
        assert_vertices_are_the_inputs(human(), result);
        assert_eq!(genus(&result.mesh), 0);
        assert!(smallest_angle(&result.mesh) > 4.0, "{}", smallest_angle(&result.mesh));
        let lost = 1.0 - volume(&result.mesh) / volume(human());
        assert!(lost.abs() < 0.01 / share, "{share}: {lost}");
    }
}

#[test]
fn sampling_keeps_the_outline_of_a_sheet() {
    for result in ladder(&rectangle(2.0, 1.0, 60, 30), Sampling) {
        assert!((result.mesh.area() - 2.0).abs() < 0.01, "{}", result.mesh.area());
        assert_eq!(euler_characteristic(&result.mesh), 1);
    }
}

#[test]
fn topology_adds_a_handle_for_each_level_to_every_posed_figure() {
    for (species, figure) in FIGURES.iter() {
        for (seed, strength) in (0..).zip(Strength::ALL) {
            let posed = figure.pose(Strength::ALL[4], seed);
            let welded = transform(&posed, Topology, strength, seed).unwrap().mesh;
            assert_eq!(welded.vertex_count(), posed.vertex_count());
            assert_eq!(genus(&welded), i64::from(strength.get()), "{species}");
        }
    }
}

#[test]
fn a_weld_is_a_short_cut_whichever_way_the_faces_wind() {
    let inside_out = mapped(human(), |point| point.with_x(-point.x));
    for mesh in [human(), &inside_out] {
        let welded = transform(mesh, Topology, Strength::ALL[0], 0).unwrap().mesh;
        let &[near, far, _] = welded.triangles().last().unwrap();
        let before = Geodesics::new(mesh).front().ball(near, f64::INFINITY);
        let path = before.iter().find(|(vertex, _)| *vertex == far).unwrap().1;
        let [near, far] = [near, far].map(|vertex| points(&welded)[vertex as usize]);
        assert!(path > 5.0 * near.distance(far), "{path}");
        // Parts drawn together across the inside would lose volume instead.
        assert!(volume(&welded) / volume(mesh) > 1.0);
    }
}

#[test]
fn what_cannot_be_done_is_an_error() {
    let attempt = |kind| transform(&icosphere(3), kind, Strength::ALL[0], 0).unwrap_err();
    assert_eq!(attempt(Isometry), TransformError::NeedsSkeleton);
    assert_eq!(attempt(Topology), TransformError::NothingToWeld);
}

#[test]
fn the_seed_alone_decides_the_result() {
    for kind in generic() {
        let [first, again, other] =
            [7, 7, 8].map(|seed| transform(human(), kind, Strength::ALL[2], seed).unwrap());
        assert!(first == again, "{kind}");
        assert_eq!(first == other, kind == Scale, "{kind}");
    }
}

#[test]
fn units_and_position_do_not_matter() {
    let posed = FIGURES[2].1.pose(Strength::ALL[1], 0);
    for kind in generic() {
        let expected = transform(&posed, kind, Strength::ALL[2], 3).unwrap();
        for (unit, shift) in [(1e-9, 0.0), (1e7, 1e11)] {
            let placed = mapped(&posed, |point| unit * point + shift);
            let result = transform(&placed, kind, Strength::ALL[2], 3).unwrap();
            assert!(result.origin == expected.origin, "{kind} at {unit}");
            assert!(
                strains(&expected.mesh, &mapped(&result.mesh, |point| point / unit)).last()
                    < Some(&1e-4),
                "{kind} at {unit}"
            );
        }
    }
}
