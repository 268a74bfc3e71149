//! Splitting raw text with the morphs that were discovered.

use super::chart::Chart;
use super::classes::{COMPOUND, class, class_of_token, classify_stems, is_class};
use super::grammar::Grammar;
use super::letters::{Alphabet, Letter, Spelt, Word, for_each_normal_token, is_word, normalise};
use super::lexicon::Lexicon;
use super::settings::{Method, Roles, Settings};
use super::split::{ByRole, Morph, Split};
use super::words::WordList;
use crate::join_table::JoinBy;
use crate::spans::range_in;
use crate::{Analyser, Language, Options};
use morphcut_corpus::{Role, Sentence};
use morphcut_runtime::Result;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::cmp::Reverse;

/// The training words that the lexicon alone would split otherwise: for their letters, the seams
/// and the split of each.
pub(super) type Exceptions = FxHashMap<Box<[Letter]>, Vec<(u64, Split)>>;

/// An analyser that was learnt from raw text.
pub struct Discovered {
    pub(super) settings: Settings,
    pub(super) alphabet: Alphabet,
    pub(super) lexicon: Lexicon,
    pub(super) exceptions: Exceptions,
    grammar: Grammar,
}

/// One thread's buffers.
#[derive(Default)]
pub struct Workspace {
    text: String,
    spelt: Spelt,
    chart: Option<Chart>,
}

/// What an analyser holds.
#[derive(Debug, Serialize)]
pub struct Summary {
    /// How it was learnt.
    #[serde(flatten)]
    pub settings: Settings,
    /// The distinct words that it was learnt from.
    pub words: u64,
    /// The distinct stems.
    pub stems: u64,
    /// The distinct prefixes.
    pub prefixes: u64,
    /// The distinct suffixes.
    pub suffixes: u64,
}

/// A prefix or a suffix that was found.
#[derive(Debug, Serialize)]
pub struct Affix {
    /// Its spelling.
    pub form: String,
    /// `prefix` or `suffix`.
    pub role: &'static str,
    /// What stands in for its part of speech.
    pub class: &'static str,
    /// Its uses among the distinct words.
    pub words: u32,
}

impl Discovered {
    pub(super) fn new(words: &WordList, splits: &[Split], settings: Settings) -> Self {
        let mut lexicon = Lexicon::new(words, splits);
        classify_stems(&mut lexicon, words, splits);
        let mut analyser = Self::assemble(settings, words.alphabet.clone(), lexicon);
        let differs = |chart: &mut Chart, index: usize| {
            (analyser.search(words.word(index), chart) != splits[index]).then_some(index)
        };
        let indices = (0..words.len()).into_par_iter().with_min_len(256);
        let differing: Vec<_> = indices
            .map_init(Chart::default, differs)
            .flatten()
            .collect();
        for index in differing {
            let word = words.word(index);
            let variants = analyser.exceptions.entry(word.letters.into()).or_default();
            variants.push((word.seams, splits[index]));
        }
        analyser
    }

    /// An analyser with no exceptions yet.
    pub(super) fn assemble(settings: Settings, alphabet: Alphabet, lexicon: Lexicon) -> Self {
        let roles = match settings.method {
            Method::Roles(roles) => roles,
            Method::Mdl(_) | Method::Rewarded(_) => Roles::default(),
        };
        Self {
            grammar: lexicon.grammar(alphabet.len(), roles.affix_weight),
            settings,
            alphabet,
            lexicon,
            exceptions: Exceptions::default(),
        }
    }

    /// Fills `sentence` from a line of raw text.
    pub fn analyse(&self, line: &str, workspace: &mut Workspace, sentence: &mut Sentence) {
        sentence.clear();
        let Workspace { text, spelt, chart } = workspace;
        normalise(line, text);
        let chart = chart.get_or_insert_default();
        for_each_normal_token(text, |token| {
            let span = range_in(text, token);
            if is_word(token) && spelt.read(token, |letter| self.alphabet.number(letter)) {
                let split = self.split(spelt.word(), chart);
                self.push_morphs(token, span.start, spelt, split, sentence);
            } else {
                sentence.push_at(token, class_of_token(token), Role::Stem, span);
            }
            sentence.end_word();
        });
    }

    /// Its settings and sizes.
    pub fn summary(&self) -> Summary {
        let kinds = |role| self.grammar.kinds[role] as u64;
        Summary {
            settings: self.settings,
            words: self.lexicon.words() as u64,
            stems: kinds(Role::Stem),
            prefixes: kinds(Role::Prefix),
            suffixes: kinds(Role::Suffix),
        }
    }

    /// Its prefixes and suffixes, commonest first.
    pub fn affixes(&self) -> impl Iterator<Item = Affix> {
        let affixes = self.lexicon.affixes().into_iter();
        affixes.map(|(words, role, letters)| Affix {
            form: self.alphabet.spell(letters),
            role: role.name(),
            class: class(self.lexicon.entry(letters), role),
            words,
        })
    }

    pub(super) fn split(&self, word: Word<'_>, chart: &mut Chart) -> Split {
        let mut variants = self.exceptions.get(word.letters).into_iter().flatten();
        match variants.find(|variant| variant.0 == word.seams) {
            Some(&(_, split)) => split,
            None => self.search(word, chart),
        }
    }

    fn search(&self, word: Word<'_>, chart: &mut Chart) -> Split {
        self.grammar.fill(word, chart, |start, end| {
            let uses = self.lexicon.entry(&word.letters[start..end]).uses;
            ByRole(uses.0.map(|count| count as f32))
        });
        chart.best(word, &self.grammar.steps)
    }

    /// Adds the morphs of a token that stands at `start`. A word has one stem, so a compound's
    /// rarest stem, which says most, takes that role.
    fn push_morphs(
        &self,
        token: &str,
        mut start: usize,
        spelt: &Spelt,
        split: Split,
        sentence: &mut Sentence,
    ) {
        let word = spelt.word();
        let entry = |morph: Morph| self.lexicon.entry(&word.letters[morph.letters()]);
        let stems = split.morphs(word.len()).filter(|m| m.role == Role::Stem);
        let head = stems.min_by_key(|&m| (entry(m).uses[Role::Stem], Reverse(m.letters().len())));
        let mut side = Role::Prefix;
        let first = start;
        for morph in split.morphs(word.len()) {
            let bytes = spelt.bytes(morph.letters());
            let end = first + bytes.end;
            let form = &token[bytes];
            let span = std::mem::replace(&mut start, end)..end;
            if Some(morph) == head {
                sentence.push_at(form, class(entry(morph), Role::Stem), Role::Stem, span);
                side = Role::Suffix;
            } else if morph.role == Role::Stem {
                sentence.push_at(form, COMPOUND, side, span);
            } else {
                sentence.push_at(form, class(entry(morph), morph.role), side, span);
            }
        }
    }
}

impl Analyser for Discovered {
    fn language(&self) -> Option<Language> {
        None
    }

    fn normalise(&self, line: &str, out: &mut String) {
        normalise(line, out);
    }

    fn analyse(&self, line: &str, _: Options, workspace: &mut crate::Workspace) -> Result<()> {
        let (buffers, analysis) = workspace.open::<Workspace>();
        analysis.clear();
        Self::analyse(self, line, buffers, &mut analysis.sentence);
        analysis.text.push_str(&buffers.text);
        Ok(())
    }

    fn join(&self, sentence: &Sentence, _: JoinBy<'_>, out: &mut String) {
        join(sentence, out);
    }

    fn has_tag(&self, tag: &str) -> bool {
        is_class(tag)
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        Self::to_bytes(self)
    }
}

/// Appends the words of `sentence`, each as its morphs run together, with spaces between.
pub fn join(sentence: &Sentence, out: &mut String) {
    for word in sentence.word_ranges() {
        out.extend((word.start > 0).then_some(' '));
        out.extend(word.map(|index| sentence.morpheme(index).form));
    }
}
