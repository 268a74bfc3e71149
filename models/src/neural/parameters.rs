//! Where each of the network's matrices stands in its one vector of weights.

use super::cell::GATES;
use serde::Serialize;
use std::ops::Range;

/// The way in which an LSTM reads a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the first token.
    Forward,
    /// From the last.
    Backward,
}

impl Direction {
    /// Both directions.
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// The positions below `length`, in the order read.
    pub fn positions(self, length: usize) -> impl DoubleEndedIterator<Item = usize> {
        (0..length).map(move |step| match self {
            Self::Forward => step,
            Self::Backward => length - 1 - step,
        })
    }
}

/// One matrix. An input is multiplied on its left, and a layer's last row is its bias.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// An LSTM's gates, from the input, the state and 1.
    Lstm(Direction),
    /// The labels' scores, from both states and 1.
    Output,
    /// The transitions, by label before and label after.
    Transitions,
    /// The embeddings: one for each row of the vocabulary.
    Embeddings,
    /// For each bucket of direct features, the labels' scores.
    Direct,
}

impl Part {
    /// All, in the order of the vector.
    pub const ALL: [Self; 6] = [
        Self::Lstm(Direction::Forward),
        Self::Lstm(Direction::Backward),
        Self::Output,
        Self::Transitions,
        Self::Embeddings,
        Self::Direct,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Lstm(Direction::Forward) => "lstm.forward",
            Self::Lstm(Direction::Backward) => "lstm.backward",
            Self::Output => "output",
            Self::Transitions => "transitions",
            Self::Embeddings => "embeddings",
            Self::Direct => "direct",
        }
    }
}

/// The dimensions of a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Sizes {
    /// The rows of embeddings.
    pub rows: usize,
    /// The length of an embedding.
    pub embedding: usize,
    /// The units in each direction.
    pub hidden: usize,
    /// The rows of direct features, if it has any.
    pub direct: usize,
    /// The labels.
    pub labels: usize,
}

impl Sizes {
    /// The most units, and the longest embedding.
    pub const MAX_WIDTH: usize = 1024;

    /// A matrix's rows and columns.
    pub fn shape(self, part: Part) -> [usize; 2] {
        match part {
            Part::Lstm(_) => [self.embedding + self.hidden + 1, GATES * self.hidden],
            Part::Output => [2 * self.hidden + 1, self.labels],
            Part::Transitions => [self.labels, self.labels],
            Part::Embeddings => [self.rows, self.embedding],
            Part::Direct => [self.direct, self.labels],
        }
    }

    /// Where a matrix stands.
    pub fn range(self, part: Part) -> Range<usize> {
        let size = |part| self.shape(part).iter().product::<usize>();
        let earlier = Part::ALL.into_iter().take_while(|&other| other != part);
        let start = earlier.map(size).sum();
        start..start + size(part)
    }

    /// The length of the vector.
    pub fn total(self) -> usize {
        self.range(Part::Direct).end
    }
}

/// All the weights of a network.
#[derive(Clone, Debug)]
pub struct Parameters {
    /// Its dimensions.
    pub sizes: Sizes,
    /// All the matrices, one after another.
    pub values: Vec<f32>,
}

impl Parameters {
    /// No sound weight comes near this, and sums of such weights stay finite.
    pub const LARGEST: f32 = 1e6;

    /// One matrix, row by row.
    pub fn part(&self, part: Part) -> &[f32] {
        &self.values[self.sizes.range(part)]
    }
}
