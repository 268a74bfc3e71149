//! The analyser as it is applied: from a line of raw text to a sentence of morphemes.

use super::Orthography;
use super::affixes::{Affixes, Run};
use super::cells::CellSink;
use super::context::{ContextModel, Profiles};
use super::counts::Counts;
use super::grammar::{Grammar, Reading};
use super::names::keep_attested;
use super::readings::{Scratch, WordModel};
use crate::arabic::agreement::{PERSON_TAG, person_prefix};
use crate::arabic::{clitics, key_of, push_key};
use crate::spans::range_in;
use crate::tokenise::tokens;
use crate::word_cache::WordMemory;
use morphcut_corpus::{Role, Sentence};
use morphcut_features::TextHash;
use morphcut_models::lattice::SparseLattice;
use morphcut_runtime::{Result, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A longer line is tagged in pieces, so that the lattice stays small.
pub(super) const MAX_TOKENS: usize = 2000;
/// A workspace forgets the words it has weighed when their keys pass this size.
const MAX_CACHED_BYTES: usize = 2 << 20;

/// The threads' common memory is larger, since a word takes less room there.
type Memory = WordMemory<Arc<[Reading]>, { 3 * MAX_CACHED_BYTES }>;

/// Choices in how deep to cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Also cut the person prefix off imperfect verbs: ي+كتب+ون instead of يكتب+ون.
    pub verb_agreement: bool,
    /// Drop the endings tagged `CASE`, as reading an analysed file does.
    pub drop_case: bool,
}

/// All that training makes, apart from the counts.
pub(super) struct Models {
    pub grammar: Grammar,
    pub words: WordModel,
    /// Missing if training had only single words, or only one class of them.
    pub context: Option<ContextModel>,
    /// Stems that the training data spells otherwise once their clitics are off.
    pub respellings: FxHashMap<String, String>,
}

/// A segmenter and part-of-speech tagger. It is cheap to clone, and all threads can share one.
#[derive(Clone)]
pub struct Analyser {
    pub(super) models: Arc<Models>,
    pub(super) counts: Arc<Counts>,
    /// The keys of the user's own words, which its file does not hold.
    pub(super) own_words: Arc<FxHashSet<String>>,
    /// The readings that those three give.
    pub(super) memory: Arc<Memory>,
}

/// One thread's buffers, and its memory of the words it has met. It never changes a result.
#[derive(Default)]
pub struct Workspace {
    text: String,
    cache: Cache,
    words: Vec<usize>,
    chosen: Vec<Reading>,
    stem: String,
    lattice: SparseLattice,
    crf: morphcut_models::Workspace,
}

/// The readings of each distinct word, weighed once.
#[derive(Default)]
pub(super) struct Cache<Sink = Vec<TextHash>> {
    /// The counts of the analyser that filled it, which no other analyser shares.
    owner: Arc<Counts>,
    numbers: FxHashMap<Box<str>, usize>,
    bytes: usize,
    pub profiles: Profiles<Sink>,
    key: String,
    scratch: Scratch,
}

impl<Sink: CellSink> Cache<Sink> {
    /// The number of a token among the profiles. `weigh` gives the readings of a key that is new.
    pub fn word(
        &mut self,
        token: &str,
        affixes: &Affixes,
        weigh: impl FnOnce(&str, &mut Scratch) -> Arc<[Reading]>,
    ) -> usize {
        if let Some(&number) = self.numbers.get(token) {
            return number;
        }
        self.key.clear();
        push_key(token, &mut self.key);
        let number = (self.profiles).add(&self.key, &weigh(&self.key, &mut self.scratch), affixes);
        self.numbers.insert(token.into(), number);
        self.bytes += self.key.len();
        number
    }
}

impl Workspace {
    /// The last line, normalised.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

impl Analyser {
    /// Whether it gives any morpheme this tag.
    pub fn has_tag(&self, tag: &str) -> bool {
        let Grammar { tags, affixes, .. } = &self.models.grammar;
        tags.iter().any(|own| own == tag) || affixes.tags.contains(tag)
    }

    /// How it normalises text.
    pub fn orthography(&self) -> Orthography {
        self.models.grammar.orthography
    }

    /// The same analyser, having also counted the words of a raw text, which is read once.
    pub fn adapted(&self, text: &Source) -> Result<Self> {
        let mut counts = Counts::clone(&self.counts);
        counts.add_text(text, self.orthography())?;
        Ok(Self {
            counts: Arc::new(counts),
            memory: Arc::default(),
            ..self.clone()
        })
    }

    /// The same analyser, which never cuts into any of `words`.
    pub fn with_words(&self, words: &[String]) -> Self {
        let key = |word: &String| {
            let mut normal = String::new();
            self.orthography().normalise(word, &mut normal);
            key_of(&normal)
        };
        Self {
            models: self.models.clone(),
            // A workspace knows an analyser by its counts.
            counts: Arc::new(Counts::clone(&self.counts)),
            memory: Arc::default(),
            own_words: Arc::new(words.iter().map(key).collect()),
        }
    }

    /// Fills `sentence` with the morphemes of a line of raw text. Spans are in the normalised line.
    pub fn analyse(
        &self,
        line: &str,
        options: Options,
        workspace: &mut Workspace,
        sentence: &mut Sentence,
    ) {
        sentence.clear();
        let mut text = std::mem::take(&mut workspace.text);
        self.orthography().normalise(line, &mut text);
        let mut rest = tokens(&text);
        let mut piece = Vec::new();
        let mut before = "";
        loop {
            piece.clear();
            piece.extend(rest.by_ref().take(MAX_TOKENS));
            if piece.is_empty() {
                break;
            }
            self.choose(&piece, workspace);
            for (&token, &reading) in piece.iter().zip(&workspace.chosen) {
                let stem = &mut workspace.stem;
                let start = range_in(&text, token).start;
                self.push_word((before, token, start), reading, options, stem, sentence);
                before = token;
            }
        }
        drop(rest);
        workspace.text = text;
    }

    /// Appends the words of an Arabic scheme's tokens.
    pub fn join_clitics<'a>(&self, tokens: impl Iterator<Item = &'a str>, out: &mut String) {
        let mut workspace = Workspace::default();
        let mut sentence = Sentence::default();
        let has_article = |word: &str| {
            self.analyse(word, Options::default(), &mut workspace, &mut sentence);
            sentence
                .morphemes()
                .next()
                .is_some_and(|first| first.form == "ال")
        };
        clitics::join(tokens, has_article, out);
    }

    /// Leaves the reading of each token in the workspace.
    fn choose(&self, tokens: &[&str], workspace: &mut Workspace) {
        let Workspace {
            cache,
            words,
            chosen,
            lattice,
            crf,
            ..
        } = workspace;
        if cache.bytes > MAX_CACHED_BYTES || !Arc::ptr_eq(&cache.owner, &self.counts) {
            *cache = Cache::default();
            cache.owner = self.counts.clone();
        }
        let Models {
            grammar,
            words: model,
            ..
        } = &*self.models;
        let weigh = |key: &str, scratch: &mut Scratch| {
            self.memory.recall(key, || {
                let mut readings =
                    model.readings(key, (grammar, &self.counts, &self.own_words), scratch);
                // A file of format version 1 has no dictionary, and keeps its old cuts.
                if !grammar.dictionary.is_empty() {
                    keep_attested(model.lexicon.word(key), &mut readings);
                }
                readings.into()
            })
        };
        words.clear();
        words.extend((tokens.iter()).map(|token| cache.word(token, &grammar.affixes, weigh)));
        chosen.clear();
        chosen.extend(words.iter().map(|&word| cache.profiles.best(word)));
        if let Some(context) = self.models.context.as_ref().filter(|_| words.len() > 1) {
            context.choose(words, &cache.profiles, (lattice, crf), chosen);
        }
    }

    fn push_word(
        &self,
        (token_before, token, mut start): (&str, &str, usize),
        reading: Reading,
        options: Options,
        stem: &mut String,
        sentence: &mut Sentence,
    ) {
        let grammar = &self.models.grammar;
        let (prefix, suffix) = grammar.affixes.runs(reading.cut);
        let stem = grammar.affixes.stem_in(token, reading.cut, stem);
        let respelt = (stem != token).then(|| self.models.respellings.get(stem));
        let mut stem = respelt.flatten().map_or(stem, String::as_str);
        let [literal_prefix, literal_suffix] = grammar.affixes.are_literal(reading.cut);
        let tag = &*grammar.tags[usize::from(reading.tag)];
        // Where spelling merges affixes, as in لل, the one next to the stem has what is left.
        let stem_start = start + prefix.surface.len();
        let end = start + token.len();
        for (index, (form, tag)) in as_written(prefix, literal_prefix.then_some(token)).enumerate()
        {
            let is_last = index + 1 == prefix.morphemes.len();
            let next = if is_last {
                stem_start
            } else {
                stem_start.min(start + form.len())
            };
            sentence.push_at(form, tag, Role::Prefix, start..next);
            start = next;
        }
        let stem_end = end - suffix.surface.len();
        if options.verb_agreement {
            let before = prefix.morphemes.last().map_or(token_before, |m| &m.0);
            let after = suffix.morphemes.first().map_or("", |m| &m.0);
            if let Some(length) =
                person_prefix((stem, tag), (before, after), |word| self.counts.of(word))
            {
                let next = stem_end.min(start + length);
                sentence.push_at(&stem[..length], PERSON_TAG, Role::Prefix, start..next);
                start = next;
                stem = &stem[length..];
            }
        }
        sentence.push_at(stem, tag, Role::Stem, start..stem_end);
        start = stem_end;
        let mut outer: usize = suffix.morphemes.iter().map(|(form, _)| form.len()).sum();
        let ending = &token[token.len() - suffix.surface.len()..];
        for (form, tag) in as_written(suffix, literal_suffix.then_some(ending)) {
            outer -= form.len();
            let next = end.saturating_sub(outer).max(start);
            if options.drop_case && tag == "CASE" {
                sentence.push_dropped(form)
            } else {
                sentence.push_at(form, tag, Role::Suffix, start..next)
            }
            start = next;
        }
        sentence.end_word();
    }
}

/// The forms and tags of a run, in the writer's letters if it is the start of some `text`.
fn as_written<'a>(
    run: &'a Run,
    mut text: Option<&'a str>,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    run.morphemes.iter().map(move |(form, tag)| {
        let mut form = form.as_str();
        if let Some(text) = &mut text {
            (form, *text) = text.split_at(form.len());
        }
        (form, tag.as_str())
    })
}
