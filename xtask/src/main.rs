//! The `specdesc` command line. `cargo xtask` runs it optimised.

fn main() -> std::process::ExitCode {
    command_line::main(std::env::args_os()).into()
}
