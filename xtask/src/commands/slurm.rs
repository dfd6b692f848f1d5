//! `--executor slurm`, and `status`, `wait` and `cancel`.

use std::path::Path;

use anyhow::{Result, bail};
use pipeline::{Cluster, Experiment, Overrides, Run, Submission};

use super::run::present;
use crate::arguments::{Executor, RunOptions, Submitted};
use crate::{show, tell};

/// The cluster that `options` ask for, if any.
pub fn cluster(options: &RunOptions) -> Result<Option<Cluster>> {
    match options.executor {
        Executor::Slurm if options.memory.bytes.is_some() => {
            bail!("--memory is for local runs; for tasks, set `memory` in configs/slurm.toml")
        }
        Executor::Slurm => Ok(Some(Cluster::load(options.slurm_config.as_deref())?)),
        Executor::Local if options.detach || options.slurm_config.is_some() => {
            bail!("--detach and --slurm-config need --executor slurm")
        }
        Executor::Local => Ok(None),
    }
}

/// Submits `run`, and returns the submission if it is to be waited for.
pub fn submit(
    cluster: &mut Cluster,
    run: &Run,
    options: &RunOptions,
) -> Result<Option<Submission>> {
    if options.dry_run {
        show(format!("{}\n{}", run.explain()?, cluster.explain(run)?));
        return Ok(None);
    }
    let submission = cluster.submit(run)?;
    if options.detach {
        tell("follow it with `specdesc status`, `wait` or `cancel`, and the same --out");
    }
    Ok(Some(submission).filter(|_| !options.detach))
}

fn find(submitted: &Submitted) -> Result<Vec<Submission>> {
    let name = |text: &String| {
        let path = Path::new(text);
        if path.extension().is_none_or(|extension| extension != "toml") {
            return text.clone();
        }
        // The file may have been edited since, or need flags to be whole.
        Experiment::load(path, &Overrides::default()).map_or_else(
            |_| path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            |experiment| experiment.name().to_owned(),
        )
    };
    Ok(Submission::find(&submitted.out, &Vec::from_iter(submitted.experiments.iter().map(name)))?)
}

pub fn status(submitted: &Submitted) -> Result<()> {
    let statuses: Result<Vec<_>, _> = find(submitted)?.iter().map(Submission::status).collect();
    show(statuses?.join("\n"));
    Ok(())
}

pub fn wait(submitted: &Submitted) -> Result<()> {
    wait_for(&find(submitted)?)
}

pub fn wait_for(submissions: &[Submission]) -> Result<()> {
    if let [only] = submissions {
        return present(only.wait()?);
    }
    let mut failed = Vec::new();
    for submission in submissions {
        tell(format!("experiment {}", submission.name()));
        if let Err(error) = submission.wait().map_err(Into::into).and_then(present) {
            tell(format!("error: {error}"));
            failed.push(submission.name());
        }
    }
    if !failed.is_empty() {
        bail!(
            "{} of {} experiments failed: {}",
            failed.len(),
            submissions.len(),
            failed.join(", ")
        );
    }
    Ok(())
}

pub fn cancel(submitted: &Submitted) -> Result<()> {
    let submissions = find(submitted)?;
    if submitted.experiments.is_empty() && submissions.len() > 1 {
        let names: Vec<_> = submissions.iter().map(Submission::name).collect();
        bail!("name the experiments to cancel, out of {}", names.join(", "));
    }
    for submission in submissions {
        let done = if submission.cancel()? { "cancelled" } else { "nothing is in the queue" };
        show(format!("{}: {done}", submission.name()));
    }
    Ok(())
}
