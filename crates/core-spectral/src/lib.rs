//! FEM matrices, the eigensolver and spectral filter banks.
