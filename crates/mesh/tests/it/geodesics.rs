use std::f64::consts::PI;

use glam::DVec3;
use mesh::primitives::{icosphere, rectangle};
use mesh::{Convoys, Geodesics, Mesh};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn moved(mesh: &Mesh, mut map: impl FnMut(DVec3) -> DVec3) -> Mesh {
    let positions = mesh.positions().iter().map(|&point| map(point.into()).into()).collect();
    Mesh::new(positions, mesh.triangles().to_vec()).unwrap()
}

/// The largest relative error from a few sources to every other vertex.
fn worst_error(mesh: &Mesh, truth: impl Fn(DVec3, DVec3) -> f64) -> f64 {
    let geodesics = Geodesics::new(mesh);
    let mut front = geodesics.front();
    let at = |vertex: u32| DVec3::from(mesh.positions()[vertex as usize]);
    let mut worst = 0.0f64;
    for source in [0, 17, 400, 1111] {
        let ball = front.ball(source, f64::INFINITY);
        assert_eq!(ball.len(), mesh.vertex_count());
        for &(vertex, distance) in &ball[1..] {
            worst = worst.max((distance / truth(at(source), at(vertex)) - 1.0).abs());
        }
    }
    worst
}

#[test]
fn distances_on_a_sphere_are_great_circles() {
    let error = worst_error(&icosphere(4), DVec3::angle_between);
    assert!(error < 0.02, "{error}");
}

#[test]
fn distances_on_an_irregular_sphere_are_within_two_percent() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let jittered = moved(&icosphere(4), |point| {
        (point + DVec3::from([(); 3].map(|()| rng.random_range(-0.017..0.017)))).normalize()
    });
    let error = worst_error(&jittered, DVec3::angle_between);
    assert!(error < 0.02, "{error}");
}

#[test]
fn distances_on_a_plane_of_obtuse_triangles_are_straight_lines() {
    let sheared = moved(&rectangle(1.0, 1.0, 40, 40), |point| point + DVec3::X * point.y * 0.8);
    let error = worst_error(&sheared, DVec3::distance);
    assert!(error < 0.02, "{error}");
}

#[test]
fn the_diameter_of_a_sphere_is_pi_times_its_radius_in_any_units() {
    for radius in [1e-20, 1.0, 1e20] {
        let diameter = Geodesics::new(&moved(&icosphere(4), |point| point * radius)).diameter(5);
        assert!((diameter / (PI * radius) - 1.0).abs() < 0.02, "{diameter}");
    }
}

#[test]
fn a_ball_is_the_start_of_the_whole_march() {
    let geodesics = Geodesics::new(&icosphere(3));
    let mut front = geodesics.front();
    let ball = front.ball(9, 0.7);
    let whole = front.ball(9, f64::INFINITY);
    assert_eq!(
        ball,
        whole.into_iter().filter(|&(_, distance)| distance <= 0.7).collect::<Vec<_>>()
    );
}

#[test]
fn sources_that_march_together_get_the_distances_of_single_marches() {
    [0.0, 0.01, 0.2].into_iter().for_each(march_together);
}

/// On an ellipsoid, which has obtuse corners, and a fan, which is a second component.
fn march_together(roughness: f64) {
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    let rough = moved(&icosphere(4), |point| {
        point * DVec3::new(3.0, 1.0, 0.7) + roughness * DVec3::from(random.random::<[f64; 3]>())
    });
    let (mut positions, mut triangles) = rough.into_parts();
    let hub = positions.len() as u32;
    positions.push([9.0, 0.0, 0.1]);
    for spoke in 0..50 {
        let (sine, cosine) = (f64::from(spoke) * PI / 25.0).sin_cos();
        positions.push([9.0 + 0.3 * cosine, 0.2 * sine, 0.0]);
        triangles.push([hub, hub + 1 + spoke, hub + 1 + (spoke + 1) % 50]);
    }
    let mesh = Mesh::new(positions, triangles).unwrap();
    let sources = Vec::from_iter((0..hub + 51).step_by(13).chain([13; 20]).chain([hub]));

    let geodesics = Geodesics::new(&mesh);
    let convoys = Convoys::new(&mesh, &geodesics);
    let (mut convoy, mut front) = (convoys.convoy(), geodesics.front());
    let groups = convoys.groups(&sources);
    let mut places = groups.concat();
    places.sort_unstable();
    assert_eq!(places, Vec::from_iter(0..sources.len()));
    let mut unlike = 0;
    for group in groups {
        let group = Vec::from_iter(group.into_iter().map(|place| sources[place]));
        convoy.march(&group);
        for (lane, &source) in group.iter().enumerate() {
            let together = |vertex| convoy.distances(vertex).nth(lane).unwrap();
            let alone = front.ball(source, f64::INFINITY);
            assert_eq!((0..hub + 51).filter(|&v| together(v).is_finite()).count(), alone.len());
            for (vertex, distance) in alone {
                let error = (together(vertex) - distance).abs();
                // Edges are about 0.1 long.
                assert!(error < 0.03, "{error} from {source} to {vertex}");
                unlike += usize::from(error > 1e-4);
            }
        }
    }
    assert!(unlike < sources.len() * mesh.vertex_count() / 1000, "{unlike}");
}
