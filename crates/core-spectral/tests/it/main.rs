//! Tests of the public interface.

mod awkward;
mod local;
mod spectra;
mod support;
