//! The analyser as it is applied: from a line of raw text to a sentence of morphemes.

use super::affixes::{Cut, Side};
use super::context::{ContextModel, Decoder, Profiles};
use super::counts::Counts;
use super::grammar::{Grammar, Reading};
use super::names::{Knowledge, keep_attested};
use super::orthography::{Orthography, StemInContext, Typed};
use super::readings::{Scratch, WordModel};
use super::typed::MarkedLine;
use crate::Options;
use crate::spans::range_in;
use crate::word_cache::{WordCache, WordMemory};
use morphcut_corpus::analysed::DERIVATIONAL;
use morphcut_corpus::{Role, Sentence};
use morphcut_runtime::hash::Fnv;
use morphcut_runtime::{Result, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A longer line is tagged in pieces, so that the lattice stays small.
pub(super) const MAX_TOKENS: usize = 2000;
/// A workspace forgets the words it has weighed when their keys pass this size.
const MAX_CACHED_BYTES: usize = 2 << 20;

/// The threads' common memory is larger, since a word takes less room there.
type Memory = WordMemory<Arc<[Reading]>, { 3 * MAX_CACHED_BYTES }>;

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
    /// The keys of the words that the user wants whole, which its file does not hold.
    user_words: Arc<FxHashSet<String>>,
    /// The readings of the words that any thread has met.
    memory: Arc<Memory>,
}

/// One thread's buffers, and its memory of the words it has met. It never changes a result.
#[derive(Default)]
pub struct Workspace {
    line: MarkedLine,
    cache: WordCache<Profiles>,
    key: String,
    /// A token with its hints, as the cache knows it.
    hinted: String,
    scratch: Scratch,
    words: Vec<usize>,
    chosen: Vec<Reading>,
    stem: String,
    decoder: Decoder,
}

impl Workspace {
    /// The last line, normalised.
    pub(crate) fn text(&self) -> &str {
        &self.line.text
    }
}

impl Analyser {
    pub(super) fn new(models: Models, counts: Counts) -> Self {
        Self {
            models: Arc::new(models),
            counts: Arc::new(counts),
            user_words: Arc::default(),
            memory: Arc::default(),
        }
    }

    /// Whether it gives any morpheme this tag.
    pub fn has_tag(&self, tag: &str) -> bool {
        let Grammar { tags, affixes, .. } = &self.models.grammar;
        let is_derivational = tag == DERIVATIONAL && self.models.grammar.is_since_3();
        tags.iter().any(|known| known == tag) || affixes.tags.contains(tag) || is_derivational
    }

    /// How often a word occurs in its raw text.
    pub fn count(&self, word: &str) -> u32 {
        self.counts.of(Fnv::of(&self.orthography().key(word)))
    }

    /// How it normalises text.
    pub fn orthography(&self) -> Orthography {
        self.models.grammar.orthography
    }

    /// The same analyser, having also counted the words of a raw text, which is read once.
    pub fn adapted(&self, text: &Source) -> Result<Self> {
        let mut counts = Counts::clone(&self.counts);
        counts.add_text(text, self.orthography(), self.models.grammar.is_since_3())?;
        Ok(Self {
            counts: Arc::new(counts),
            memory: Arc::default(),
            ..self.clone()
        })
    }

    /// The same analyser, which never cuts into any of `words`.
    pub fn with_words(&self, words: &[String]) -> Self {
        let rules = self.orthography();
        let keys = words.iter().map(|word| rules.key(&rules.normalised(word)));
        Self {
            user_words: Arc::new(keys.collect()),
            memory: Arc::default(),
            ..self.clone()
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
        let mut marked = std::mem::take(&mut workspace.line);
        marked.read(line, self.orthography());
        if !self.models.grammar.is_since_3() {
            marked.marks.clear();
        }
        let mut rest = marked.tokens(self.orthography());
        let mut piece = Vec::new();
        let mut before = "";
        let mut follows_case_ending = false;
        loop {
            piece.clear();
            piece.extend(rest.by_ref().take(MAX_TOKENS));
            if piece.is_empty() {
                break;
            }
            self.choose(&piece, workspace);
            for (&Typed { token, .. }, &reading) in piece.iter().zip(&workspace.chosen) {
                let start = range_in(&marked.text, token).start;
                let word = ChosenWord {
                    token,
                    start,
                    before,
                    follows_case_ending,
                    reading,
                };
                follows_case_ending = self.push_word(word, options, &mut workspace.stem, sentence);
                before = token;
            }
        }
        drop(rest);
        workspace.line = marked;
    }

    /// Leaves the reading of each token in the workspace.
    fn choose(&self, tokens: &[Typed<'_>], workspace: &mut Workspace) {
        let Models { grammar, words, .. } = &*self.models;
        let known = Knowledge {
            grammar,
            counts: &self.counts,
            user_words: &self.user_words,
        };
        let weigh = |key: &str, typed: Typed<'_>, scratch: &mut Scratch| {
            let token = if grammar.is_since_3() {
                grammar.orthography.spelling(typed.token, key)
            } else {
                key
            };
            let typed = Typed { token, ..typed };
            self.memory.recall(typed.name(&mut String::new()), || {
                let mut readings = words.readings(key, typed, known, scratch);
                // A file of format version 1 has no dictionary, and keeps its old cuts.
                if !grammar.dictionary.is_empty() {
                    keep_attested(words.lexicon.word(key), &mut readings);
                }
                readings.into()
            })
        };
        let Workspace {
            cache,
            key,
            words,
            chosen,
            ..
        } = workspace;
        cache.refresh(&*self.memory, MAX_CACHED_BYTES);
        words.clear();
        words.extend(tokens.iter().map(|&typed| {
            cache.number(typed.name(&mut workspace.hinted), |profiles| {
                key.clear();
                grammar.orthography.push_key(typed.token, key);
                profiles.add(key, &weigh(key, typed, &mut workspace.scratch), known)
            })
        }));
        chosen.clear();
        chosen.extend(words.iter().map(|&word| cache.store.best(word)));
        if let Some(context) = self.models.context.as_ref().filter(|_| words.len() > 1) {
            context.choose(words, &cache.store, &mut workspace.decoder, chosen);
        }
    }

    /// Appends a word's morphemes, and says whether they end in a case ending.
    /// `spare` is a buffer for its stem.
    fn push_word(
        &self,
        word: ChosenWord<'_>,
        options: Options,
        spare: &mut String,
        sentence: &mut Sentence,
    ) -> bool {
        let ChosenWord { token, reading, .. } = word;
        let mut start = word.start;
        let grammar = &self.models.grammar;
        let (prefix, suffix) = grammar.affixes.runs(reading.cut);
        let stem = grammar.affixes.stem(token, reading.cut, spare);
        let respelt = (stem != token).then(|| self.models.respellings.get(stem));
        let mut stem = respelt.flatten().map_or(stem, String::as_str);
        let tag = &*grammar.tags[usize::from(reading.tag)];
        let in_context = StemInContext {
            stem,
            tag,
            before: prefix.morphemes.last().map_or(word.before, |m| &m.0),
            after: suffix.morphemes.first().map_or("", |m| &m.0),
            has_case_ending: suffix.is_case_ending(),
            follows_case_ending: word.follows_case_ending,
        };
        let count = |word| self.counts.of(word);
        let may_derive = grammar.is_since_3() && reading.cut != Cut::default();
        let derived =
            may_derive.then(|| grammar.orthography.derivational_side(&in_context, &count));
        let derived = derived.flatten().filter(|&side| {
            side == Role::Suffix
                || reading.cut.prefix != 0
                    && grammar.affixes.prefixes.literal[reading.cut.prefix as usize]
        });
        // Where spelling merges affixes, the one next to the stem has what is left.
        let stem_start = start + prefix.surface.len();
        let end = start + token.len();
        let prefixes = as_written(&grammar.affixes.prefixes, reading.cut.prefix, token);
        for (index, (form, tag)) in prefixes.enumerate() {
            let is_last = index + 1 == prefix.morphemes.len();
            let length = if is_last { token.len() } else { form.len() };
            let next = stem_start.min(start + length);
            let is_derivational = is_last && derived == Some(Role::Prefix);
            if is_derivational && options.drop_case {
                break;
            }
            let tag = if is_derivational { DERIVATIONAL } else { tag };
            sentence.push_at(form, tag, Role::Prefix, start..next);
            start = next;
        }
        if derived.is_some() && options.drop_case {
            sentence.push_at(&token[start - word.start..], tag, Role::Stem, start..end);
            // Links count the affix still.
            sentence.push_dropped("");
            sentence.end_word();
            return false;
        }
        let stem_end = end - suffix.surface.len();
        if options.verb_agreement
            && let Some((length, tag)) = grammar.orthography.person_prefix(&in_context, &count)
        {
            let next = stem_end.min(start + length);
            sentence.push_at(&stem[..length], tag, Role::Prefix, start..next);
            start = next;
            stem = &stem[length..];
        }
        sentence.push_at(stem, tag, Role::Stem, start..stem_end);
        start = stem_end;
        let mut outer: usize = suffix.morphemes.iter().map(|(form, _)| form.len()).sum();
        let ending = &token[token.len() - suffix.surface.len()..];
        for (form, tag) in as_written(&grammar.affixes.suffixes, reading.cut.suffix, ending) {
            outer -= form.len();
            let next = end.saturating_sub(outer).max(start);
            if derived == Some(Role::Suffix) {
                sentence.push_at(form, DERIVATIONAL, Role::Suffix, start..next)
            } else if options.drop_case && tag == "CASE" {
                sentence.push_dropped(form)
            } else {
                sentence.push_at(form, tag, Role::Suffix, start..next)
            }
            start = next;
        }
        sentence.end_word();
        in_context.has_case_ending && derived.is_none()
    }
}

/// A token with its reading.
struct ChosenWord<'a> {
    token: &'a str,
    /// Where it starts in its line.
    start: usize,
    /// The token in front of it.
    before: &'a str,
    follows_case_ending: bool,
    reading: Reading,
}

/// The forms and tags of a run that `text` starts with, in the writer's letters if it is literal.
fn as_written<'a>(
    side: &'a Side,
    id: u32,
    mut text: &'a str,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    side.run(id).morphemes.iter().map(move |(form, tag)| {
        let mut form = form.as_str();
        if side.literal[id as usize] {
            (form, text) = text.split_at(form.len());
        }
        (form, tag.as_str())
    })
}
