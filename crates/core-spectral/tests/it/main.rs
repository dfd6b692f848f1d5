//! Tests of the public interface.

mod awkward;
mod local;
mod packing;
mod spectra;
mod support;
