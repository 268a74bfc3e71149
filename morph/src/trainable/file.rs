//! An analyser as bytes.
//!
//! The sections, each a zstd frame, are the tables as JSON, the counts, the word model's CRF,
//! the context model's CRF or nothing and, from version 2, the dictionary.

use super::affixes::{Affixes, Cut, MAX_WORD_BYTES, Run, Runs};
use super::analyser::{Analyser, Models};
use super::context::ContextModel;
use super::counts::Counts;
use super::grammar::{Grammar, Probes, VERSION};
use super::lexicon::{Entry, Lexicon};
use super::readings::WordModel;
use super::train::MAX_TAGS;
use super::{Orthography, context, evidence};
use crate::dictionary::Dictionary;
use crate::packed::{Packed, pack};
use morphcut_runtime::container::Kind;
use morphcut_runtime::{Result, Source};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const FILE: Kind = Kind {
    name: "analyser",
    version: VERSION,
};
const LEVEL: i32 = 9;
/// No word has so many analyses, and weighing them takes the square of their number.
const MAX_ANALYSES: usize = 4096;

#[derive(Serialize, Deserialize)]
struct Tables {
    orthography: String,
    reversible: bool,
    tags: Vec<String>,
    runs: [Runs; 2],
    /// The fields of each [`Entry`], in order.
    entries: Vec<(String, [u32; 2], u16, u32)>,
    respellings: BTreeMap<String, String>,
    /// From version 3, the spelling of each entry, by its number, that is not spelt as its key.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    spellings: Vec<(usize, String)>,
}

impl Analyser {
    /// The dictionary in an analyser's file.
    pub(crate) fn dictionary_in(source: &Source) -> Result<Dictionary> {
        Packed::open(source, FILE)?.dictionary(4)
    }

    /// Opens a file that holds [`Self::to_bytes`], and names one of `orthographies`.
    pub(crate) fn open_with(source: &Source, orthographies: &[Orthography]) -> Result<Self> {
        let file = Packed::open(source, FILE)?;
        let tables = || {
            let tables = serde_json::from_slice::<Tables>(&file.bytes(0).ok()?).ok()?;
            let counts = Counts::from_bytes(&file.bytes(1).ok()?)?;
            is_sound(&tables).then_some((tables, counts))
        };
        // The two halves take about as long, and opening is most of a short run.
        let labellers = || {
            [(2, evidence::WIDTH), (3, context::WIDTH)]
                .map(|(section, width)| file.labeller(section, width))
        };
        let (tables, [words, context]) = rayon::join(tables, labellers);
        let (tables, counts) = tables.ok_or(file.malformed())?;
        let words = words?.ok_or(file.malformed())?;
        let named = (orthographies.iter()).find(|rules| rules.name() == tables.orthography);
        let orthography = *named.ok_or(file.malformed())?;
        let affixes = Affixes::new(tables.runs);
        let entries = tables
            .entries
            .into_iter()
            .map(|(key, [prefix, suffix], tag, count)| {
                let cut = Cut { prefix, suffix };
                let fits = affixes.fits(&key, cut) && usize::from(tag) < tables.tags.len();
                fits.then_some(Entry {
                    key,
                    spelling: None,
                    cut,
                    tag,
                    count,
                })
            });
        let mut entries = entries
            .collect::<Option<Vec<_>>>()
            .ok_or(file.malformed())?;
        for (number, spelling) in tables.spellings {
            entries
                .get_mut(number)
                .ok_or_else(|| file.malformed())?
                .spelling = Some(spelling);
        }
        let grammar = Grammar {
            version: file.version(),
            orthography,
            probes: Probes::new(orthography, &affixes),
            affixes,
            tags: tables.tags,
            reversible: tables.reversible,
            dictionary: file.dictionary(4)?,
        };
        let models = Models {
            words: WordModel::new(Lexicon::new(entries, &grammar), words, &grammar),
            context: context?.map(|labeller| ContextModel::new(labeller, &grammar)),
            grammar,
            respellings: tables.respellings.into_iter().collect(),
        };
        Ok(Self::new(models, counts))
    }

    /// The whole analyser as one file, which another file can also carry.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let Models { grammar, words, .. } = &*self.models;
        let stored = |e: &Entry| (e.key.clone(), [e.cut.prefix, e.cut.suffix], e.tag, e.count);
        let affixes = &grammar.affixes;
        let numbered = words.lexicon.entries.iter().enumerate();
        let spellings = numbered.filter_map(|(number, e)| Some((number, e.spelling.clone()?)));
        let tables = Tables {
            spellings: spellings.collect(),
            orthography: grammar.orthography.name().to_owned(),
            reversible: grammar.reversible,
            tags: grammar.tags.clone(),
            runs: [affixes.prefixes.runs.clone(), affixes.suffixes.runs.clone()],
            entries: words.lexicon.entries.iter().map(stored).collect(),
            respellings: self.models.respellings.clone().into_iter().collect(),
        };
        let context = self.models.context.as_ref().map(|c| c.labeller.to_bytes());
        let sections = [
            serde_json::to_vec(&tables).expect("the tables are plain data"),
            self.counts.to_bytes(),
            words.labeller.to_bytes()?,
            context.transpose()?.unwrap_or_default(),
            grammar.dictionary.to_bytes(),
        ];
        let version = grammar.version;
        let count = if version == 1 { 4 } else { 5 };
        let sections = sections.each_ref().map(Vec::as_slice);
        pack(Kind { version, ..FILE }, LEVEL, &sections[..count])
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
