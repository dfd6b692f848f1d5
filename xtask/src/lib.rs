//! The `specdesc` command line, for the binary and for the Python package's script.

mod arguments;
mod commands;
#[cfg(target_os = "linux")]
mod interrupt;
mod switches;
mod units;

use std::ffi::OsString;
use std::io::Write;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};

/// Writes a result to standard output. A reader that has left, as `head` does, is no failure.
fn show(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{}", printable(text).trim_end());
}

/// Writes progress or a warning to standard error.
fn tell(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{}", printable(text));
}

/// Names come from users' files, and must not drive the terminal.
fn printable(text: impl std::fmt::Display) -> String {
    text.to_string().replace(
        |character: char| character.is_control() && !"\n\t".contains(character),
        "\u{fffd}",
    )
}

fn run(arguments: Arguments) -> Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.map_or(0, usize::from))
        .build_global()?;
    if let Command::Reproduce(_)
    | Command::Run { .. }
    | Command::Evaluate(_)
    | Command::SlurmTask { .. } = arguments.command
    {
        // With its spectra cached, a run multiplies matrices without ever asking the eigensolver.
        core_spectral::check_processor()?;
    }
    match arguments.command {
        Command::Reproduce(options) => commands::run::run(
            &[pipeline::local_or_shipped("experiments/paper.toml".as_ref())],
            &options,
        ),
        Command::Run { experiments, options } => commands::run::run(&experiments, &options),
        Command::Status(submitted) => commands::slurm::status(&submitted),
        Command::Wait(submitted) => commands::slurm::wait(&submitted),
        Command::Cancel(submitted) => commands::slurm::cancel(&submitted),
        Command::SlurmTask { folder, job, index } => {
            Ok(pipeline::run_slurm_task(&folder, &job, index)?)
        }
        Command::Compare { folders, out } => {
            commands::run::present(pipeline::compare(&folders, &out)?)
        }
        Command::Evaluate(options) => commands::evaluate::run(&options),
        Command::Dataset(folder) => commands::dataset::run(&folder),
        Command::Export(options) => commands::export::run(options),
        Command::Signature(options) => commands::signature::sign(&options),
        Command::Search(options) => commands::signature::search(&options),
        Command::Init { folder } => commands::run::init(&folder),
        Command::Cache { action, cache } => commands::cache::run(action, &cache.folder),
        Command::Info { meshes } => commands::info::run(&meshes),
        Command::Spectrum(options) => commands::spectrum::run(&options),
        Command::Describe(options) => commands::describe::run(&options),
        Command::Match(options) => commands::maps::matching::run(&options),
        Command::Correspond(options) => commands::maps::correspond::run(&options),
        Command::Transfer(options) => commands::maps::transfer::run(&options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "specdesc", &mut script);
            show(String::from_utf8_lossy(&script));
            Ok(())
        }
    }
}

/// Carries out `arguments`, the first of which names the program, and returns the exit status.
///
/// It takes over rayon's global pool and the signals, so a process calls it once and then ends.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match Arguments::try_parse_from(arguments).map(run) {
        Ok(Ok(())) => 0,
        Ok(Err(error)) => {
            tell(format!("error: {error}"));
            1
        }
        Err(usage) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
    }
}
