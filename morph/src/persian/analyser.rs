//! The Persian analyser as it is applied and stored.

use super::compounds::{self, Tagged};
use super::grammar::Grammar;
use super::labels::{Label, Shape};
use super::lexicon::Lexicon;
use super::normalise::normalise;
use super::profile::{self, MAIN, Profile, WIDTH};
use super::verbs::Verbs;
use super::words::Words;
use crate::Language;
use crate::packed::{Packed, pack};
use crate::schemes::{Analysis, Scheme};
use crate::sequence_model::SequenceModel;
use crate::stretch::stretches;
use morphcut_corpus::Sentence;
use morphcut_corpus::columns::Rows;
use morphcut_models::lattice::FORBIDDEN;
use morphcut_runtime::container::Kind;
use morphcut_runtime::{Result, Source};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

const FILE: Kind = Kind {
    name: "persian",
    version: 1,
};
const LEVEL: i32 = 19;
/// A workspace remembers this many words, at about a kilobyte each.
const REMEMBERED_WORDS: usize = 40_000;

/// The Persian analyser. One is shared by all threads.
pub struct Persian {
    pub(super) grammar: Grammar,
    tagger: SequenceModel,
    labels: Vec<Label>,
    /// Absent if the treebanks marked no compound verbs.
    pairer: Option<SequenceModel>,
    /// Tells a workspace whether what it remembers came from this analyser.
    identity: u64,
}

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
    /// Each word's profile, and the labels that it cannot have.
    profiles: Vec<(Profile, Box<[bool]>)>,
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
        let grammar = Grammar {
            lexicon: file.parsed(0, Lexicon::parse)?,
            verbs: file.parsed(1, Verbs::parse)?,
        };
        let tagger = file.labeller(2, WIDTH)?.ok_or_else(|| file.malformed())?;
        Self::new(grammar, tagger, file.labeller(3, compounds::WIDTH)?)
            .ok_or_else(|| file.malformed())
    }

    /// Its file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let Grammar { lexicon, verbs } = &self.grammar;
        let pairer = self
            .pairer
            .as_ref()
            .map(SequenceModel::to_bytes)
            .transpose()?;
        let (lexicon, tagger) = (lexicon.to_text(), self.tagger.to_bytes()?);
        pack(
            FILE,
            LEVEL,
            &[
                lexicon.as_bytes(),
                verbs.text().as_bytes(),
                &tagger,
                &pairer.unwrap_or_default(),
            ],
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
        let profile = Profile::new(&self.grammar, word);
        let mut forbidden: Box<[bool]> = self.labels.iter().map(|&l| !profile.allows(l)).collect();
        // A small treebank may have no label that fits.
        if !forbidden.contains(&false) {
            forbidden.fill(false);
        }
        memory.indices.insert(word.into(), memory.profiles.len());
        memory.profiles.push((profile, forbidden));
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
        // Treebanks have too few such verbs to teach the tagger this.
        let addresses = profiles.iter().any(|profile| profile.addresses);
        let tagged = profiles
            .into_iter()
            .zip(lattice.best_labels())
            .map(|(profile, label)| {
                let mut label = self.labels[label];
                if addresses && label.shape == Shape::Verb && profile.may_address() {
                    label.shape = Shape::SecondPlural;
                }
                Tagged::new(profile, label)
            });
        Ok(tagged.collect())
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
