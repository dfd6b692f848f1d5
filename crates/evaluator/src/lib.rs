//! ROC, CMC, geodesic error and bootstrap intervals.
