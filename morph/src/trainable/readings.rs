//! The readings of a word by itself, and their probabilities.
//!
//! The word's cuts are the rows of one sequence. The right row is labelled with its stem's tag,
//! those above it `BEFORE` and those below it `AFTER`. Each likely path then picks one row and one
//! tag, so the CRF ranks whole readings, and its features can look at a whole stem.

use super::Orthography;
use super::affixes::{Affixes, Cut};
use super::counts::Counts;
use super::evidence::{Cells, Evidence, Probes, TEMPLATES, WIDTH};
use super::lexicon::{Entry, Lexicon};
use crate::arabic::{key_of, push_key, spell};
use crate::sequence_model::{Recipe, SequenceModel};
use crate::tokenise::is_arabic_letter;
use morphcut_corpus::columns::Rows;
use morphcut_corpus::table::Table;
use morphcut_models::lattice::{FORBIDDEN, Lattice};
use morphcut_runtime::hash::Fnv;
use morphcut_runtime::{Budget, Result};
use std::cmp::Ordering;

/// Labels are numbers: these two, then the tags.
const BEFORE: usize = 0;
const AFTER: usize = 1;
const FIRST_TAG: usize = 2;

const RECIPE: Recipe<'_> = Recipe {
    templates: TEMPLATES,
    variance: 1.0,
    l1: 0.03,
    min_count: 2,
};
/// For a known word, the CRF's opinion counts as this many occurrences.
const PRIOR_OCCURRENCES: f32 = 0.5;
/// A word that training showed this often has shown all its readings.
const WELL_KNOWN: f32 = 20.0;
/// Context never rescues a reading that is this much less likely than the best.
const BEAM: f32 = 1e-3;

/// A cut, its stem's tag, and their probability.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    pub cut: Cut,
    pub tag: u16,
    pub probability: f32,
}

/// What a language's words are made of.
pub(super) struct Grammar {
    pub orthography: Orthography,
    pub affixes: Affixes,
    pub probes: Probes,
    /// The stems' tags, commonest first.
    pub tags: Vec<String>,
    /// Whether `join` undoes every analysis in training. It must then undo new ones too.
    pub reversible: bool,
}

impl Grammar {
    /// Whether `join` spells this cut of `key` as `key`.
    fn joins(&self, key: &str, cut: Cut, stem: &str, spelling: &mut String) -> bool {
        let (prefix, suffix) = self.affixes.runs(cut);
        let [prefixes, suffixes] =
            [prefix, suffix].map(|run| run.morphemes.iter().map(|(f, t)| (&**f, &**t)));
        spelling.clear();
        spell(prefixes.chain([(stem, "")]).chain(suffixes), spelling);
        spelling == key
    }
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    cuts: Vec<Cut>,
    cells: Cells,
    stem: String,
    stem_key: String,
    spelling: String,
    crf: morphcut_models::Workspace,
}

impl Scratch {
    /// Lists the cuts of `key`, with a row of cells for each.
    fn describe(&mut self, key: &str, grammar: &Grammar, evidence: Evidence<'_>) {
        self.cuts.clear();
        self.cells.clear();
        grammar.affixes.for_each_cut(key, |cut| {
            grammar.affixes.stem(key, cut, &mut self.stem);
            self.stem_key.clear();
            push_key(&self.stem, &mut self.stem_key);
            let stem = &self.stem_key;
            let is_stem = || {
                let known = || evidence.lexicon.stem(Fnv::of(stem), [].into_iter());
                stem.chars().nth(1).is_some() || known().entries > 0
            };
            let mut joins = || grammar.joins(key, cut, stem, &mut self.spelling);
            if cut == Cut::default() || (is_stem() && (!grammar.reversible || joins())) {
                if !self.cuts.is_empty() {
                    (self.cells).push(if self.cuts.len() == 1 { "first" } else { "-" });
                }
                self.cuts.push(cut);
                evidence.describe(key, cut, stem, &mut self.cells);
            }
        });
        self.cells
            .push(if self.cuts.len() == 1 { "only" } else { "last" });
    }
}

/// Weighs a word's readings.
pub(super) struct WordModel {
    pub lexicon: Lexicon,
    pub labeller: SequenceModel,
    /// The tag of each of the labeller's labels.
    tags: Vec<Option<u16>>,
    /// Where each label's row is, compared with the right one.
    places: Vec<Ordering>,
    /// For each pair of labels, nothing or a ban.
    steps: Vec<f32>,
    /// The tags that training gave to each kind of token.
    kinds: [Vec<u16>; KINDS],
}

const KINDS: usize = 4;

/// Whether a token is an Arabic word, another word, a number or a mark.
fn kind(key: &str) -> usize {
    match key.chars().next().unwrap_or_default() {
        c if is_arabic_letter(c) => 0,
        c if c.is_alphabetic() => 1,
        c if c.is_numeric() => 2,
        _ => 3,
    }
}

impl WordModel {
    /// Trains on each entry once: new words are more like rare words than like common ones.
    pub fn train(
        entries: Vec<Entry>,
        grammar: &Grammar,
        counts: &Counts,
        budget: &Budget,
    ) -> Result<Self> {
        let Grammar {
            affixes, probes, ..
        } = grammar;
        let lexicon = Lexicon::new(entries, affixes);
        let (mut table, mut scratch) = (Table::default(), Scratch::default());
        for own in lexicon.entries.chunk_by(|a, b| a.0 == b.0) {
            let evidence = Evidence {
                affixes,
                probes,
                lexicon: &lexicon,
                counts,
                own,
            };
            scratch.describe(&own[0].0, grammar, evidence);
            for Entry(_, cut, tag, _) in own {
                let nearest =
                    (affixes.prefixes.nearest(cut.0)).zip(affixes.suffixes.nearest(cut.1));
                let is_right = |cut: &Cut| nearest == Some((cut.0, cut.1));
                if let Some(right) = scratch.cuts.iter().position(is_right) {
                    let labels = (0..scratch.cuts.len()).map(|row| match row.cmp(&right) {
                        Ordering::Less => BEFORE,
                        Ordering::Equal => FIRST_TAG + usize::from(*tag),
                        Ordering::Greater => AFTER,
                    });
                    scratch.cells.write(labels, &mut table);
                }
            }
        }
        Ok(Self::new(
            lexicon,
            SequenceModel::train(&table, RECIPE, budget)?,
            grammar,
        ))
    }

    pub fn new(lexicon: Lexicon, labeller: SequenceModel, grammar: &Grammar) -> Self {
        let tags = labeller.labels().iter().map(|label| {
            let tag = label.parse::<u16>().ok()?.checked_sub(FIRST_TAG as u16)?;
            (usize::from(tag) < grammar.tags.len()).then_some(tag)
        });
        let place = |label: &String| match label.parse() {
            Ok(BEFORE) => Ordering::Less,
            Ok(AFTER) => Ordering::Greater,
            _ => Ordering::Equal,
        };
        let places: Vec<Ordering> = labeller.labels().iter().map(place).collect();
        let step = |from: Ordering, to: Ordering| match from.is_lt() == to.is_le() {
            true => 0.0,
            false => FORBIDDEN,
        };
        let steps = (places.iter()).flat_map(|&from| places.iter().map(move |&to| step(from, to)));
        let mut kinds = <[Vec<u16>; KINDS]>::default();
        for Entry(key, _, tag, _) in &lexicon.entries {
            let tags = &mut kinds[kind(key)];
            tags.extend((!tags.contains(tag)).then_some(tag));
        }
        Self {
            tags: tags.collect(),
            steps: steps.collect(),
            places,
            kinds,
            lexicon,
            labeller,
        }
    }

    /// The likely readings of a word, best first. There is always one.
    pub fn readings(
        &self,
        key: &str,
        (grammar, counts): (&Grammar, &Counts),
        scratch: &mut Scratch,
        readings: &mut Vec<Reading>,
    ) {
        readings.clear();
        let entries = self.lexicon.word(key);
        if entries.iter().map(|entry| entry.3 as f32).sum::<f32>() < WELL_KNOWN {
            let evidence = Evidence {
                affixes: &grammar.affixes,
                probes: &grammar.probes,
                lexicon: &self.lexicon,
                counts,
                own: &[],
            };
            scratch.describe(key, grammar, evidence);
            self.guess(&self.kinds[kind(key)], scratch, readings);
            scale(readings, PRIOR_OCCURRENCES);
        }
        for &Entry(_, cut, tag, count) in entries {
            // A key stands for all its spellings: لآل is ل+آل, but ل+ال would be spelt لل.
            grammar.affixes.stem(key, cut, &mut scratch.stem);
            if grammar.reversible
                && !grammar.joins(key, cut, &key_of(&scratch.stem), &mut scratch.spelling)
            {
                continue;
            }
            let probability = count as f32;
            match readings.iter_mut().find(|r| (r.cut, r.tag) == (cut, tag)) {
                Some(reading) => reading.probability += probability,
                None => readings.push(Reading {
                    cut,
                    tag,
                    probability,
                }),
            }
        }
        readings.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let best = readings.first().map_or(0.0, |best| best.probability);
        readings.retain(|reading| reading.probability > best * BEAM);
        if readings.is_empty() {
            readings.push(Reading {
                probability: 1.0,
                ..Reading::default()
            });
        }
        scale(readings, 1.0);
    }

    /// Adds the CRF's readings of the described word, with one of the `allowed` tags if any is.
    fn guess(&self, allowed: &[u16], scratch: &mut Scratch, readings: &mut Vec<Reading>) {
        let mut cells = Vec::with_capacity(scratch.cuts.len() * (WIDTH + 1));
        cells.extend(scratch.cells.iter());
        let rows = Rows::new(&cells, WIDTH + 1);
        // Only a forged model reads other columns than these.
        let Ok(lattice) = self.labeller.lattice(rows, &mut scratch.crf) else {
            return;
        };
        self.allow_one_row(lattice, rows.len());
        lattice.sum_paths();
        for (row, &cut) in scratch.cuts.iter().enumerate() {
            for (&probability, &tag) in lattice.marginals(row).iter().zip(&self.tags) {
                if let Some(tag) = tag
                    && probability > BEAM / 10.0
                    && (allowed.is_empty() || allowed.contains(&tag))
                {
                    readings.push(Reading {
                        cut,
                        tag,
                        probability,
                    });
                }
            }
        }
    }

    /// Forbids the paths that pick no row or several, which training only makes unlikely.
    fn allow_one_row(&self, lattice: &mut Lattice, rows: usize) {
        for (label, &place) in self.places.iter().enumerate() {
            match place {
                Ordering::Less => lattice.node_mut(rows - 1)[label] = FORBIDDEN,
                Ordering::Equal => {}
                Ordering::Greater => lattice.node_mut(0)[label] = FORBIDDEN,
            }
        }
        (lattice.transitions).add_weights(self.steps.iter().copied());
    }
}

/// Makes the probabilities add up to `total`.
fn scale(readings: &mut [Reading], total: f32) {
    let factor = total / readings.iter().map(|r| r.probability).sum::<f32>();
    readings.iter_mut().for_each(|r| r.probability *= factor);
}
