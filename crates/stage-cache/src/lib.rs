//! A content-addressed store with checksums.
