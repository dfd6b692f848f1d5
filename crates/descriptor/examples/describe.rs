//! From a mesh file to its descriptor: `cargo run --release -p descriptor --example describe -- MESH`.

use std::error::Error;
use std::path::PathBuf;

use descriptor::Model;

fn main() -> Result<(), Box<dyn Error>> {
    let path: PathBuf = std::env::args_os().nth(1).ok_or("pass a mesh file")?.into();
    let mesh = mesh_io::read_mesh(&path)?;

    // `Model::built_in("hks")` gives a classic descriptor, and `Model::from_json` one that you trained.
    let description = Model::best().describe(&mesh)?;
    for note in &description.notes {
        eprintln!("note: {note}");
    }

    // Row i belongs to vertex i of the file, whatever had to be repaired.
    let features = description.features;
    println!("{} vertices by {} dimensions", features.row_count(), features.dimensions());
    println!("vertex 0: {:?}", features.row(0));
    Ok(())
}
