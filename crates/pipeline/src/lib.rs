//! Experiment files, plans and cached stages.
