use mesh::primitives::icosphere;
use report::{Gallery, Paint, ReportError, ShapeView};

use crate::{Image, bounds};

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn draw(
    positions: &[[f64; 3]],
    triangles: &[[u32; 3]],
    paint: Paint,
    marker: Option<u32>,
) -> Result<Image, ReportError> {
    let cells = vec![vec![ShapeView { positions, triangles, paint, marker }]];
    Gallery { cells, ..Gallery::default() }.to_png().map(|png| Image::decode(&png))
}

fn plain(positions: &[[f64; 3]], triangles: &[[u32; 3]]) -> Image {
    draw(positions, triangles, Paint::Rgb(vec![RED; positions.len()]), None).unwrap()
}

fn is_red([red, green, blue]: [u8; 3]) -> bool {
    red > 0 && green == 0 && blue == 0
}

#[test]
fn a_sphere_is_a_disc_without_cracks_that_hides_its_inside() {
    let (mut positions, mut triangles) = icosphere(4).into_parts();
    let count = positions.len();
    positions.extend(positions.clone().iter().map(|point| point.map(|x| 0.9 * x)));
    triangles.extend(triangles.clone().iter().map(|face| face.map(|vertex| vertex + count as u32)));
    let paint = Paint::Rgb([vec![RED; count], vec![BLUE; count]].concat());
    let disc = draw(&positions, &triangles, paint, None).unwrap().find(is_red);
    let [left, top, right, bottom] = bounds(&disc);
    let ellipse = std::f64::consts::FRAC_PI_4 * (right - left + 1.0) * (bottom - top + 1.0);
    assert!((disc.len() as f64 / ellipse - 1.0).abs() < 0.01);
    assert!(disc.array_windows().all(|[a, b]| a.1 != b.1 || b.0 == a.0 + 1));
}

#[test]
fn winding_units_and_unreferenced_vertices_do_not_change_the_picture() {
    let (positions, triangles) = icosphere(3).into_parts();
    let positions: Vec<_> = positions.iter().map(|&[x, y, z]| [x, 2.0 * y, 0.5 * z]).collect();
    let mut moved: Vec<_> = positions.iter().map(|point| point.map(|x| 1e-4 * x + 1e3)).collect();
    moved.push([1e9; 3]);
    let mut flipped = triangles.clone();
    flipped.iter_mut().step_by(3).for_each(|face| face.reverse());
    let (clean, awkward) = (plain(&positions, &triangles), plain(&moved, &flipped));
    let pairs = clean.pixels.iter().zip(&awkward.pixels);
    assert!(pairs.filter(|(a, b)| a[0].abs_diff(b[0]) > 3).count() < 20);
}

#[test]
fn a_tall_shape_stands_upright_whether_y_or_z_is_up() {
    let (sphere, triangles) = icosphere(2).into_parts();
    for up in [1, 2] {
        let mut positions = sphere.clone();
        positions.iter_mut().for_each(|point| point[up] *= 4.0);
        let colours = sphere.iter().map(|point| if point[up] > 0.0 { RED } else { BLUE });
        let image = draw(&positions, &triangles, Paint::Rgb(colours.collect()), None).unwrap();
        let head = bounds(&image.find(is_red));
        let feet = bounds(&image.find(|[red, green, blue]| is_red([blue, green, red])));
        assert!(head[1] + 200.0 < feet[1] && head[3] + 200.0 < feet[3]);
    }
}

#[test]
fn a_marker_shows_from_either_side() {
    let (positions, triangles) = icosphere(1).into_parts();
    for marker in 0..4 {
        let paint = Paint::Scalar(vec![0.0; positions.len()]);
        let image = draw(&positions, &triangles, paint, Some(marker)).unwrap();
        assert!(image.find(|colour| colour == [30; 3]).len() > 20);
    }
}

#[test]
fn inconsistent_shapes_are_errors_and_degenerate_ones_are_blank() {
    let paint = |count| Paint::Scalar(vec![f32::NAN; count]);
    let point = [[1.0; 3]; 3];
    assert!(draw(&point, &[[0, 1, 2]], paint(2), None).is_err());
    assert!(draw(&point, &[[0, 1, 3]], paint(3), None).is_err());
    assert!(draw(&point, &[[0, 1, 2]], paint(3), Some(3)).is_err());
    for image in [plain(&point, &[[0, 1, 2]]), plain(&[[f64::NAN; 3]], &[[0; 3]]), plain(&[], &[])]
    {
        assert!(image.pixels.iter().all(|&colour| colour == [255; 3]));
    }
    assert!(Gallery::default().to_png().is_ok());
}
