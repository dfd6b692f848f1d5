//! Running a plan on a SLURM cluster, with the cache on a shared file system.
//!
//! [`Cluster`] turns the missing stages into a chain of job arrays and leaves. The jobs write
//! receipts, from which, with `squeue`, any later process can follow the [`Submission`].

mod cluster;
mod estimate;
mod folder;
mod layers;
mod queue;
mod report_job;
mod script;
mod settings;
mod slice;
mod status;
mod submission;
mod worker;

pub use cluster::Cluster;
pub use submission::Submission;
pub use worker::run_slurm_task;

/// Writes to standard error. That it is closed is no reason to stop.
fn say(line: impl std::fmt::Display) {
    use std::io::Write;
    let line = line.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    let _ = writeln!(std::io::stderr(), "{line}");
}
