//! An analyser as bytes, and the one that ships.
//!
//! The sections, each a zstd frame, are the tables as JSON, the counts, the word model's CRF,
//! the context model's CRF or nothing and, from version 2, the dictionary.

use super::affixes::{Affixes, MAX_WORD_BYTES, Run, Runs};
use super::analyser::{Analyser, Models};
use super::context::ContextModel;
use super::counts::Counts;
use super::evidence::Probes;
use super::grammar::Grammar;
use super::lexicon::{Entry, Lexicon};
use super::readings::WordModel;
use super::train::MAX_TAGS;
use super::{Orthography, context, evidence};
use crate::dictionary::Dictionary;
use crate::packed::{Packed, pack_with};
use morphcut_runtime::container::Kind;
use morphcut_runtime::{Result, Source};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

const FILE: Kind = Kind {
    name: "analyser",
    version: 2,
};
const SHIPPED: &[u8] = include_bytes!("../../weights/arabic.analyser");
const LEVEL: i32 = 9;
/// No word has so many analyses, and weighing them takes the square of their number.
const MAX_ANALYSES: usize = 4096;

#[derive(Serialize, Deserialize)]
struct Tables {
    orthography: Orthography,
    reversible: bool,
    tags: Vec<String>,
    runs: [Runs; 2],
    entries: Vec<Entry>,
    respellings: BTreeMap<String, String>,
}

impl Analyser {
    /// The analyser for Modern Standard Arabic that is built into the program.
    pub fn shipped() -> Result<Self> {
        Self::open(&Source::memory("the built-in Arabic analyser", SHIPPED))
    }

    /// The dictionary of the built-in analyser.
    pub fn shipped_dictionary() -> Result<Dictionary> {
        Packed::open(
            &Source::memory("the built-in Arabic analyser", SHIPPED),
            FILE,
        )?
        .dictionary(4)
    }

    /// Opens a file that holds [`Self::to_bytes`].
    pub fn open(source: &Source) -> Result<Self> {
        let file = Packed::open(source, FILE)?;
        let tables = || {
            let tables = serde_json::from_slice::<Tables>(&file.bytes(0).ok()?).ok()?;
            let counts = Counts::from_bytes(&file.bytes(1).ok()?)?;
            is_sound(&tables).then_some((tables, counts))
        };
        // The two halves take about as long, and opening is most of a short run.
        let (tables, (words, context)) = rayon::join(tables, || {
            (
                file.labeller(2, evidence::WIDTH),
                file.labeller(3, context::WIDTH),
            )
        });
        let (tables, counts) = tables.ok_or(file.malformed())?;
        let words = words?.ok_or(file.malformed())?;
        let affixes = Affixes::new(tables.runs);
        let fits = |Entry(key, cut, tag, _): &Entry| {
            affixes.fits(key, *cut) && usize::from(*tag) < tables.tags.len()
        };
        if !tables.entries.iter().all(fits) {
            return Err(file.malformed());
        }
        let lexicon = Lexicon::new(tables.entries, &affixes);
        let grammar = Grammar {
            orthography: tables.orthography,
            probes: Probes::new(tables.orthography, &affixes),
            affixes,
            tags: tables.tags,
            reversible: tables.reversible,
            dictionary: file.dictionary(4)?,
        };
        let models = Models {
            words: WordModel::new(lexicon, words, &grammar),
            context: context?.map(|labeller| ContextModel::new(labeller, grammar.tags.len())),
            grammar,
            respellings: tables.respellings.into_iter().collect(),
        };
        Ok(Self {
            models: Arc::new(models),
            counts: Arc::new(counts),
            memory: Default::default(),
            own_words: Arc::default(),
        })
    }

    /// The whole analyser as one file, which another file can also carry.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let Models {
            grammar,
            words,
            context,
            respellings,
        } = &*self.models;
        let Affixes {
            prefixes, suffixes, ..
        } = &grammar.affixes;
        let tables = Tables {
            orthography: grammar.orthography,
            reversible: grammar.reversible,
            tags: grammar.tags.clone(),
            runs: [prefixes.runs.clone(), suffixes.runs.clone()],
            entries: words.lexicon.entries.clone(),
            respellings: respellings.clone().into_iter().collect(),
        };
        let context = context.as_ref().map(|model| model.labeller.to_bytes());
        let sections = [
            serde_json::to_vec(&tables).expect("the tables are plain data"),
            self.counts.to_bytes(),
            words.labeller.to_bytes()?,
            context.transpose()?.unwrap_or_default(),
        ];
        pack_with(
            FILE,
            LEVEL,
            &sections.each_ref().map(Vec::as_slice),
            &grammar.dictionary,
        )
    }
}

/// Whether tables read from a file are safe to act on, and give well-formed output.
fn is_sound(tables: &Tables) -> bool {
    let is_unspaced =
        |text: &String| text.len() <= MAX_WORD_BYTES && !text.contains(char::is_whitespace);
    let is_token = |text: &String| !text.is_empty() && is_unspaced(text);
    let is_run = |run: &Run| {
        let mut texts = run.morphemes.iter().flat_map(|(form, tag)| [form, tag]);
        run.morphemes.len() <= MAX_WORD_BYTES && is_unspaced(&run.hidden) && texts.all(is_token)
    };
    let is_side =
        |runs: &Runs| runs.all.first() == Some(&Run::default()) && runs.all.iter().all(is_run);
    (1..=MAX_TAGS).contains(&tables.tags.len())
        && tables.tags.iter().all(is_token)
        && tables.runs.iter().all(|r| r.productive > 0 && is_side(r))
        && tables.respellings.values().all(is_token)
        && tables
            .entries
            .chunk_by(|a, b| a.0 == b.0)
            .all(|word| word.len() <= MAX_ANALYSES)
}
