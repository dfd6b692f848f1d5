//! Covariances and descriptor learners.
