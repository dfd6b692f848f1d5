//! Reference points and positive and negative pairs.
