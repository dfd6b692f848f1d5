//! Reference points and positive and negative pairs.
//!
//! Every distance is geodesic, measured on a class's [`NullShape`] as a fraction of its diameter.
//! A point of a transformed shape is put there by its [`Placement`], and a point's mirror image
//! counts as the point itself. Samples are vertex indices, never vectors.

mod fraction;
mod matches;
mod null_shape;
mod placement;
mod queries;
mod random;
mod triplets;

pub use fraction::Fraction;
pub use matches::Matches;
pub use null_shape::NullShape;
pub use placement::{Placement, Preimages};
pub use queries::{DistanceFields, Queries};
pub use random::AreaTable;
pub use triplets::{Purpose, SampleError, TripletPlan, Triplets};
