//! Readers and writers for mesh and index files.
