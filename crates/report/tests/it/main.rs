//! Tables, figures, galleries and pages through their public interface.

mod figures;
mod galleries;
mod hostile_text;
mod tables;

/// A decoded PNG.
struct Image {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Image {
    fn decode(png: &[u8]) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut bytes).unwrap().width as usize;
        Self { width, pixels: bytes.as_chunks().0.to_vec() }
    }

    /// The (x, y) of each pixel whose colour is `wanted`, row by row.
    fn find(&self, wanted: impl Fn([u8; 3]) -> bool) -> Vec<(usize, usize)> {
        let indices = (0..self.pixels.len()).filter(|&index| wanted(self.pixels[index]));
        indices.map(|index| (index % self.width, index / self.width)).collect()
    }
}

/// Left, top, right and bottom.
fn bounds(pixels: &[(usize, usize)]) -> [f64; 4] {
    let (xs, ys) = (pixels.iter().map(|p| p.0), pixels.iter().map(|p| p.1));
    [xs.clone().min(), ys.clone().min(), xs.max(), ys.max()].map(|side| side.unwrap() as f64)
}
