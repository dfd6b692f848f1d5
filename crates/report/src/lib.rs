//! Parquet tables, figures and the HTML page.
