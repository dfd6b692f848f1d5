//! Sizes and ages as people type and read them.

use std::time::Duration;

/// A number followed by one of `units`, as a multiple of the base unit.
fn scaled(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let factor = units.iter().find(|(name, _)| *name == unit)?.1;
    number.trim().parse::<f64>().ok().filter(|&number| number >= 0.0).map(|number| number * factor)
}

/// `500M`, `20G` or `1.5TB`, in powers of 1000; `GiB` and its kin are powers of 1024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let step: f64 = if text.to_lowercase().ends_with("ib") { 1024.0 } else { 1000.0 };
    let units =
        [("", 1.0), ("k", step), ("m", step.powi(2)), ("g", step.powi(3)), ("t", step.powi(4))];
    let bytes = scaled(text.trim_end_matches(['b', 'B']).trim_end_matches(['i', 'I']), &units);
    bytes.map(|bytes| bytes as u64).ok_or_else(|| "expected a size such as 500M or 20G".to_owned())
}

/// `90s`, `45m`, `12h`, `30d` or `2w`.
pub fn parse_age(text: &str) -> Result<Duration, String> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0), ("w", 604_800.0)];
    let age = scaled(text, &units).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    age.ok_or_else(|| "expected an age such as 12h or 30d".to_owned())
}

pub fn size(bytes: u64) -> String {
    let units = [("GB", 1e9), ("MB", 1e6), ("kB", 1e3)];
    let unit = units.into_iter().find(|&(_, factor)| bytes as f64 >= factor);
    unit.map_or_else(
        || format!("{bytes} B"),
        |(name, factor)| format!("{:.1} {name}", bytes as f64 / factor),
    )
}

pub fn age(duration: Duration) -> String {
    let units = [("d", 86_400), ("h", 3600), ("min", 60)];
    let (name, seconds) =
        units.into_iter().find(|&(_, seconds)| duration.as_secs() >= seconds).unwrap_or(("s", 1));
    format!("{} {name} ago", duration.as_secs() / seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_ages_read_as_they_are_written() {
        assert_eq!(
            ["20G", "1.5 GB", "2KiB", "7"].map(|text| parse_size(text).unwrap()),
            [20_000_000_000, 1_500_000_000, 2048, 7]
        );
        assert_eq!(parse_age("1.5h"), Ok(Duration::from_secs(5400)));
        for wrong in ["", "G", "-1G", "1,5G", "nan", "3 parsecs"] {
            assert!(parse_size(wrong).is_err() && parse_age(wrong).is_err(), "{wrong}");
        }
        assert!(parse_age("30").is_err(), "an age without a unit is ambiguous");
    }
}
