//! Generated figures and the benchmark transformations.
