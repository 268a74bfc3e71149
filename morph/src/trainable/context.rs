//! Choosing among each word's readings in its sentence.
//!
//! The CRF labels a word with a class of readings: the stem's tag, and whether a prefix is cut off.
//! The word then takes its likeliest reading of that class.

use super::affixes::Affixes;
use super::cells::{CellSink, Cells};
use super::grammar::Reading;
use crate::sequence_model::{Recipe, SequenceModel};
use morphcut_corpus::table::Table;
use morphcut_features::TextHash;
use morphcut_models::lattice::{Candidate, SparseLattice};
use morphcut_runtime::prefetch::prefetch_row;
use morphcut_runtime::{Budget, Result};

pub(super) const WIDTH: usize = 7;

const RECIPE: Recipe<'_> = Recipe {
    templates: "\
# The word, its two likeliest classes with their odds, and its likeliest affixes.
Ua:%x[0,0]
Ub:%x[0,1]/%x[0,2]
Uc:%x[0,3]
Ud:%x[0,4]/%x[0,5]
Ue:%x[0,6]/%x[0,1]
# Its neighbours.
Uf:%x[-1,0]
Ug:%x[1,0]
Uh:%x[-1,4]/%x[0,4]
Ui:%x[1,4]/%x[1,1]
Uj:%x[-1,5]/%x[0,5]
Uk:%x[0,5]/%x[1,5]
Ul:%x[-1,1]/%x[-1,4]/%x[0,1]
Um:%x[-1,6]
B
",
    variance: 0.3,
    l1: 0.03,
    min_count: 2,
};
/// The CRF sees the readings' probabilities only in coarse steps, so their logarithms are
/// added to its scores with this weight.
const WORD_WEIGHT: f32 = 0.5;

/// The class of a reading.
pub(super) fn class(reading: Reading) -> usize {
    2 * usize::from(reading.tag) + usize::from(reading.cut.prefix != 0)
}

/// Distinct words, each with its cells and the likeliest reading of each class.
#[derive(Default)]
pub(super) struct Profiles<Sink = Vec<TextHash>> {
    cells: Sink,
    /// Each reading, with the weighted logarithm of its whole class's probability.
    readings: Vec<(Reading, f32)>,
    ends: Vec<usize>,
}

impl<Sink: CellSink> Profiles<Sink> {
    /// Adds a word with its readings, best first, and returns its number.
    pub fn add(&mut self, key: &str, readings: &[Reading], affixes: &Affixes) -> usize {
        let start = self.readings.len();
        for &reading in readings {
            let mut classes = self.readings[start..].iter_mut();
            match classes.find(|(best, _)| class(*best) == class(reading)) {
                Some((_, sum)) => *sum += reading.probability,
                None => self.readings.push((reading, reading.probability)),
            }
        }
        let classes = &mut self.readings[start..];
        classes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let step = |p: f32| (-2.0 * p.ln()).clamp(0.0, 30.0).sqrt() as u32;
        let (best, probability) = classes[0];
        let cells = &mut self.cells;
        cells.push(key);
        cells.push_numbers([class(best) as u32]);
        cells.push_numbers([step(1.0 - probability)]);
        let second = classes.get(1).map(|&(r, p)| [class(r) as u32, step(p)]);
        cells.push_numbers(second.unwrap_or([0, 9]));
        cells.push_numbers([best.cut.prefix]);
        cells.push_numbers([best.cut.suffix]);
        cells.push(affixes.stem(key, best.cut, &mut String::new()));
        for (_, score) in classes {
            *score = WORD_WEIGHT * score.ln();
        }
        self.ends.push(self.readings.len());
        self.ends.len() - 1
    }

    fn readings(&self, word: usize) -> &[(Reading, f32)] {
        let start = word.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.readings[start..self.ends[word]]
    }

    /// A word's likeliest reading out of context.
    pub fn best(&self, word: usize) -> Reading {
        self.readings(word)[0].0
    }
}

impl Profiles<Cells> {
    /// Appends a sentence of words and their right classes to a table.
    pub fn write(&self, words: &[usize], classes: &[usize], table: &mut Table) {
        let mut cells = Cells::default();
        let places = (words.iter()).flat_map(|&word| word * WIDTH..(word + 1) * WIDTH);
        places.for_each(|place| cells.push(self.cells.get(place)));
        cells.write(classes.iter().copied(), table);
    }
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Decoder {
    lattice: SparseLattice,
    workspace: morphcut_models::Workspace,
}

/// Chooses readings in context.
pub(super) struct ContextModel {
    pub labeller: SequenceModel,
    /// The labeller's label for each class that training showed.
    labels: Vec<Option<usize>>,
}

impl ContextModel {
    pub fn train(table: &Table, tags: usize, budget: &Budget) -> Result<Self> {
        SequenceModel::train(table, RECIPE, budget).map(|labeller| Self::new(labeller, tags))
    }

    pub fn new(labeller: SequenceModel, tags: usize) -> Self {
        let mut labels = vec![None; 2 * tags];
        for (label, name) in labeller.labels().iter().enumerate() {
            if let Some(slot) = name.parse().ok().and_then(|n: usize| labels.get_mut(n)) {
                *slot = Some(label);
            }
        }
        Self { labeller, labels }
    }

    /// Replaces each word's reading in `chosen` with the one that suits the sentence.
    pub fn choose(
        &self,
        words: &[usize],
        profiles: &Profiles,
        decoder: &mut Decoder,
        chosen: &mut [Reading],
    ) {
        let Decoder { lattice, workspace } = decoder;
        let options = |word| {
            let readings = profiles.readings(word).iter();
            readings.filter_map(|&(r, score)| Some((self.labels[class(r)]?, r, score)))
        };
        lattice.clear();
        for &word in words {
            prefetch_row(&profiles.cells, word * WIDTH, WIDTH);
            if options(word).next().is_some() {
                lattice.push(options(word).map(|(label, _, score)| Candidate { label, score }));
            } else {
                let any = 0..self.labeller.labels().len();
                lattice.push(any.map(|label| Candidate { label, score: 0.0 }));
            }
        }
        let cell = |node: usize, column: usize| profiles.cells[words[node] * WIDTH + column];
        let labels = self.labeller.crf().best_among(lattice, cell, workspace);
        for ((&word, &label), chosen) in words.iter().zip(labels).zip(chosen) {
            // A class that no training sentence had cannot be judged, so it stands.
            if self.labels[class(*chosen)].is_some()
                && let Some((_, reading, _)) = options(word).find(|option| option.0 == label)
            {
                *chosen = reading;
            }
        }
    }
}
