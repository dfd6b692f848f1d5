//! Tests of the public interface.

mod awkward;
mod spectra;
mod support;
