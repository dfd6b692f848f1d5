//! Conditioning, checked against closed forms and invariances.

mod awkward;
mod delaunay;
mod denoise;
mod holes;
mod invariance;
mod measures;
mod refine;
mod shapes;
