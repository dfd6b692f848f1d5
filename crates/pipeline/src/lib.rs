//! Experiment files, plans and cached stages.
//!
//! ```no_run
//! use pipeline::{Experiment, Overrides, Run, Workspace};
//!
//! let experiment = Experiment::load("builtin:experiments/paper.toml".as_ref(), &Overrides::default())?;
//! let outcome = Run::plan(experiment, Workspace::new("results".into(), ".specdesc-cache".into()))?.execute()?;
//! println!("{}", outcome.summary);
//! # Ok::<(), pipeline::Error>(())
//! ```

mod compare;
mod config;
mod error;
mod execute;
mod explain;
mod output;
mod plan;
mod run;
mod slurm;
mod stage;

pub use compare::compare;
pub use config::shipped::{local_or_shipped, write_shipped};
pub use config::{Experiment, Overrides};
pub use error::Error;
pub use execute::{MemoryBudget, Reservation};
pub use output::Outcome;
pub use plan::load_model;
pub use run::{Run, Workspace};
#[doc(hidden)]
pub use slurm::run_slurm_task;
pub use slurm::{Cluster, Submission};
