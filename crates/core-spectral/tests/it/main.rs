//! Tests of the public interface.

mod awkward;
mod local;
mod matrices;
mod packing;
mod spectra;
mod support;
