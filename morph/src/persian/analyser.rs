//! The Persian analyser as it is applied and stored.

use super::addressing::Signs;
use super::compounds::{self, Tagged};
use super::grammar::Grammar;
use super::labels::{Label, Shape};
use super::lexicon::{Lexicon, Lexicons, class};
use super::normalise::{half_spaces, key, normalise};
use super::profile::{self, MAIN, Profile, WIDTH};
use super::spoken;
use super::verbs::Verbs;
use super::words::Words;
use crate::Language;
use crate::packed::{Packed, pack_with};
use crate::schemes::{Analysis, Scheme};
use crate::sequence_model::SequenceModel;
use crate::stretch::stretches;
use crate::word_memory::WordMemory;
use morphcut_corpus::columns::Rows;
use morphcut_corpus::{Sentence, Upos};
use morphcut_models::lattice::FORBIDDEN;
use morphcut_runtime::container::Kind;
use morphcut_runtime::{Result, Source};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const FILE: Kind = Kind {
    name: "persian",
    version: 2,
};
const LEVEL: i32 = 19;
/// A workspace remembers this many words, at about a kilobyte each.
const REMEMBERED_WORDS: usize = 40_000;

/// A user's own word counts as a stem that was seen so often.
const OWN_WORD_COUNT: u32 = 100;

/// The Persian analyser. One is shared by all threads.
pub struct Persian {
    pub(super) grammar: Grammar,
    tagger: SequenceModel,
    labels: Vec<Label>,
    /// Absent if the treebanks marked no compound verbs.
    pairer: Option<SequenceModel>,
    /// Tells a workspace whether what it remembers came from this analyser.
    identity: u64,
    shared: WordMemory<Arc<Known>, { 8 * REMEMBERED_WORDS }>,
}

/// A word's profile, and the labels that it cannot have.
type Known = (Profile, Box<[bool]>);

/// One thread's buffers, and its memory of recent words.
#[derive(Default)]
pub struct Workspace {
    text: String,
    words: Words,
    memory: Memory,
    tagger: morphcut_models::Workspace,
    analysis: Analysis,
}

#[derive(Default)]
struct Memory {
    owner: u64,
    indices: FxHashMap<Box<str>, usize>,
    profiles: Vec<Arc<Known>>,
}

impl Workspace {
    /// The last line, normalised.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The analysis of the last line.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }
}

impl Persian {
    /// Opens the analyser that ships with morphcut.
    pub fn built_in() -> Result<Self> {
        let bytes = include_bytes!("../../weights/persian.bin");
        Self::open(&Source::memory("the built-in Persian analyser", bytes))
    }

    /// Opens what [`Self::to_bytes`] wrote.
    pub fn open(source: &Source) -> Result<Self> {
        let file = Packed::open(source, FILE)?;
        // The two halves take about as long, and opening is most of a short run.
        let (lexicon, (verbs, dictionary, tagger)) = rayon::join(
            || file.parsed(0, Lexicon::parse),
            || {
                (
                    file.parsed(1, Verbs::parse),
                    file.dictionary(4),
                    file.labeller(2, WIDTH),
                )
            },
        );
        let mut grammar = Grammar {
            lexicon: lexicon?,
            verbs: verbs?,
        };
        grammar.lexicon.dictionary = dictionary?;
        let tagger = tagger?.ok_or_else(|| file.malformed())?;
        Self::new(grammar, tagger, file.labeller(3, compounds::WIDTH)?)
            .ok_or_else(|| file.malformed())
    }

    /// What it has from published lexicons.
    pub fn lexicons(&self) -> Lexicons {
        Lexicons {
            words: self.grammar.lexicon.dictionary.clone(),
            verbs: self.grammar.verbs.published(),
        }
    }

    /// The same analyser, which never cuts into any of `words`.
    pub fn with_words(&self, words: &[String]) -> Self {
        let mut grammar = self.grammar.clone();
        let mut normal = String::new();
        for word in words {
            normalise(word, &mut normal);
            let entry = grammar.lexicon.entry(&key(&normal));
            entry.listed |= class::OWN
                | if entry.is_vouched() {
                    0
                } else {
                    Upos::Noun.bit()
                };
            entry.half_spaces = half_spaces(&normal);
            entry.as_stem = entry.as_stem.max(OWN_WORD_COUNT);
        }
        Self::new(grammar, self.tagger.clone(), self.pairer.clone())
            .expect("the labels are its own")
    }

    /// Its file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let Grammar { lexicon, verbs } = &self.grammar;
        let pairer = self
            .pairer
            .as_ref()
            .map(SequenceModel::to_bytes)
            .transpose()?;
        let lexicon = lexicon.to_text();
        let tagger = self.tagger.to_bytes()?;
        pack_with(
            FILE,
            LEVEL,
            &[
                lexicon.as_bytes(),
                verbs.text().as_bytes(),
                &tagger,
                &pairer.unwrap_or_default(),
            ],
            &self.grammar.lexicon.dictionary,
        )
    }

    pub(super) fn new(
        grammar: Grammar,
        tagger: SequenceModel,
        pairer: Option<SequenceModel>,
    ) -> Option<Self> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let labels = tagger.labels().iter().map(|name| Label::from_name(name));
        Some(Self {
            labels: labels.collect::<Option<_>>()?,
            grammar,
            tagger,
            pairer,
            shared: WordMemory::default(),
            identity: MADE.fetch_add(1, Ordering::Relaxed),
        })
    }

    /// Fills `sentence` from a raw line: with a scheme's tokens, or else with every morpheme.
    pub fn analyse(
        &self,
        line: &str,
        scheme: Option<&Scheme>,
        workspace: &mut Workspace,
        sentence: &mut Sentence,
    ) -> Result<()> {
        let Workspace {
            text,
            words,
            memory,
            tagger,
            analysis,
        } = workspace;
        normalise(line, text);
        words.read(&self.grammar, text);
        analysis.clear();
        for stretch in stretches(words.len(), |index| words.get(index)) {
            if memory.owner != self.identity || memory.profiles.len() > REMEMBERED_WORDS {
                *memory = Memory {
                    owner: self.identity,
                    ..Memory::default()
                };
            }
            let spans = &words.spans[stretch.clone()];
            let indices: Vec<usize> = stretch
                .map(|index| self.recall(words.get(index), memory))
                .collect();
            let tagged = self.tag(&indices, memory, tagger)?;
            self.record(&tagged, spans, tagger, analysis)?;
        }
        analysis.fill((Language::Persian, text), scheme, sentence);
        Ok(())
    }

    fn recall(&self, word: &str, memory: &mut Memory) -> usize {
        if let Some(&index) = memory.indices.get(word) {
            return index;
        }
        let known = self.shared.recall(word, || {
            let profile = Profile::new(&self.grammar, word);
            let mut forbidden: Box<[bool]> =
                self.labels.iter().map(|&l| !profile.allows(l)).collect();
            // A small treebank may have no label that fits.
            if !forbidden.contains(&false) {
                forbidden.fill(false);
            }
            Arc::new((profile, forbidden))
        });
        memory.indices.insert(word.into(), memory.profiles.len());
        memory.profiles.push(known);
        memory.profiles.len() - 1
    }

    fn tag<'a>(
        &self,
        indices: &[usize],
        memory: &'a Memory,
        workspace: &mut morphcut_models::Workspace,
    ) -> Result<Vec<Tagged<'a>>> {
        let profiles: Vec<&Profile> = indices.iter().map(|&i| &memory.profiles[i].0).collect();
        let cells = profile::cells(&profiles, MAIN);
        let lattice = self.tagger.lattice(Rows::new(&cells, WIDTH), workspace)?;
        for (node, &index) in indices.iter().enumerate() {
            for (score, &forbidden) in lattice
                .node_mut(node)
                .iter_mut()
                .zip(&memory.profiles[index].1)
            {
                *score = if forbidden { FORBIDDEN } else { *score };
            }
        }
        let signs = Signs::of(&profiles, !self.grammar.lexicon.dictionary.is_empty());
        let tagged = profiles
            .into_iter()
            .zip(lattice.best_labels())
            .map(|(profile, label)| {
                let mut label = self.labels[label];
                if label.shape == Shape::Verb && signs.is_addressed(profile) {
                    label.shape = Shape::SecondPlural;
                }
                Tagged::new(profile, label)
            });
        let mut tagged: Vec<Tagged<'_>> = tagged.collect();
        if !self.grammar.lexicon.dictionary.is_empty() {
            spoken::mark_objects(&mut tagged);
        }
        Ok(tagged)
    }

    fn record(
        &self,
        words: &[Tagged<'_>],
        spans: &[Range<usize>],
        workspace: &mut morphcut_models::Workspace,
        analysis: &mut Analysis,
    ) -> Result<()> {
        let start = analysis.words().len();
        for (index, &Tagged { pos, reading, .. }) in words.iter().enumerate() {
            analysis.push(
                pos,
                [reading.preverb, &reading.stem, &reading.bound_stem],
                &reading.parts,
                spans[index].clone(),
            );
            if let Some(pairer) = self.pairer.as_ref().filter(|_| pos.is_verbal())
                && let Some(first) =
                    compounds::first_part(&self.grammar.lexicon, pairer, words, index, workspace)?
            {
                analysis.pair(start + first, start + index);
            }
        }
        Ok(())
    }
}
