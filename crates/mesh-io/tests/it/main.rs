//! Each test makes its own small file.

mod encodings;
mod folders;
mod geometry;
mod indices;
mod mat;
mod mat_writer;
mod obj;
mod off;
mod ply;
mod round_trips;
mod stl;
mod support;
