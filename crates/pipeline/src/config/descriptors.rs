//! The `[descriptors.NAME]` sections.

use core_spectral::Warp;
use descriptor::Step;
use learner::Weighting;
use sampler::Fraction;
use serde::{Deserialize, Serialize};
use toml::Table;

use super::{
    Config, Mistake, SamplerConfig, SpectrumConfig, SplitConfig, checks, extract, table_of,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Hks,
    Wks,
    SiHks,
    Gps,
    ClosedForm,
    Lda,
    Network,
    Model,
}

impl Kind {
    /// Whether descriptors of this kind read `key`.
    fn reads(self, key: &str) -> bool {
        use Kind::*;
        match key {
            "kind" | "label" | "like" => true,
            "model" => self == Model,
            "dimensions" | "spectrum" => self != Model,
            "split" | "nu_max_percentile" => !matches!(self, Model | Gps),
            "width" | "margin" => self == Wks,
            "transform" | "log_floor" => matches!(self, Hks | Wks | ClosedForm | Lda | Network),
            "sampler" | "basis" | "basis_size" | "unit_sum" => self.is_learned(),
            "alpha" | "alphas" | "weighting" => self == ClosedForm,
            "ridge" | "smoothness" => matches!(self, ClosedForm | Lda),
            _ => self == Network,
        }
    }

    pub fn is_learned(self) -> bool {
        matches!(self, Self::ClosedForm | Self::Lda | Self::Network)
    }
}

/// What is done to the filters' output.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Transform {
    None,
    Log,
    UnitLength,
}

/// Which end of the ROC a chosen `α` serves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Goal {
    /// The fewest false negatives at 1% false positives.
    Sensitive,
    /// The fewest false positives at 1% false negatives.
    Specific,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number from 0 to 1, \"sensitive\" or \"specific\"")]
pub(crate) enum Alpha {
    Fixed(Fraction),
    Chosen(Goal),
}

/// The keys of every kind, with their defaults.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    kind: Option<Kind>,
    label: Option<String>,
    like: Option<String>,
    spectrum: Table,
    sampler: Table,
    split: Table,
    pub model: String,
    pub dimensions: usize,
    pub nu_max_percentile: f64,
    pub width: f64,
    pub margin: f64,
    pub transform: Transform,
    pub log_floor: f64,
    pub basis: Warp,
    pub basis_size: usize,
    pub unit_sum: bool,
    pub alpha: Alpha,
    pub alphas: Vec<Fraction>,
    pub weighting: Weighting,
    pub ridge: f64,
    pub smoothness: f64,
    pub curvature: bool,
    pub slopes: bool,
    pub hidden: Vec<usize>,
    pub steps: usize,
    pub batch: usize,
    pub matches: usize,
    pub by_vertex: Fraction,
    pub local: Fraction,
    pub frequency_jitter: Fraction,
    pub match_radius: Fraction,
    pub learning_rate: f64,
    pub weight_decay: f64,
    pub verification: f64,
    pub salience: f64,
    pub salience_reach: f64,
    pub threshold: f64,
}

const ALPHAS: [f64; 22] = [
    0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.07, 0.09, 0.12, 0.15, 0.2, 0.25, 0.3,
    0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9,
];

impl Default for Settings {
    fn default() -> Self {
        Self {
            kind: None,
            label: None,
            like: None,
            spectrum: Table::new(),
            sampler: Table::new(),
            split: Table::new(),
            model: "best".to_owned(),
            dimensions: 12,
            nu_max_percentile: 95.0,
            width: 7.0,
            margin: 2.0,
            transform: Transform::None,
            log_floor: 0.01,
            basis: Warp::Linear,
            basis_size: 150,
            unit_sum: false,
            alpha: Alpha::Chosen(Goal::Sensitive),
            alphas: ALPHAS.map(Fraction::of).to_vec(),
            weighting: Weighting::Equal,
            ridge: 0.0,
            smoothness: 0.0,
            curvature: false,
            slopes: false,
            hidden: vec![128, 128],
            steps: 4000,
            batch: 512,
            matches: 2048,
            by_vertex: Fraction::of(0.0),
            local: Fraction::of(0.0),
            frequency_jitter: Fraction::of(0.0),
            match_radius: Fraction::of(0.01),
            learning_rate: 0.003,
            weight_decay: 0.05,
            verification: 1.0,
            salience: 0.0,
            salience_reach: 2.0,
            threshold: 8.0,
        }
    }
}

/// A descriptor with everything that it inherits filled in.
#[derive(Debug, Clone)]
pub(crate) struct Descriptor {
    pub name: String,
    pub label: String,
    pub kind: Kind,
    pub settings: Settings,
    pub spectrum: SpectrumConfig,
    pub sampler: SamplerConfig,
    pub split: SplitConfig,
}

impl Descriptor {
    /// The steps that append local geometry to its geometry vector.
    pub fn local_steps(&self) -> impl Iterator<Item = Step> {
        [(self.settings.curvature, Step::Curvature), (self.settings.slopes, Step::Slopes)]
            .into_iter()
            .filter_map(|(read, step)| (read && self.kind == Kind::Network).then_some(step))
    }

    pub fn reads_local_geometry(&self) -> bool {
        self.local_steps().next().is_some()
    }
}

/// Checks every descriptor and returns those to evaluate.
pub(super) fn resolve(config: &Config) -> Result<Vec<Descriptor>, Mistake> {
    for (name, table) in &config.descriptors {
        extract::<Settings>([table], &["descriptors", name])?;
    }
    let one = |name: &String| {
        resolve_one(name, config).map_err(|mistake| mistake.under(&["descriptors", name]))
    };
    let all: Vec<Descriptor> = config.descriptors.keys().map(one).collect::<Result<_, _>>()?;
    if all.is_empty() {
        return Err(Mistake::new(
            &["descriptors"],
            "none is defined; add [descriptors.NAME] with a `kind`",
        ));
    }
    let mut chosen: Vec<Descriptor> = Vec::new();
    for name in if config.evaluate.is_empty() {
        config.descriptors.keys().collect()
    } else {
        Vec::from_iter(&*config.evaluate)
    } {
        let found = all.iter().find(|descriptor| descriptor.name == *name);
        let found = found.ok_or_else(|| {
            Mistake::unknown(&["evaluate"], "descriptor", name, config.descriptors.keys())
        })?;
        if chosen.iter().any(|earlier| earlier.name == *name) {
            return Err(Mistake::new(&["evaluate"], format!("`{name}` is listed twice")));
        }
        if found.split.train.is_empty() && found.kind.reads("split") {
            let message = format!(
                "is missing, but `{name}` needs training shapes, if only for its range of frequencies"
            );
            return Err(Mistake::new(&["split", "train"], message));
        }
        chosen.push(found.clone());
    }
    Ok(chosen)
}

fn resolve_one(name: &str, config: &Config) -> Result<Descriptor, Mistake> {
    let own = &config.descriptors[name];
    let mut lineage = vec![own];
    while let Some(parent) = lineage[0].get("like").and_then(|parent| parent.as_str()) {
        let unknown =
            || Mistake::unknown(&["like"], "descriptor", parent, config.descriptors.keys());
        lineage.insert(0, config.descriptors.get(parent).ok_or_else(unknown)?);
        if lineage.len() > config.descriptors.len() {
            return Err(Mistake::new(&["like"], "descriptors are like each other in a circle"));
        }
    }
    let settings: Settings = extract(lineage, &[])?;
    let kinds = "hks, wks, si_hks, gps, closed_form, lda, network or model";
    let kind =
        settings.kind.ok_or_else(|| Mistake::new(&["kind"], format!("is missing; use {kinds}")))?;
    if let Some(key) = own.keys().find(|key| !kind.reads(key)) {
        return Err(Mistake::new(
            &[key],
            "this kind of descriptor does not read it; remove it or change `kind`",
        ));
    }
    if let Some(key) =
        settings.split.keys().find(|key| key.starts_with("test") || *key == "leave_one_class_out")
    {
        return Err(Mistake::new(
            &["split", key],
            "all descriptors share one test; set it under [split]",
        ));
    }
    let spectrum = extract([&table_of(&config.spectrum), &settings.spectrum], &["spectrum"])?;
    let sampler = extract([&table_of(&config.sampler), &settings.sampler], &["sampler"])?;
    let split = extract([&table_of(&config.split), &settings.split], &["split"])?;
    checks::spectrum(&spectrum).map_err(|mistake| mistake.under(&["spectrum"]))?;
    checks::sampler(&sampler).map_err(|mistake| mistake.under(&["sampler"]))?;
    checks::split(&split, config).map_err(|mistake| mistake.under(&["split"]))?;
    settings.check(kind)?;
    let label = settings
        .label
        .clone()
        .filter(|_| own.contains_key("label"))
        .unwrap_or_else(|| name.to_owned());
    let descriptor =
        Descriptor { name: name.to_owned(), label, kind, settings, spectrum, sampler, split };
    if descriptor.reads_local_geometry() && !descriptor.spectrum.intrinsic_delaunay {
        let key = if descriptor.settings.curvature { "curvature" } else { "slopes" };
        return Err(Mistake::new(&[key], "needs spectrum.intrinsic_delaunay = true"));
    }
    Ok(descriptor)
}

impl Settings {
    fn check(&self, kind: Kind) -> Result<(), Mistake> {
        for (key, value, range) in [
            ("dimensions", self.dimensions, 1..=1024),
            ("basis_size", self.basis_size, 4..=2048),
            ("steps", self.steps, 1..=10_000_000),
            ("batch", self.batch, 2..=8192),
            ("matches", self.matches, 2..=32_768),
        ] {
            Mistake::unless_within(key, value, range)?;
        }
        for (key, value, range) in [
            ("nu_max_percentile", self.nu_max_percentile, 0.0..=100.0),
            ("width", self.width, 0.01..=1000.0),
            ("margin", self.margin, 0.0..=1000.0),
            ("log_floor", self.log_floor, 1e-9..=1000.0),
            ("ridge", self.ridge, 0.0..=1e6),
            ("smoothness", self.smoothness, 0.0..=1e6),
            ("learning_rate", self.learning_rate, 1e-9..=1.0),
            ("weight_decay", self.weight_decay, 0.0..=100.0),
            ("verification", self.verification, 0.0..=1000.0),
            ("salience", self.salience, 0.0..=1000.0),
            ("salience_reach", self.salience_reach, 0.01..=100.0),
            ("threshold", self.threshold, 0.0..=25.0),
        ] {
            Mistake::unless_within(key, value, range)?;
        }
        self.hidden
            .iter()
            .try_for_each(|&width| Mistake::unless_within("hidden", width, 1..=4096))?;
        if !(1..=1000).contains(&self.alphas.len()) {
            return Err(Mistake::new(&["alphas"], "needs from 1 to 1000 values"));
        }
        if self.hidden.len() > 16 {
            return Err(Mistake::new(&["hidden"], "may list up to 16 layers"));
        }
        if matches!(kind, Kind::ClosedForm | Kind::Lda) && self.dimensions > self.basis_size {
            let message = format!("{} exceeds basis_size, {}", self.dimensions, self.basis_size);
            return Err(Mistake::new(&["dimensions"], message));
        }
        Ok(())
    }
}
