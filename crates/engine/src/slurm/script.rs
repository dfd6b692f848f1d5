//! A job's script and its arguments for `sbatch`.
//!
//! Options go on the command line: `#SBATCH` lines have quoting rules of their own, and yield to
//! the environment.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::folder::{Folder, Job, REPORT};
use super::settings::Settings;
use crate::error::{Error, Result};

static OWN_PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Names the command that started this process, where its executable is only an interpreter.
/// Jobs then run that command, unless the settings name another.
#[doc(hidden)]
pub fn set_own_program(path: PathBuf) {
    OWN_PROGRAM.get_or_init(|| path);
}

/// `text` as one word of a POSIX shell.
pub(super) fn quoted(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-=:%,".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    // sbatch rejects a script with a carriage return before a line feed.
    format!("'{}'", text.replace('\'', r"'\''").replace('\r', "\r''"))
}

fn text_of(path: &Path) -> Result<&str> {
    path.to_str().ok_or_else(|| Error::at(path)("the path is not UTF-8"))
}

pub(super) struct Script {
    pub text: String,
    options: Vec<String>,
    path: String,
}

impl Script {
    /// `arrays` tells whether the site has job arrays.
    pub fn new(job: &Job, folder: &Folder, settings: &Settings, arrays: bool) -> Result<Self> {
        let is_array = arrays && job.name != REPORT;
        let (variable, pattern) =
            if is_array { ("\"$SLURM_ARRAY_TASK_ID\"", "%a") } else { ("0", "0") };
        let logs = folder.logs().join(&job.name);
        let logs = text_of(&logs)?;
        // A backslash anywhere turns off sbatch's patterns, so the script opens such a log itself.
        let (output, redirection) = match logs.contains('\\') {
            true => ("/dev/null".to_owned(), format!(" >>{}-{variable}.log 2>&1", quoted(logs))),
            false => (format!("{}-{pattern}.log", logs.replace('%', "%%")), String::new()),
        };
        let program = settings.program.as_ref().or(OWN_PROGRAM.get());
        let program = program.cloned().map_or_else(std::env::current_exe, Ok);
        let program = program.map_err(|error| {
            Error::new(format!("cannot find this program's path ({error}); set `program`"))
        })?;
        let text = format!(
            "#!/bin/sh\nexec {} --threads {} slurm-task {} {} {variable}{redirection}\n",
            quoted(text_of(&program)?),
            settings.cpus,
            quoted(text_of(&folder.0)?),
            job.name,
        );

        let throttle = settings.max_running.map_or(String::new(), |most| format!("%{most}"));
        let optional = [
            is_array.then(|| format!("--array=0-{}{throttle}", job.tasks - 1)),
            settings.memory_argument(job.bytes),
            settings.partition.as_ref().map(|partition| format!("--partition={partition}")),
            settings.account.as_ref().map(|account| format!("--account={account}")),
        ];
        let own = [
            "--parsable".to_owned(),
            format!("--job-name={}", job.queue_name),
            "--ntasks=1".to_owned(),
            format!("--cpus-per-task={}", settings.cpus),
            format!("--time={}", settings.time.minutes),
            format!("--chdir={}", text_of(&folder.0)?),
            format!("--output={output}"),
            "--open-mode=append".to_owned(),
        ];
        // The user's go first: one that lacks its value then swallows `--parsable`, not the script.
        let options = settings.options.iter().cloned().chain(own);
        Ok(Self {
            text,
            options: options.chain(optional.into_iter().flatten()).collect(),
            path: text_of(&folder.script(&job.name))?.to_owned(),
        })
    }

    /// The arguments that start it once the jobs `after` have ended, in whatever way: a failure
    /// then leaves nothing pending, and costs only the stages that depend on it.
    pub fn arguments(&self, after: &[String]) -> Vec<String> {
        let dependency =
            (!after.is_empty()).then(|| format!("--dependency=afterany:{}", after.join(":")));
        self.options.iter().cloned().chain(dependency).chain([self.path.clone()]).collect()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_back_what_was_quoted() {
        for text in ["", "plain/path", "a b", "it's \"so\"", "$HOME `id` \\ %j *", "a\r\nb", "~"] {
            let script = format!("printf %s {}", quoted(text));
            let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
            assert_eq!(output.stdout, text.as_bytes());
            assert!(!script.contains("\r\n"));
        }
    }
}
