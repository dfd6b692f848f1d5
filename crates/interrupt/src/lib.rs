//! Stops a long computation from another thread, as Ctrl-C in Python must.
//!
//! A caller lets the threads of its pool [watch](Flag::watch) a flag. Long loops call [`point`],
//! which unwinds once that flag is raised. On any other thread it does nothing.
//!
//! ```
//! let flag = interrupt::Flag::default();
//! let watched = flag.clone();
//! let endless = std::thread::spawn(move || {
//!     watched.watch();
//!     loop {
//!         interrupt::point();
//!     }
//! });
//! flag.raise();
//! assert!(endless.join().is_err());
//! ```

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static WATCHED: OnceCell<Flag> = const { OnceCell::new() };
}

/// A request to stop, shared among its clones.
#[derive(Debug, Clone, Default)]
pub struct Flag(Arc<AtomicBool>);

impl Flag {
    /// Makes the calling thread obey this flag for the rest of its life.
    pub fn watch(&self) {
        WATCHED.with(|watched| {
            watched.get_or_init(|| self.clone());
        });
    }

    /// Asks every thread that watches it to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Whether the calling thread has been asked to stop.
pub fn is_raised() -> bool {
    WATCHED.with(|watched| watched.get().is_some_and(|flag| flag.0.load(Ordering::Relaxed)))
}

/// Unwinds, without a message, if the calling thread has been asked to stop.
pub fn point() {
    if is_raised() {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}
