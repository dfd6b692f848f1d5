//! Local geometry against closed forms.

use std::f64::consts::PI;

use core_spectral::{Features, Laplacian, Local, Mass, Spectrum};
use mesh::{Mesh, primitives};

use crate::support::{joined, moved, potato};

fn local(mesh: &Mesh, count: usize) -> [Features; 2] {
    let (vertices, lengths) = (mesh.vertex_count(), mesh.edge_lengths());
    let laplacian =
        Laplacian::assemble(vertices, mesh.triangles(), &lengths, Mass::Consistent).unwrap();
    let pairs = laplacian.eigenpairs(count).unwrap();
    let spectrum = Spectrum::new(&pairs, vertices, laplacian.area())
        .with_local(&laplacian, mesh.triangles(), &lengths, &pairs)
        .unwrap();
    [Local::Curvature, Local::Slopes].map(|group| spectrum.local(group).unwrap())
}

#[test]
fn a_sphere_has_curvature_four_pi_at_unit_area_and_no_slopes() {
    let [curvature, slopes] = local(&primitives::icosphere(5), 16);
    for row in curvature.rows() {
        for (&value, steps) in row.iter().zip([1.0, 2.0, 4.0, 8.0, 16.0, 32.0]) {
            let truth = (8.0 * steps * 0.006 * 0.006 * 4.0 * PI).asinh();
            assert!((f64::from(value) / truth - 1.0).abs() < 0.15 / steps, "{value} {truth}");
        }
    }
    assert!(slopes.values().iter().all(|slope| slope.abs() < 0.01));
}

#[test]
fn a_flat_sheet_has_no_curvature_even_at_its_border() {
    let [curvature, _] = local(&primitives::rectangle(2.0, 1.0, 20, 10), 5);
    assert!(curvature.values().iter().all(|value| value.abs() < 1e-9));
}

#[test]
fn the_slope_of_a_rectangles_heat_kernel_is_that_of_its_cosine_series() {
    // A unit area, 4 by ¼, whose first three modes are 1, √2 cos(πx/4) and √2 cos(πx/2).
    let mesh = primitives::rectangle(4.0, 0.25, 320, 20);
    let kernel = |x: f64| {
        let mode = |wave: f64| 2.0 * (-wave * wave / (12.0 * PI)).exp() * (wave * x).cos().powi(2);
        (1.0 + mode(PI / 4.0) + mode(PI / 2.0)).ln()
    };
    let [_, slopes] = local(&mesh, 3);
    for (row, &[x, ..]) in slopes.rows().zip(mesh.positions()) {
        let slope = (kernel(x + 1e-5) - kernel(x - 1e-5)) / 2e-5;
        let truth = 0.25 * (slope * slope).ln_1p();
        assert!((f64::from(row[0]) - truth).abs() < 0.005, "{x}: {} is not {truth}", row[0]);
        // The kernels of 3 and of 10 modes are nearly the same field.
        let cosine = slope * slope / (1.0 + slope * slope);
        assert!((f64::from(row[6]) - 0.5 * cosine).abs() < 0.02);
    }
}

#[test]
fn units_do_not_matter_and_awkward_meshes_stay_finite() {
    let mesh = potato(3, 0.01);
    for scale in [1e-20, 1e20] {
        let scaled = local(&moved(&mesh, |point| point.map(|x| x * scale)), 30);
        for (a, b) in local(&mesh, 30).iter().zip(&scaled) {
            assert!(a.values().iter().zip(b.values()).all(|(a, b)| (a - b).abs() < 1e-5));
        }
    }
    let triangle =
        Mesh::new(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]).unwrap();
    let parts = [mesh.clone(), mesh.clone(), mesh];
    for (mesh, count) in [(triangle, 3), (joined(&parts, 0), 2), (joined(&parts, 1), 9)] {
        assert!(local(&mesh, count).iter().flat_map(Features::values).all(|x| x.is_finite()));
    }
}
