//! Meshes, surfaces and geodesics against closed forms and brute force.

mod geodesics;
mod surface;
