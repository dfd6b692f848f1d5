//! Running a plan on a SLURM cluster, with the cache on a shared file system.
//!
//! [`Cluster`] turns the missing stages into a chain of job arrays and leaves. The jobs write
//! receipts, from which, with `squeue`, any later process can follow the [`Submission`].

mod cluster;
mod folder;
mod layers;
mod queue;
mod queued;
mod report_job;
mod script;
mod settings;
mod slice;
mod status;
mod submission;
#[cfg(test)]
mod testing;
mod worker;

pub use cluster::{Cluster, Request};
pub use report_job::ReportJob;
pub use script::set_own_program;
pub use submission::Submission;
pub use worker::run_task;
