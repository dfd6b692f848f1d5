//! The network's layers.
//!
//! Its trunk uses no orientation, so a mirror leaves it unchanged. Handedness enters once, at the
//! end, through cross products of gradients. The outputs are therefore exactly even or exactly odd.

use std::borrow::Cow;

use core_spectral::Features;
use rand::Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use shell::{Matrix, Shell};

use crate::bulges;
use crate::domain::{Domain, KERNELS};
use crate::tape::{Spares, Tape, Var};

/// Gradients are measured over this length, at unit area.
const GRADIENT_LENGTH: f32 = 0.1;

/// The number of outputs that change sign under a mirror.
const ODD: usize = 4;

/// The sizes of a network.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Architecture {
    /// How many times it filters and mixes its channels.
    pub blocks: usize,
    /// The number of channels.
    pub width: usize,
    /// The number of outputs, the four odd ones included.
    pub dimensions: usize,
}

/// Filters each channel, and forms two sets of fields from the results, whose gradients are compared.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Filters<T> {
    /// For each kernel, its weight in each channel's filter.
    responses: T,
    fields: [T; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Block<T> {
    filters: Filters<T>,
    /// From the channels, the filtered channels, the cosines and the flatnesses to the hidden layer.
    hidden: [T; 4],
    bias: T,
    back: T,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct OddHead<T> {
    filters: Filters<T>,
    gate: [T; 2],
    direct: T,
    smoothed: T,
    responses: T,
}

/// Every matrix of a network, or something for each of them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Weights<T> {
    /// A matrix and a bias, as are `even` and the gate.
    pub first: [T; 2],
    blocks: Vec<Block<T>>,
    even: [T; 2],
    odd: OddHead<T>,
}

/// What a matrix does, which decides how it starts and how it is trained.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// Mixes channels. It starts at random, keeping the size of its input times this gain.
    Mixing(f32),
    Bias,
    Responses,
}

/// The role and the size of a matrix.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Blank {
    pub role: Role,
    rows: usize,
    columns: usize,
}

impl<T> Filters<T> {
    fn map<'a, U>(&'a self, change: &mut impl FnMut(&'a T) -> U) -> Filters<U> {
        Filters { responses: change(&self.responses), fields: self.fields.each_ref().map(change) }
    }
}

impl<T> Weights<T> {
    /// Visits the matrices in one fixed order.
    pub(crate) fn map<'a, U>(&'a self, mut change: impl FnMut(&'a T) -> U) -> Weights<U> {
        let change = &mut change;
        let first = self.first.each_ref().map(&mut *change);
        let block = |block: &'a Block<T>| Block {
            filters: block.filters.map(change),
            hidden: block.hidden.each_ref().map(&mut *change),
            bias: change(&block.bias),
            back: change(&block.back),
        };
        Weights {
            first,
            blocks: self.blocks.iter().map(block).collect(),
            even: self.even.each_ref().map(&mut *change),
            odd: OddHead {
                filters: self.odd.filters.map(change),
                gate: self.odd.gate.each_ref().map(&mut *change),
                direct: change(&self.odd.direct),
                smoothed: change(&self.odd.smoothed),
                responses: change(&self.odd.responses),
            },
        }
    }

    /// The matrices in that order.
    pub(crate) fn flat(&self) -> Vec<&T> {
        let mut all = Vec::new();
        self.map(|matrix| all.push(matrix));
        all
    }

    /// The same network with other `matrices`, given in that order.
    pub(crate) fn with<U>(&self, matrices: impl IntoIterator<Item = U>) -> Weights<U> {
        let mut matrices = matrices.into_iter();
        self.map(|_| matrices.next().expect("there is one for each matrix"))
    }
}

impl Architecture {
    pub(crate) fn blanks(self, inputs: usize) -> Weights<Blank> {
        let Self { blocks, width, dimensions } = self;
        let (fields, hidden, even) = (width.div_ceil(2), 3 * width / 2, dimensions - ODD);
        let mixing = |rows, columns, gain| Blank { role: Role::Mixing(gain), rows, columns };
        let bias = |columns| Blank { role: Role::Bias, rows: 1, columns };
        let responses = |columns| Blank { role: Role::Responses, rows: KERNELS.len(), columns };
        let filters =
            Filters { responses: responses(width), fields: [mixing(width, fields, 1.0); 2] };
        let block = Block {
            filters: filters.clone(),
            hidden: [width, width, fields, fields].map(|rows| mixing(rows, hidden, 0.7)),
            bias: bias(hidden),
            back: mixing(hidden, width, 0.4),
        };
        Weights {
            first: [mixing(inputs, width, 1.0), bias(width)],
            blocks: vec![block; blocks],
            even: [mixing(width, even, 1.0), bias(even)],
            odd: OddHead {
                filters,
                gate: [mixing(width, fields, 1.0), bias(fields)],
                direct: mixing(fields, ODD, 0.2),
                smoothed: mixing(fields, ODD, 1.0),
                responses: responses(ODD),
            },
        }
    }
}

impl Blank {
    pub(crate) fn filled(&self, random: &mut impl Rng) -> Features {
        let Self { role, rows, columns } = *self;
        let value = |index: usize| match role {
            Role::Mixing(gain) => {
                gain / (rows as f32).sqrt() * random.sample::<f32, _>(StandardNormal)
            }
            Role::Bias => 0.0,
            // Each channel starts as one heat kernel, the sharpest first.
            Role::Responses => f32::from(rows - 1 - index / columns == index % columns % rows),
        };
        Features::new(columns, (0..rows * columns).map(value).collect())
    }
}

/// A [`Domain`] on a tape.
struct Operators {
    kernels: Var,
    modes: Var,
    /// The eigenfunctions times the areas.
    projector: Var,
    gradients: [Var; 2],
}

/// The gradients of some fields, and `1 / √(1 + ‖∇f‖²)` of each.
struct Slopes {
    gradient: [Var; 2],
    flatness: Var,
}

impl Operators {
    fn new(tape: &mut Tape<'_>, domain: Domain) -> Self {
        let Domain { kernels, areas, modes, gradients } = domain;
        let projector = modes.clone().weighted(&areas);
        let lengths = vec![GRADIENT_LENGTH; areas.len()];
        let mut constant = |matrix| tape.constant(Cow::Owned(matrix));
        Self {
            kernels: constant(kernels),
            modes: constant(modes),
            projector: constant(projector),
            gradients: gradients.map(|part| constant(part.weighted(&lengths))),
        }
    }

    /// The coefficients of `channels`, each after its own filter.
    fn filter(&self, tape: &mut Tape<'_>, channels: Var, responses: Var) -> Var {
        let coefficients = tape.projection(self.projector, channels);
        let responses = tape.product(self.kernels, responses);
        tape.times(coefficients, responses)
    }

    fn slopes(&self, tape: &mut Tape<'_>, coefficients: Var, fields: Var) -> Slopes {
        let fields = tape.product(coefficients, fields);
        let [x, y] = self.gradients.map(|part| tape.product(part, fields));
        let square = tape.products(vec![(1.0, x, x), (1.0, y, y)]);
        Slopes { gradient: [x, y], flatness: tape.damping(square) }
    }
}

impl Slopes {
    /// `product` over both lengths, which makes it a damped cosine or sine.
    fn relative(&self, tape: &mut Tape<'_>, other: &Self, product: Vec<(f32, Var, Var)>) -> Var {
        let (product, scale) = (tape.products(product), tape.times(self.flatness, other.flatness));
        tape.times(product, scale)
    }

    fn cosines(&self, tape: &mut Tape<'_>, other: &Self) -> Var {
        let ([ux, uy], [vx, vy]) = (self.gradient, other.gradient);
        self.relative(tape, other, vec![(1.0, ux, vx), (1.0, uy, vy)])
    }

    fn sines(&self, tape: &mut Tape<'_>, other: &Self) -> Var {
        let ([ux, uy], [vx, vy]) = (self.gradient, other.gradient);
        self.relative(tape, other, vec![(1.0, ux, vy), (-1.0, uy, vx)])
    }
}

/// Whether a pass will be differentiated.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    Training,
    Describing,
}

impl Weights<Var> {
    /// The even outputs, of unit length, and the odd ones, of less.
    pub(crate) fn forward(
        &self,
        tape: &mut Tape<'_>,
        inputs: Features,
        domain: Domain,
        pass: Pass,
    ) -> [Var; 2] {
        let on = Operators::new(tape, domain);
        let affine = |tape: &mut Tape<'_>, x, [matrix, bias]: [Var; 2]| {
            tape.affine(vec![[x, matrix]], Some(bias), false)
        };
        let inputs = tape.constant(Cow::Owned(inputs));
        let mut channels = affine(tape, inputs, self.first);
        for Block { filters, hidden, bias, back } in &self.blocks {
            interrupt::point();
            let coefficients = on.filter(tape, channels, filters.responses);
            let [u, v] = filters.fields.map(|fields| on.slopes(tape, coefficients, fields));
            let seen =
                [channels, tape.product(on.modes, coefficients), u.cosines(tape, &v), u.flatness];
            let terms = seen.into_iter().zip(*hidden).map(<[Var; 2]>::from).collect();
            let hidden = tape.affine(terms, Some(*bias), true);
            let change = tape.product(hidden, *back);
            channels = tape.sum(channels, change);
            if pass == Pass::Describing {
                tape.forget(Some(channels));
            }
        }
        let even = affine(tape, channels, self.even);

        let OddHead { filters, gate, direct, smoothed, responses } = &self.odd;
        let coefficients = on.filter(tape, channels, filters.responses);
        let [u, v] = filters.fields.map(|fields| on.slopes(tape, coefficients, fields));
        let (sines, gate) = (u.sines(tape, &v), affine(tape, channels, *gate));
        let votes = tape.times(sines, gate);
        let pooled = tape.product(votes, *smoothed);
        let pooled = on.filter(tape, pooled, *responses);
        let odd = tape.affine(vec![[votes, *direct], [on.modes, pooled]], None, false);
        [tape.unit_rows(even, 1e-12), tape.unit_rows(odd, 1.0)]
    }
}

/// A trained network.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Network {
    pub(crate) architecture: Architecture,
    /// The greatest length of the odd outputs. The even ones have length 1.
    pub(crate) handedness: f32,
    pub(crate) weights: Weights<Features>,
}

impl Network {
    /// The number of outputs, at the end of a row, that a mirror negates. It changes no other.
    pub const ODD: usize = ODD;

    /// The greatest length of the odd outputs.
    pub fn handedness(&self) -> f32 {
        self.handedness
    }

    /// The same network, with odd outputs of at most this length.
    pub fn with_handedness(self, handedness: f32) -> Self {
        Self { handedness, ..self }
    }

    /// The length of the output, if the network is whole and takes `spectral` inputs.
    pub fn outputs(&self, spectral: usize) -> Option<usize> {
        let Architecture { blocks, width, dimensions } = self.architecture;
        let is_sane = blocks == self.weights.blocks.len()
            && (1..=4096).contains(&width)
            && (ODD + 1..=4096).contains(&dimensions)
            && self.handedness > 0.0;
        let blanks = is_sane.then(|| self.architecture.blanks(spectral + bulges::COUNT))?;
        let fits = |(blank, matrix): (&Blank, &Features)| {
            matrix.dimensions() == blank.columns
                && matrix.values().len() == blank.rows * blank.columns
        };
        blanks.flat().into_iter().zip(self.weights.flat()).all(fits).then_some(dimensions)
    }

    /// The outputs at every vertex of `shell`, which has the `spectral` inputs.
    pub fn apply(&self, spectral: &Features, shell: &Shell) -> Features {
        let vertices = Vec::from_iter(0..shell.vertex_count() as u32);
        let domain = Domain::new(shell, &vertices, shell.areas.clone());
        let inputs = spectral.beside(&bulges::measure(shell));
        let mut tape = Tape::new(Spares::default());
        let weights = self.weights.map(|matrix| tape.parameter(matrix));
        let [even, odd] = weights.forward(&mut tape, inputs, domain, Pass::Describing);
        let odd = tape.value(odd).clone().weighted(&vec![self.handedness; vertices.len()]);
        tape.value(even).beside(&odd)
    }
}
