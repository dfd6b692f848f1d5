//! Shape collections with classes, ground truth and symmetry.
