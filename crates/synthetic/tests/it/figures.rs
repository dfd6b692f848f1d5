use glam::DVec3;
use mesh::Mesh;
use synthetic::{Figure, Species, Strength};

use crate::measure::*;

fn assert_is_a_symmetric_sphere(species: Species, figure: &Figure) {
    let (mesh, symmetry) = (figure.rest(), figure.symmetry());
    assert_eq!(genus(mesh), 0, "{species}");
    assert!(volume(mesh) > 0.0, "{species} is inside out");
    assert!((5_000..=10_000).contains(&mesh.vertex_count()), "{species}");
    assert!((mesh.area() - 20_000.0).abs() < 1e-6, "{species}");
    assert!(smallest_angle(mesh) > 15.0, "{species}: {}", smallest_angle(mesh));

    assert_eq!(symmetry.len(), mesh.vertex_count());
    for (vertex, &[x, y, z]) in mesh.positions().iter().enumerate() {
        assert_eq!(mesh.positions()[symmetry[vertex] as usize], [-x, y, z]);
        assert_eq!(symmetry[symmetry[vertex] as usize] as usize, vertex);
    }
    let faces_under = |map: &dyn Fn(u32) -> u32| {
        let mut faces: Vec<_> = mesh.triangles().iter().map(|face| face.map(map)).collect();
        faces.iter_mut().for_each(|face| face.sort_unstable());
        faces.sort_unstable();
        faces
    };
    assert!(faces_under(&|v| v) == faces_under(&|v| symmetry[v as usize]), "{species}");
}

#[test]
fn every_standard_figure_is_a_well_meshed_symmetric_sphere() {
    for (species, figure) in FIGURES.iter() {
        assert_is_a_symmetric_sphere(*species, figure);
    }
}

#[test]
fn variants_are_spheres_of_other_proportions() {
    for (species, standard) in FIGURES.iter() {
        for variant in [1, u32::MAX] {
            let figure = Figure::new(*species, variant);
            assert_is_a_symmetric_sphere(*species, &figure);
            let change = (volume(figure.rest()) / volume(standard.rest()) - 1.0).abs();
            assert!((1e-4..0.3).contains(&change), "{species} {variant}: {change}");
        }
    }
}

#[test]
fn the_human_stands_on_the_ground_with_its_nose_towards_minus_y() {
    let points = points(human());
    let top = points.iter().map(|point| point.z).fold(f64::MIN, f64::max);
    let bottom = points.iter().map(|point| point.z).fold(f64::MAX, f64::min);
    assert!((170.0..210.0).contains(&top) && bottom.abs() < 2.0, "{bottom} to {top}");
    let nose = points.iter().filter(|point| point.z > 0.9 * top).min_by(|a, b| a.y.total_cmp(&b.y));
    assert_eq!(nose.unwrap().x, 0.0);
}

#[test]
fn poses_are_nearly_isometric_and_grow_with_strength() {
    for (species, figure) in FIGURES.iter() {
        let travel = [(0, 0.02), (2, 0.04), (4, 0.06)].map(|(level, mean_strain)| {
            let poses = (0..4).map(|seed| figure.pose(Strength::ALL[level], seed));
            let check = |pose: Mesh| {
                let strains = strains(figure.rest(), &pose);
                let mean = strains.iter().sum::<f64>() / strains.len() as f64;
                assert!(mean < mean_strain, "{species}: {mean}");
                assert!((pose.area() / figure.rest().area() - 1.0).abs() < 0.03, "{species}");
                rms_displacement(figure.rest(), &pose)
            };
            poses.map(check).sum::<f64>() / 4.0
        });
        assert!(travel.is_sorted() && travel[0] > 2.0, "{species}: {travel:?}");
    }
}

#[test]
fn poses_break_the_symmetry() {
    for (species, figure) in FIGURES.iter() {
        let posed = points(&figure.pose(Strength::ALL[2], 0));
        let mismatch =
            |(point, &twin): (&DVec3, &u32)| point.with_x(-point.x).distance(posed[twin as usize]);
        let worst = posed.iter().zip(figure.symmetry()).map(mismatch).fold(0.0, f64::max);
        assert!(worst > 10.0, "{species}: {worst}");
    }
}

#[test]
fn a_figure_and_its_poses_depend_on_their_arguments_alone() {
    let [first, second] = [(); 2].map(|()| Figure::new(Species::Dog, 3));
    let strength = Strength::ALL[1];
    assert!(first.rest() == second.rest());
    assert!(first.pose(strength, 5) == second.pose(strength, 5));
    assert!(first.pose(strength, 5) != first.pose(strength, 6));
}
