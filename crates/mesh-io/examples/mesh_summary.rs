//! Prints the counts and the area of each mesh named on the command line, and how long it took to read.

use std::process::ExitCode;
use std::time::Instant;

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args_os().skip(1) {
        let start = Instant::now();
        match mesh_io::read_mesh(path.as_ref()) {
            Ok(mesh) => {
                eprintln!("read {} in {:.1?}", path.display(), start.elapsed());
                let (vertices, triangles) = (mesh.vertex_count(), mesh.triangles().len());
                println!("{vertices} vertices, {triangles} triangles, area {:.9e}", mesh.area());
            }
            Err(error) => {
                eprintln!("{error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
