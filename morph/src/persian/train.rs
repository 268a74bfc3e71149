//! Training the Persian analyser.

use super::Persian;
use super::compounds::{self, PAIRED, Tagged};
use super::gold::{self, Gold};
use super::grammar::Grammar;
use super::induce::{Counts, add_stems};
use super::lexicon::{Lexicon, Lexicons};
use super::profile::{self, MAIN, Profile, WIDTH};
use super::verbs::Verbs;
use crate::sequence_model::{Recipe, SequenceModel};
use crate::treebank;
use morphcut_corpus::Upos;
use morphcut_corpus::table::Table;
use morphcut_runtime::input::for_each_line;
use morphcut_runtime::{Budget, Error, Result, Source};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Each sentence is described by a lexicon that lacks its own fold, so that the tagger learns
/// how far to trust the lexicon on new text.
const FOLDS: usize = 10;

const TAGGER: Recipe<'_> = Recipe {
    templates: profile::TEMPLATES,
    variance: 1.0,
    l1: 0.05,
    min_count: 1,
};
const COMPOUNDS: Recipe<'_> = Recipe {
    templates: compounds::TEMPLATES,
    variance: 1.0,
    l1: 0.0,
    min_count: 1,
};

struct Example {
    words: Vec<Gold>,
    is_main: bool,
}

impl Persian {
    /// Trains on CoNLL-U treebanks. Where their conventions differ, the first one's hold.
    /// Raw text, which may be left out, adds stems and spellings.
    pub fn train(
        treebanks: &[Source],
        raw: &[Source],
        lexicons: Lexicons,
        budget: &Budget,
    ) -> Result<Self> {
        let mut examples = Vec::new();
        for (index, source) in treebanks.iter().enumerate() {
            let sentences = treebank::read(source)?;
            examples.extend(sentences.iter().map(|rows| Example {
                words: gold::words(rows),
                is_main: index == 0,
            }));
        }
        examples.retain(|example| !example.words.is_empty());
        if examples.is_empty() {
            return Err(Error::options(
                "there are no words to train on",
                "give a CoNLL-U treebank",
            ));
        }
        follow_main(&mut examples);
        let verbs = Verbs::listed(&lexicons.verbs);
        let verbs = verbs
            .ok_or_else(|| Error::input("the list of verbs is malformed", "check the lexicons"))?;
        let mut counts = Counts::new(lexicons.words, verbs);
        for_each_line(raw, |line| counts.add_line(line))?;
        let counts = &counts;
        let fold = |fold: usize| {
            let held_out = examples.iter().skip(fold).step_by(FOLDS);
            tables(&grammar(counts, &examples, Some(fold)), held_out)
        };
        let mut tags = Table::default();
        let mut pairs = Table::default();
        for fold in (0..FOLDS).into_par_iter().map(fold).collect::<Vec<_>>() {
            tags.append(&fold.0);
            pairs.append(&fold.1);
        }
        let tagger = SequenceModel::train(&tags, TAGGER, budget)?;
        let mut has_compounds = false;
        pairs.for_each_sentence(("", 1), |rows| {
            has_compounds |= rows.label(0) == PAIRED;
            Ok(())
        })?;
        let compound_model = has_compounds
            .then(|| SequenceModel::train(&pairs, COMPOUNDS, budget))
            .transpose()?;
        let analyser = Self::new(grammar(counts, &examples, None), tagger, compound_model);
        Ok(analyser.expect("the labels were made from parts of speech"))
    }
}

/// Retags the other treebanks where the main one, or the list of names, plainly disagrees.
fn follow_main(examples: &mut [Example]) {
    let mut main: FxHashMap<String, Vec<Upos>> = FxHashMap::default();
    for word in examples.iter().filter(|e| e.is_main).flat_map(|e| &e.words) {
        main.entry(word.stem.clone().unwrap_or_default())
            .or_default()
            .push(word.label.pos);
    }
    let lists = Lexicon::listed();
    let has_names = main.values().flatten().any(|&pos| pos == Upos::Name);
    for Gold { stem, label, .. } in examples
        .iter_mut()
        .filter(|e| !e.is_main)
        .flat_map(|e| &mut e.words)
    {
        let Some(stem) = stem else { continue };
        let tags = main.get(stem).map_or(&[][..], Vec::as_slice);
        let is_settled = tags.len() >= 3 && tags.iter().all(|&pos| pos == tags[0]);
        if is_settled && tags[0].is_verbal() == label.pos.is_verbal() {
            label.pos = tags[0];
        } else if has_names && label.pos == Upos::Noun && lists.get(stem).listed == Upos::Name.bit()
        {
            label.pos = Upos::Name;
        }
    }
}

/// The grammar that raw text and the examples outside one fold give.
fn grammar(raw: &Counts, examples: &[Example], without: Option<usize>) -> Grammar {
    let others = examples
        .iter()
        .enumerate()
        .filter(|(index, _)| Some(index % FOLDS) != without);
    let mut counts = raw.clone();
    for (_, example) in others.clone() {
        counts.add_words(example.words.iter().map(|gold| gold.word.as_str()));
    }
    let mut grammar = counts.finish();
    add_stems(
        &mut grammar,
        others.flat_map(|(_, e)| e.words.iter().map(|word| (word, e.is_main))),
    );
    grammar
}

/// The training rows of the tagger and of the model of compound verbs.
fn tables<'a>(grammar: &Grammar, examples: impl Iterator<Item = &'a Example>) -> (Table, Table) {
    let mut tags = Table::default();
    let mut pairs = Table::default();
    for Example { words, is_main } in examples {
        let origin = if *is_main { MAIN } else { "other" };
        let profiles: Vec<Profile> = words
            .iter()
            .map(|gold| Profile::new(grammar, &gold.word))
            .collect();
        let profiles: Vec<&Profile> = profiles.iter().collect();
        for (cells, gold) in profile::cells(&profiles, origin).chunks(WIDTH).zip(words) {
            tags.push_labelled(cells.iter().copied(), &gold.label.name());
        }
        tags.end_sentence();
        let tagged = profiles
            .iter()
            .zip(words)
            .map(|(profile, gold)| Tagged::new(profile, gold.label));
        let tagged: Vec<Tagged<'_>> = tagged.collect();
        for verb in 0..words.len() {
            for first in compounds::candidates(&tagged, verb) {
                let cells = compounds::cells(&grammar.lexicon, &tagged, first, verb, origin);
                let label = if words[first].verb == Some(verb) {
                    PAIRED
                } else {
                    "apart"
                };
                pairs.push_labelled(cells.iter().map(String::as_str), label);
                pairs.end_sentence();
            }
        }
    }
    (tags, pairs)
}
