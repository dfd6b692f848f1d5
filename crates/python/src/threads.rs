//! Runs a call on threads of its own, while Python's thread waits for it or for Ctrl-C.
//!
//! rayon's global pool is never started: a forked child would inherit it without its threads.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use interrupt::Flag;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How often the waiting thread lets Python handle signals.
const POLL: Duration = Duration::from_millis(50);

/// That of a main thread, on which the command line does the same work.
const STACK_BYTES: usize = 8 << 20;

/// 0 leaves the number to rayon.
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// Sets the number of threads of later calls, and returns the earlier setting.
#[pyfunction]
pub fn set_threads(count: usize) -> usize {
    THREADS.swap(count, Ordering::Relaxed)
}

/// The result of `work`, for which it waits without the GIL.
///
/// If a signal handler raises, that error is returned at once. The work, which owns all that it
/// reads, then ends by itself at its next [`interrupt::point`].
pub fn compute<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let flag = Flag::default();
    let watched = flag.clone();
    // Nothing is sent: the channel closes when the worker ends, however it ends.
    let (alive, ended) = mpsc::channel::<()>();
    let worker = thread::Builder::new().spawn(move || {
        let _alive = alive;
        on_new_pool(&watched, work)
    })?;
    py.detach(move || {
        while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            // There is no interpreter to ask while a daemon thread outlives it.
            if let Some(Err(signal)) = Python::try_attach(|py| py.check_signals()) {
                flag.raise();
                return Err(signal);
            }
        }
        worker.join().unwrap_or_else(|panic| Err(internal_error(&*panic)))
    })
}

/// The pool's threads have ended when this returns.
fn on_new_pool<T: Send>(flag: &Flag, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let serve = |thread: rayon::ThreadBuilder| {
        flag.watch();
        thread.run();
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(THREADS.load(Ordering::Relaxed))
        .stack_size(STACK_BYTES)
        .build_scoped(serve, |pool| pool.install(work))
        .map_err(|error| {
            PyRuntimeError::new_err(format!("cannot start threads: {error}; see set_threads"))
        })?
}

fn internal_error(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!("internal error in specdesc ({cause}); please report it"))
}
