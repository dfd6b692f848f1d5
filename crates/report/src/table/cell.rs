use std::fmt;

/// One value of a [`Table`](crate::Table).
///
/// It displays in full precision, and `Null` as nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    /// No value.
    #[default]
    Null,
    /// Text, which is escaped for each format.
    Text(String),
    /// A whole number.
    Integer(i64),
    /// A real number.
    Number(f64),
    /// True or false.
    Flag(bool),
}

impl Cell {
    /// The value of an `Integer` or a `Number`.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(value) => Some(value as f64),
            Self::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The value of a `Text`.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => formatter.pad(""),
            Self::Text(text) => text.fmt(formatter),
            Self::Integer(value) => value.fmt(formatter),
            Self::Number(value) if *value != 0.0 && !(1e-5..1e16).contains(&value.abs()) => {
                fmt::LowerExp::fmt(value, formatter)
            }
            Self::Number(value) => value.fmt(formatter),
            Self::Flag(value) => value.fmt(formatter),
        }
    }
}

macro_rules! convert {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Cell {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

convert!(&str => Text, &String => Text, String => Text, f64 => Number, bool => Flag);
convert!(i64 => Integer, i32 => Integer, u32 => Integer);

impl From<u64> for Cell {
    fn from(value: u64) -> Self {
        // A seed can exceed `i64`, and a float would round it.
        i64::try_from(value).map_or_else(|_| Self::Text(value.to_string()), Self::Integer)
    }
}

impl From<usize> for Cell {
    fn from(value: usize) -> Self {
        (value as u64).into()
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
