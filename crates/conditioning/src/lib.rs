//! Denoising, hole filling and intrinsic Delaunay triangulation.
