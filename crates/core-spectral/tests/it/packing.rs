//! Rounding and packing, on the squared eigenfunctions `2 cos²(k π x)` of an interval.

use std::f32::consts::PI;

use core_spectral::{Eigenvalues, Local, Spectrum};

const MODES: usize = 100;

fn interval(vertices: usize, local: &[f32]) -> Spectrum {
    let square = |mode: usize, vertex: usize| {
        2.0 * (PI * (mode * vertex) as f32 / vertices as f32).cos().powi(2)
    };
    let squares = (0..MODES * vertices).map(|at| square(at / vertices, at % vertices));
    let columns = Local::Curvature.count() + Local::Slopes.count();
    let local = local.iter().copied().cycle().take(columns * vertices);
    let values = (0..MODES).map(|mode| (mode * mode) as f64).collect();
    let eigenvalues = Eigenvalues { values, area: 1.0 };
    Spectrum::from_parts(eigenvalues, vertices, squares.chain(local).collect()).unwrap()
}

fn packed(spectrum: &Spectrum) -> Vec<u8> {
    let mut bytes = Vec::new();
    spectrum.pack(&mut bytes);
    bytes
}

fn unpacked(like: &Spectrum, mut bytes: &[u8]) -> Option<Spectrum> {
    Spectrum::unpack(like.eigenvalues().clone(), like.parts().1, &mut bytes)
}

fn bits(spectrum: &Spectrum) -> Vec<u32> {
    spectrum.parts().2.iter().map(|value| value.to_bits()).collect()
}

#[test]
fn packing_loses_no_bit_whether_or_not_the_spectrum_is_rounded() {
    let odd = [-1.5, f32::NAN, -0.0, f32::INFINITY, 1e-42, 3e30];
    for vertices in [1, 127, 128, 129, 1000] {
        for local in [&[][..], &[0.0], &odd] {
            for spectrum in [interval(vertices, local), interval(vertices, local).rounded()] {
                assert_eq!(
                    bits(&unpacked(&spectrum, &packed(&spectrum)).unwrap()),
                    bits(&spectrum)
                );
            }
        }
    }
}

#[test]
fn a_rounded_spectrum_packs_into_less_than_half() {
    let spectrum = interval(5000, &[]).rounded();
    assert!(packed(&spectrum).len() < size_of_val(spectrum.parts().2) / 2);
}

#[test]
fn rounding_moves_low_modes_least_and_local_geometry_not_at_all() {
    let exact = interval(1000, &[0.123_456_7]);
    let rounded = exact.clone().rounded();
    for (at, (exact, rounded)) in exact.parts().2.iter().zip(rounded.parts().2).enumerate() {
        // Half a step of the root, times the slope `4 · 2^¾` of the fourth power.
        let allowed = match at / 1000 {
            0..16 => 6e-5,
            16..64 => 6e-4,
            64..MODES => 1.4e-3,
            MODES.. => 0.0,
        };
        assert!((exact - rounded).abs() <= allowed, "{exact} became {rounded} at {at}");
    }
}

#[test]
fn a_peak_of_any_height_survives_rounding() {
    let peaks = Vec::from_iter((0..38).map(|power| 10_f32.powi(power)));
    let eigenvalues = Eigenvalues { values: vec![0.0], area: 1.0 };
    let spectrum = Spectrum::from_parts(eigenvalues, peaks.len(), peaks.clone()).unwrap().rounded();
    for (peak, rounded) in peaks.iter().zip(spectrum.parts().2) {
        assert!((rounded / peak - 1.0).abs() < 4e-5, "{peak} became {rounded}");
    }
}

#[test]
fn damaged_bytes_are_refused_or_read_within_bounds() {
    let spectrum = interval(3, &[]).rounded();
    let bytes = packed(&spectrum);
    for length in (0..bytes.len()).step_by(7) {
        assert_eq!(unpacked(&spectrum, &bytes[..length]), None);
    }
    for (place, byte) in (0..5).flat_map(|place| (0..=255).map(move |byte| (place, byte))) {
        let mut damaged = bytes.clone();
        damaged[place] = byte;
        let read = unpacked(&spectrum, &damaged);
        assert!(read.is_none_or(|read| read.parts().2.len() == 3 * MODES));
    }
    for vertices in [0, 1 << 40, usize::MAX] {
        let eigenvalues = spectrum.eigenvalues().clone();
        assert_eq!(Spectrum::unpack(eigenvalues, vertices, &mut &bytes[..]), None);
    }
}
