//! The readings of a word by itself, and their probabilities.
//!
//! The word's cuts are the rows of one sequence. The right row is labelled with its stem's tag,
//! those above it `BEFORE` and those below it `AFTER`. Each likely path then picks one row and one
//! tag, so the CRF ranks whole readings, and its features can look at a whole stem.

use super::affixes::Cut;
use super::cells::{CellSink, Cells};
use super::counts::Counts;
use super::evidence::{Evidence, TEMPLATES, WIDTH};
use super::grammar::{Grammar, Reading, scale};
use super::lexicon::{Entry, Lexicon};
use super::names::Knowledge;
use super::orthography::{Orthography, Typed};
use crate::sequence_model::{Recipe, SequenceModel};
use morphcut_corpus::table::Table;
use morphcut_features::TextHash;
use morphcut_models::lattice::{FORBIDDEN, Lattice};
use morphcut_runtime::{Budget, Result};
use std::cmp::Ordering;

/// Labels are numbers: `BEFORE`, `AFTER`, and then the tags.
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
/// An occurrence in training counts for so much if the writer's letters show another word.
const OTHER_SPELLING: f32 = 0.001;
/// Context never rescues a reading that is this much less likely than the best.
const BEAM: f32 = 1e-3;

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    cuts: Vec<Cut>,
    /// For each cut, how well it suits the way that the word was typed.
    factors: Vec<f32>,
    hashes: Vec<TextHash>,
    /// The key of each cut's stem.
    stems: Cells,
    stem: String,
    spelling: String,
    crf: morphcut_models::Workspace,
}

impl Scratch {
    /// Lists the cuts of a word, with a row of cells for each.
    fn describe(&mut self, evidence: &Evidence<'_>, cells: &mut impl CellSink) {
        let Evidence { key, grammar, .. } = *evidence;
        self.cuts.clear();
        self.stems.clear();
        grammar.affixes.for_each_cut(key, |cut| {
            let stem = grammar.stem_key(key, cut, &mut self.stem);
            let is_stem = stem.chars().nth(1).is_some() || evidence.lexicon.has_stem(stem);
            if cut == Cut::default()
                || is_stem && grammar.allows(key, cut, stem, &mut self.spelling)
            {
                self.cuts.push(cut);
                self.stems.push(stem);
            }
        });
        for (row, &cut) in self.cuts.iter().enumerate() {
            let place = match (row == 0, row + 1 == self.cuts.len()) {
                (true, true) => "only",
                (true, false) => "first",
                (false, true) => "last",
                (false, false) => "-",
            };
            let mut earlier = self.cuts[..row].iter();
            match earlier.rposition(|&other| grammar.affixes.spell_alike(cut, other)) {
                Some(twin) => evidence.describe_like(twin, cut, place, cells),
                None => {
                    let prefixes = &grammar.affixes.prefixes;
                    let sibling = (row.checked_sub(1))
                        .filter(|&last| prefixes.spell_alike(cut.prefix, self.cuts[last].prefix));
                    evidence.describe(cut, place, self.stems.get(row), sibling, cells)
                }
            }
        }
    }

    /// Appends the described word to a table, if one of its cuts is the `right` one.
    fn write(&self, cells: &Cells, right: Option<Cut>, tag: u16, table: &mut Table) {
        let Some(right) = self.cuts.iter().position(|&cut| Some(cut) == right) else {
            return;
        };
        let labels = (0..self.cuts.len()).map(|row| match row.cmp(&right) {
            Ordering::Less => BEFORE,
            Ordering::Equal => FIRST_TAG + usize::from(tag),
            Ordering::Greater => AFTER,
        });
        cells.write(labels, table);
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
    /// For each pair of labels, 0 if one may follow the other, and else `FORBIDDEN`.
    steps: Vec<f32>,
    /// The tags that training gave to each kind of token.
    kinds: [Vec<u16>; KINDS],
}

const KINDS: usize = 4;

/// Whether a token is a word in the language's script, another word, a number or a mark.
fn kind(key: &str, rules: Orthography) -> usize {
    match key.chars().next().unwrap_or_default() {
        c if rules.is_letter(c) => 0,
        c if c.is_alphabetic() => 1,
        c if c.is_numeric() => 2,
        _ => 3,
    }
}

impl WordModel {
    /// Trains on each entry once: new words are more like rare words than like common ones.
    /// `names` are learnt from and not kept, most of them as if no list had it.
    pub fn train(
        entries: Vec<Entry>,
        names: &[Entry],
        grammar: &Grammar,
        counts: &Counts,
        budget: &Budget,
    ) -> Result<Self> {
        let lexicon = Lexicon::new(entries, grammar);
        let mut table = Table::default();
        let mut scratch = Scratch::default();
        let mut cells = Cells::default();
        for word in lexicon.entries.chunk_by(|a, b| a.key == b.key) {
            let mut evidence = Evidence::new(&word[0].key, grammar, &lexicon, counts);
            evidence.left_out = word;
            cells.clear();
            scratch.describe(&evidence, &mut cells);
            for entry in word {
                let right = grammar.affixes.nearest(entry.cut);
                scratch.write(&cells, right, entry.tag, &mut table);
            }
        }
        let mut spare = String::new();
        for (index, name) in names.iter().enumerate() {
            let mut evidence = Evidence::new(&name.key, grammar, &lexicon, counts);
            if index % 4 != 0 {
                evidence.unlisted = grammar.affixes.stem(&name.key, name.cut, &mut spare);
            }
            cells.clear();
            scratch.describe(&evidence, &mut cells);
            if scratch.cuts.len() > 1 && lexicon.word(&name.key).is_empty() {
                scratch.write(&cells, Some(name.cut), name.tag, &mut table);
            }
        }
        let labeller = SequenceModel::train(&table, RECIPE, budget)?;
        Ok(Self::new(lexicon, labeller, grammar))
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
        let step = |from: Ordering, to: Ordering| {
            if from.is_lt() == to.is_le() {
                0.0
            } else {
                FORBIDDEN
            }
        };
        let steps = (places.iter()).flat_map(|&from| places.iter().map(move |&to| step(from, to)));
        let mut kinds = <[Vec<u16>; KINDS]>::default();
        for Entry { key, tag, .. } in &lexicon.entries {
            let tags = &mut kinds[kind(key, grammar.orthography)];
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
        typed: Typed<'_>,
        known: Knowledge<'_>,
        scratch: &mut Scratch,
    ) -> Vec<Reading> {
        let grammar = known.grammar;
        let entries = self.lexicon.word(key);
        let is_alike = |entry: &Entry| entry.spelling.as_deref().unwrap_or(key) == typed.token;
        let is_distinct = grammar.is_since_3() && typed.token != key;
        let is_caseless = |e: &Entry| !grammar.affixes.runs(e.cut).1.is_case_ending();
        let has_caseless_reading = entries.iter().any(|e| is_alike(e) && is_caseless(e));
        let plausibility = |cut: Cut| {
            if !grammar.is_since_3() {
                return 1.0;
            }
            let mut candidate = grammar.candidate(key, cut, "");
            candidate.has_caseless_reading = has_caseless_reading;
            candidate.is_attested = entries.iter().any(|e| e.cut == cut && is_alike(e));
            (grammar.orthography).plausibility(&candidate, typed, &|word| known.counts.of(word))
        };
        let occurrences = |entry: &Entry| {
            let weight = if is_distinct && !is_alike(entry) {
                OTHER_SPELLING
            } else {
                1.0
            };
            entry.count as f32 * weight * plausibility(entry.cut)
        };
        let mut readings = Vec::new();
        if entries.iter().map(occurrences).sum::<f32>() < WELL_KNOWN {
            let mut evidence = Evidence::new(key, grammar, &self.lexicon, known.counts);
            if grammar.is_since_3() {
                // A name's other readings are judged on their merits, and weighed against it later.
                evidence.unlisted = key;
            }
            let mut hashes = std::mem::take(&mut scratch.hashes);
            hashes.clear();
            scratch.describe(&evidence, &mut hashes);
            scratch.hashes = hashes;
            scratch.factors.clear();
            for (row, &cut) in scratch.cuts.iter().enumerate() {
                let stem = scratch.stems.get(row);
                let is_known = self.lexicon.has_stem(stem);
                let support = known.support(key, cut, stem, is_known);
                scratch.factors.push(plausibility(cut) * support);
            }
            let tags = &self.kinds[kind(key, grammar.orthography)];
            self.guess(tags, scratch, &mut readings);
            let best = scratch.factors.iter().copied().fold(0.0, f32::max);
            scale(&mut readings, PRIOR_OCCURRENCES * best.min(1.0));
        }
        for entry in entries {
            let Entry { cut, tag, .. } = *entry;
            // A key stands for all its spellings, and a cut of one may not suit another.
            let stem = grammar.stem_key(key, cut, &mut scratch.stem);
            if !grammar.allows(key, cut, stem, &mut scratch.spelling) {
                continue;
            }
            match readings.iter_mut().find(|r| r.cut == cut && r.tag == tag) {
                Some(reading) => reading.probability += occurrences(entry),
                None => readings.push(Reading::new(cut, tag, occurrences(entry))),
            }
        }
        known.keep_whole(key, typed.token, entries, &mut readings);
        readings.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let best = readings.first().map_or(0.0, |best| best.probability);
        readings.retain(|reading| reading.probability > best * BEAM);
        if readings.is_empty() {
            readings.push(Reading::new(Cut::default(), 0, 1.0));
        }
        scale(&mut readings, 1.0);
        readings
    }

    /// Adds the CRF's readings of the described word, with one of the `allowed` tags if any is.
    fn guess(&self, allowed: &[u16], scratch: &mut Scratch, readings: &mut Vec<Reading>) {
        let rows = scratch.cuts.len();
        let cell = |row: usize, column: usize| scratch.hashes[row * WIDTH + column];
        // Only a forged model has too many labels.
        let Ok(lattice) = self.labeller.crf().lattice(rows, cell, &mut scratch.crf) else {
            return;
        };
        self.allow_one_row(lattice, rows);
        let best = scratch.factors.iter().copied().fold(0.0, f32::max);
        for (row, factor) in scratch
            .factors
            .iter()
            .enumerate()
            .filter(|row| *row.1 < best)
        {
            let labels = lattice.node_mut(row).iter_mut().zip(&self.tags);
            labels
                .filter(|label| label.1.is_some())
                .for_each(|label| *label.0 += (factor / best).ln());
        }
        lattice.sum_paths();
        for (row, &cut) in scratch.cuts.iter().enumerate() {
            for (&probability, &tag) in lattice.marginals(row).iter().zip(&self.tags) {
                if let Some(tag) = tag
                    && probability > BEAM / 10.0
                    && (allowed.is_empty() || allowed.contains(&tag))
                {
                    readings.push(Reading::new(cut, tag, probability));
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
        lattice.transitions.add_matrix(&self.steps, |step| step);
    }
}
