//! A content-addressed store that several processes and hosts can share.
//!
//! There are no locks. An entry is written under a unique name and renamed into place, and carries
//! checksums, so a reader gets the whole entry, or learns that it is missing or damaged.
//!
//! ```
//! use stage_cache::{Key, Lookup, Recipe, Store};
//!
//! let folder = tempfile::tempdir()?;
//! let store = Store::open(folder.path())?;
//! let key = Key::of(b"everything that the result depends on");
//! store.put("spectrum", key, &Recipe::default(), &[b"the ", b"result"])?;
//! assert_eq!(store.get("spectrum", key)?, Lookup::Hit(b"the result".to_vec()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
mod error;
mod file_hashes;
mod format;
mod key;
mod layout;
mod maintenance;
mod store;

pub use atomic::write_atomically;
pub use error::CacheError;
pub use file_hashes::FileHashes;
pub use format::Recipe;
pub use key::{Key, ParseKeyError};
pub use maintenance::{Collection, Damage, Entry, Limits};
pub use store::{Lookup, Store};
