//! Rules between keys, and limits that keep a run within memory.

use synthetic::Species;

use super::{Config, Mistake, SamplerConfig, SpectrumConfig, SplitConfig};

/// Even on one shape, these and their distances take about 3 GB.
const MOST_TRIPLETS: usize = 100_000_000;

pub(super) fn check(config: &Config) -> Result<(), Mistake> {
    Mistake::unless_within("repeats", config.repeats, 1..=1000)?;
    spectrum(&config.spectrum).map_err(|mistake| mistake.under(&["spectrum"]))?;
    sampler(&config.sampler).map_err(|mistake| mistake.under(&["sampler"]))?;
    split(&config.split, config).map_err(|mistake| mistake.under(&["split"]))?;
    let evaluation = &config.evaluation;
    sample(
        evaluation.triplets,
        evaluation.references,
        evaluation.positive_radius.get(),
        evaluation.negative_radius.get(),
    )
    .and_then(|()| Mistake::unless_within("queries", evaluation.queries, 1..=100_000))
    .map_err(|mistake| mistake.under(&["evaluation"]))?;
    for (name, set) in &config.sets {
        if !config.datasets.contains_key(&set.dataset) {
            return Err(Mistake::unknown(
                &["sets", name, "dataset"],
                "dataset",
                &set.dataset,
                config.datasets.keys(),
            ));
        }
        Mistake::unless_within("subdivide", set.subdivide, 0..=3)
            .map_err(|mistake| mistake.under(&["sets", name]))?;
    }
    for (name, dataset) in &config.datasets {
        for (class, figure) in &dataset.figures {
            parse_figure(figure)
                .map_err(|mistake| mistake.under(&["datasets", name, "figures", class]))?;
        }
        for figure in dataset.negative_figures.iter() {
            parse_figure(figure)
                .map_err(|mistake| mistake.under(&["datasets", name, "negative_figures"]))?;
        }
    }
    for (key, gallery) in [
        ("distance_maps", &config.report.distance_maps),
        ("transformations", &config.report.transformations),
    ] {
        if let Some(name) =
            gallery.descriptors.iter().find(|&name| !config.descriptors.contains_key(name))
        {
            return Err(Mistake::unknown(
                &["report", key, "descriptors"],
                "descriptor",
                name,
                config.descriptors.keys(),
            ));
        }
        if gallery.direction.iter().any(|x| !x.is_finite()) {
            return Err(Mistake::new(&["report", key, "direction"], "needs three finite numbers"));
        }
    }
    Ok(())
}

/// `species` or `species:variant`.
pub(crate) fn parse_figure(text: &str) -> Result<(Species, u32), Mistake> {
    let (name, variant) = text.split_once(':').unwrap_or((text, "0"));
    let species = name.parse().map_err(|_| {
        Mistake::unknown(&[], "figure", name, Species::ALL.iter().map(|s| s.name()))
    })?;
    Ok((
        species,
        variant.parse().map_err(|_| {
            Mistake::new(&[], format!("`{text}` should look like human or human:2"))
        })?,
    ))
}

pub(super) fn spectrum(spectrum: &SpectrumConfig) -> Result<(), Mistake> {
    Mistake::unless_within("eigenpairs", spectrum.eigenpairs, 3..=20_000)
}

pub(super) fn sampler(sampler: &SamplerConfig) -> Result<(), Mistake> {
    if sampler.near_negatives.get() > 0.0 && sampler.near_radius <= sampler.negative_radius {
        return Err(Mistake::new(&["near_radius"], "must exceed negative_radius"));
    }
    sample(
        sampler.triplets,
        sampler.references,
        sampler.positive_radius.get(),
        sampler.negative_radius.get(),
    )
}

fn sample(
    triplets: usize,
    references: usize,
    positive_radius: f64,
    negative_radius: f64,
) -> Result<(), Mistake> {
    Mistake::unless_within("triplets", triplets, 1..=MOST_TRIPLETS)?;
    Mistake::unless_within("references", references, 1..=1_000_000)?;
    if positive_radius > negative_radius {
        let message = format!(
            "{positive_radius} exceeds negative_radius, {negative_radius}, so a pair could be both"
        );
        return Err(Mistake::new(&["positive_radius"], message));
    }
    Ok(())
}

pub(super) fn split(split: &SplitConfig, config: &Config) -> Result<(), Mistake> {
    let SplitConfig { train, train_negatives, validation, test, test_negatives, .. } = split;
    for (key, names) in [
        ("train", train),
        ("train_negatives", train_negatives),
        ("validation", validation),
        ("test", test),
        ("test_negatives", test_negatives),
    ] {
        if let Some(name) = names.iter().find(|&name| !config.sets.contains_key(name)) {
            return Err(Mistake::unknown(&[key], "set", name, config.sets.keys()));
        }
    }
    if test.is_empty() {
        return Err(Mistake::new(
            &["test"],
            "is missing; name at least one of the `[sets.NAME]` to test on",
        ));
    }
    Ok(())
}
