//! The SHREC'10 correspondence benchmark's folder layout.
