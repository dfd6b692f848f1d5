use crate::support::{assert_refused, binary_stl, pyramid, read, soup, text_stl};

#[track_caller]
fn assert_welded_pyramid(content: impl AsRef<[u8]>) {
    let mesh = read("a.stl", content).unwrap();
    assert_eq!((mesh.vertex_count(), soup(&mesh)), (5, soup(&pyramid())));
}

#[test]
fn a_binary_file_may_start_with_solid() {
    for title in ["", "solid part", "solid part\nfacet normal 0 0 0\n"] {
        let bytes = binary_stl(title, &soup(&pyramid()));
        assert_welded_pyramid(&bytes);
        assert_welded_pyramid([&bytes[..], b"\r\n"].concat());
    }
}

#[test]
fn zero_and_negative_zero_weld() {
    let mut facets = soup(&pyramid());
    facets[0][0] = [-0.0, 0.0, -0.0];
    assert_welded_pyramid(binary_stl("", &facets));
    assert_welded_pyramid(text_stl(&facets));
}

#[test]
fn text_may_hold_several_solids_in_any_case() {
    let facets = soup(&pyramid());
    assert_welded_pyramid(text_stl(&facets[..2]) + &text_stl(&facets[2..]).to_uppercase());
}

#[test]
fn cut_off_and_bad_files_are_refused() {
    let mut facets = soup(&pyramid());
    let (text, mut binary) = (text_stl(&facets), binary_stl("solid a", &facets));
    assert_refused("a.stl:43", text.replace("endsolid a\n", ""), "before `endsolid`");
    assert_refused("a.stl", &binary[..300], "claims 6 triangles and the file holds 4");
    assert_refused("a.stl", text_stl(&[]), "no faces");
    binary[80..84].copy_from_slice(&4_000_000_000u32.to_le_bytes());
    assert_refused("a.stl", binary, "above the limit");
    facets[1][0][2] = f64::NAN;
    assert_refused("a.stl:11", text_stl(&facets), "not a finite number");
    assert_refused("a.stl", binary_stl("", &facets), "triangle 2: the coordinate NaN");
}
