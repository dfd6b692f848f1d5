//! Experiment files, and the tasks that measure their descriptors.
//!
//! ```no_run
//! use pipeline::{Experiment, Overrides, Run, Workspace};
//!
//! let experiment = Experiment::load("builtin:experiments/paper.toml".as_ref(), &Overrides::default())?;
//! let outcome = Run::plan(experiment, Workspace::new("results".into(), ".specdesc-cache".into()))?.execute()?;
//! println!("{}", outcome.summary);
//! # Ok::<(), pipeline::Error>(())
//! ```

mod cluster;
mod compare;
mod config;
mod experiment;
mod export;
mod one_folder;
mod output;
mod run;
mod tasks;
mod turns;

pub use cluster::Cluster;
#[doc(hidden)]
pub use cluster::run_slurm_task;
pub use compare::compare;
pub use config::shipped::{local_or_shipped, write_shipped};
#[doc(hidden)]
pub use corpus::{Layout, Survey, suggest_layout};
pub use engine::slurm::Submission;
#[doc(hidden)]
pub use engine::slurm::set_own_program;
pub use engine::{Error, MemoryBudget, Outcome, Reservation};
pub use experiment::{Experiment, Overrides};
#[doc(hidden)]
pub use export::{Exported, export};
pub use recipes::load_model;
pub use run::{Run, Workspace};
#[doc(hidden)]
pub use tasks::retrieval::load_signature;

mod compiled {
    include!(concat!(env!("OUT_DIR"), "/stages.rs"));
}
