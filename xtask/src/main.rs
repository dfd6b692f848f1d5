//! The `specdesc` command line.
fn main() {}
