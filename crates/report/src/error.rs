/// A failure to make or read a table or picture. Each message is complete, cause included.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// The table cannot be written as Parquet, as when two columns share a name.
    #[error("cannot write Parquet: {0}")]
    WriteParquet(String),
    /// The bytes are not a Parquet table of text, numbers and flags.
    #[error("cannot read Parquet: {0}")]
    ReadParquet(String),
    /// The picture is too large, or a shape in it is inconsistent.
    #[error("cannot draw the picture: {0}")]
    Draw(String),
}
