//! Choosing among each word's readings in its sentence.
//!
//! The CRF labels a word with a class of readings: the stem's tag, and on which sides affixes are
//! cut off. A cut that is alike in these to a likelier one is the tag's *runner-up*, a class of its
//! own. The word then takes its likeliest reading of that class.

use super::cells::{CellSink, Cells};
use super::grammar::{Grammar, Reading};
use super::names::Knowledge;
use crate::sequence_model::{Recipe, SequenceModel};
use morphcut_corpus::table::Table;
use morphcut_features::TextHash;
use morphcut_models::lattice::{Candidate, SparseLattice};
use morphcut_runtime::prefetch::prefetch_row;
use morphcut_runtime::{Budget, Result};

pub(super) const WIDTH: usize = 9;

const RECIPE: Recipe<'_> = Recipe {
    templates: "\
# The word, its two likeliest classes with their odds, and their affixes.
Ua:%x[0,0]
Ub:%x[0,1]/%x[0,2]
Uc:%x[0,3]
Ud:%x[0,4]/%x[0,5]
Ue:%x[0,6]/%x[0,1]
Un:%x[0,7]
# Whether it may be a name, and whether its neighbours may.
Uo:%x[0,8]/%x[0,1]
Up:%x[-1,8]/%x[0,8]
Uq:%x[0,8]/%x[1,8]/%x[1,4]
Ur:%x[-1,1]/%x[0,8]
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

/// How many classes each tag has. Before version 3, they told only whether a prefix is cut off.
fn classes_per_tag(grammar: &Grammar) -> usize {
    if grammar.is_since_3() { 5 } else { 2 }
}

/// The class of a reading, given the word's readings from the likeliest on.
pub(super) fn class(reading: Reading, ranked: &[Reading], grammar: &Grammar) -> usize {
    let sides = |r: &Reading| usize::from(r.cut.prefix != 0) + 2 * usize::from(r.cut.suffix != 0);
    let mut alike = ranked
        .iter()
        .filter(|r| r.tag == reading.tag && sides(r) == sides(&reading));
    let shape = if !grammar.is_since_3() {
        sides(&reading) % 2
    } else if alike.next().is_some_and(|best| best.cut != reading.cut) {
        4
    } else {
        sides(&reading)
    };
    classes_per_tag(grammar) * usize::from(reading.tag) + shape
}

/// The likeliest reading of a class.
#[derive(Clone, Copy)]
struct Choice {
    reading: Reading,
    class: u32,
    /// The weighted logarithm of the whole class's probability.
    score: f32,
}

/// Distinct words, each with its cells and the likeliest reading of each class.
#[derive(Default)]
pub(super) struct Profiles<Sink = Vec<TextHash>> {
    cells: Sink,
    choices: Vec<Choice>,
    ends: Vec<usize>,
}

impl<Sink: CellSink> Profiles<Sink> {
    /// Adds a word with its readings, best first, and returns its number.
    pub fn add(&mut self, key: &str, readings: &[Reading], known: Knowledge<'_>) -> usize {
        let grammar = known.grammar;
        let start = self.choices.len();
        for &reading in readings {
            let class = class(reading, readings, grammar) as u32;
            let score = reading.probability;
            match self.choices[start..].iter_mut().find(|c| c.class == class) {
                Some(choice) => choice.score += score,
                None => self.choices.push(Choice {
                    reading,
                    class,
                    score,
                }),
            }
        }
        let choices = &mut self.choices[start..];
        choices.sort_by(|a, b| b.score.total_cmp(&a.score));
        let step = |p: f32| (-2.0 * p.ln()).clamp(0.0, 30.0).sqrt() as u32;
        let best = choices[0];
        let second = choices.get(1);
        let cut = best.reading.cut;
        let rival = second.map_or(cut, |second| second.reading.cut);
        let cells = &mut self.cells;
        cells.push(key);
        cells.push_numbers([best.class]);
        cells.push_numbers([step(1.0 - best.score)]);
        cells.push_numbers(second.map_or([0, 9], |second| [second.class, step(second.score)]));
        cells.push_numbers([cut.prefix]);
        cells.push_numbers([cut.suffix]);
        cells.push(grammar.affixes.stem(key, cut, &mut String::new()));
        cells.push_numbers([cut.prefix, cut.suffix, rival.prefix, rival.suffix]);
        cells.push_numbers([known.is_name(key), known.count(&[key]) < 2].map(u32::from));
        for choice in choices {
            choice.score = WORD_WEIGHT * choice.score.ln();
        }
        self.ends.push(self.choices.len());
        self.ends.len() - 1
    }

    /// A word's choices, from the likeliest out of context.
    fn choices(&self, word: usize) -> &[Choice] {
        let start = word.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.choices[start..self.ends[word]]
    }

    /// A word's likeliest reading out of context.
    pub fn best(&self, word: usize) -> Reading {
        self.choices(word)[0].reading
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
    pub fn train(table: &Table, grammar: &Grammar, budget: &Budget) -> Result<Self> {
        SequenceModel::train(table, RECIPE, budget).map(|labeller| Self::new(labeller, grammar))
    }

    pub fn new(labeller: SequenceModel, grammar: &Grammar) -> Self {
        let mut labels = vec![None; classes_per_tag(grammar) * grammar.tags.len()];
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
            let choices = profiles.choices(word).iter();
            choices.filter_map(|c| Some((self.labels[c.class as usize]?, c.reading, c.score)))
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
            if self.labels[profiles.choices(word)[0].class as usize].is_some()
                && let Some((_, reading, _)) = options(word).find(|option| option.0 == label)
            {
                *chosen = reading;
            }
        }
    }
}
