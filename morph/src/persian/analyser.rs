//! The Persian analyser as it is applied and stored.

use super::compounds::{self, Tagged};
use super::corrections::{Signs, mark_objects};
use super::grammar::Grammar;
use super::labels::{Label, Shape};
use super::lexicon::{Lexicon, Lexicons, class};
use super::marks;
use super::normalise::{Mark, Spelling, half_spaces, key, normalise_by};
use super::profile::{self, MAIN, Profile, WIDTH};
use super::verbs::Verbs;
use super::words::Words;
use crate::analysis::{Analysis, Word};
use crate::join_table::JoinBy;
use crate::packed::{Packed, pack, pack_with};
use crate::schemes::TokenLine;
use crate::sequence_model::SequenceModel;
use crate::stretch::stretches;
use crate::word_cache::{WordCache, WordMemory};
use crate::{Analyser, Language, Options, Workspace};
use morphcut_corpus::columns::Rows;
use morphcut_corpus::{Sentence, Upos};
use morphcut_models::lattice::FORBIDDEN;
use morphcut_runtime::container::{Container, Kind};
use morphcut_runtime::{Result, Source};
use std::ops::Range;
use std::sync::Arc;

const FILE: Kind = Kind {
    name: "persian",
    version: 3,
};
const LEVEL: i32 = 19;
/// The bytes of the words that are remembered: some 40,000, whose profiles take a kilobyte each.
const CACHED_BYTES: usize = 480_000;

/// A word from the user's lexicon counts as a stem that was seen this often.
const USER_WORD_COUNT: u32 = 100;

/// The Persian analyser. One is shared by all threads.
pub struct Persian {
    grammar: Grammar,
    tagger: SequenceModel,
    labels: Vec<Label>,
    /// Finds compound verbs. It is absent if the treebanks marked none.
    compound_model: Option<SequenceModel>,
    memory: WordMemory<Arc<CachedWord>, { CACHED_BYTES * 2 / 3 }>,
}

struct CachedWord {
    profile: Profile,
    /// For each of the tagger's labels, whether the word cannot have it.
    forbidden: Box<[bool]>,
}

#[derive(Default)]
struct Buffers {
    words: Words,
    marks: Vec<Mark>,
    cache: WordCache<Vec<Arc<CachedWord>>>,
    tagger: morphcut_models::Workspace,
}

impl Persian {
    /// Opens the analyser that ships with morphcut.
    pub fn built_in() -> Result<Self> {
        let bytes = include_bytes!("../../weights/persian.bin");
        Self::open(&Source::memory("the built-in Persian analyser", bytes))
    }

    /// Opens what [`Analyser::to_bytes`] wrote.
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
            spelling: match Container::version_of(source)? {
                ..=2 => Spelling::Version2,
                _ => Spelling::AsTyped,
            },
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

    pub(super) fn new(
        grammar: Grammar,
        tagger: SequenceModel,
        compound_model: Option<SequenceModel>,
    ) -> Option<Self> {
        let labels = tagger.labels().iter().map(|name| Label::from_name(name));
        Some(Self {
            labels: labels.collect::<Option<_>>()?,
            grammar,
            tagger,
            compound_model,
            memory: WordMemory::default(),
        })
    }

    fn describe(&self, word: &str) -> Arc<CachedWord> {
        let profile = Profile::new(&self.grammar, word);
        let mut forbidden: Box<[bool]> = self.labels.iter().map(|&l| !profile.allows(l)).collect();
        // A small treebank may have no label that fits.
        if !forbidden.contains(&false) {
            forbidden.fill(false);
        }
        Arc::new(CachedWord { profile, forbidden })
    }

    fn tag<'a>(
        &self,
        words: &[&'a CachedWord],
        workspace: &mut morphcut_models::Workspace,
    ) -> Result<Vec<Tagged<'a>>> {
        let profiles: Vec<&Profile> = words.iter().map(|word| &word.profile).collect();
        let cells = profile::cells(&profiles, MAIN);
        let lattice = self.tagger.lattice(Rows::new(&cells, WIDTH), workspace)?;
        for (node, word) in words.iter().enumerate() {
            for (score, &forbidden) in lattice.node_mut(node).iter_mut().zip(&word.forbidden) {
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
            mark_objects(&mut tagged);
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
            analysis.push(Word {
                preverb: reading.preverb,
                bound_stem: &reading.bound_stem,
                parts: &reading.parts,
                ..Word::whole(pos, &reading.stem, spans[index].clone())
            });
            if let Some(model) = self.compound_model.as_ref().filter(|_| pos.is_verbal())
                && let Some(first) =
                    compounds::first_part(&self.grammar.lexicon, model, words, index, workspace)?
            {
                analysis.pair(start + first, start + index);
            }
        }
        Ok(())
    }
}

impl Analyser for Persian {
    fn language(&self) -> Option<Language> {
        Some(Language::Persian)
    }

    fn normalise(&self, line: &str, out: &mut String) {
        normalise_by(self.grammar.spelling, line, out, &mut Vec::new());
    }

    fn analyse(&self, line: &str, options: Options, workspace: &mut Workspace) -> Result<()> {
        let (buffers, analysis) = workspace.open::<Buffers>();
        let Buffers {
            words,
            marks,
            cache,
            tagger,
        } = buffers;
        analysis.clear();
        normalise_by(self.grammar.spelling, line, &mut analysis.text, marks);
        words.keeps_tokens = options.pretokenised;
        words.read(&self.grammar, &analysis.text, marks);
        for stretch in stretches(words.len(), |index| words.get(index)) {
            cache.refresh(&self.memory, CACHED_BYTES);
            let number = |index: usize| {
                let span = &words.spans[index];
                let marks = marks::within(marks, span.clone());
                let vocalised = (!marks.is_empty()).then(|| {
                    marks::vocalised(words.get(index), &analysis.text, span.clone(), marks)
                });
                let word = vocalised.as_deref().unwrap_or(words.get(index));
                cache.number(word, |store| {
                    store.push(self.memory.recall(word, || self.describe(word)));
                    store.len() - 1
                })
            };
            let numbers: Vec<usize> = stretch.clone().map(number).collect();
            let cached: Vec<_> = numbers.iter().map(|&n| &*cache.store[n]).collect();
            let tagged = self.tag(&cached, tagger)?;
            self.record(&tagged, &words.spans[stretch], tagger, analysis)?;
        }
        Ok(())
    }

    fn join(&self, sentence: &Sentence, _: JoinBy<'_>, out: &mut String) {
        self.grammar.join(sentence, out);
    }

    fn join_tokens(&self, line: TokenLine<'_>, _: JoinBy<'_>, out: &mut String) -> bool {
        if line.marks_words() {
            return false;
        }
        self.grammar.join_tokens(line.text, line.scheme, out);
        true
    }

    fn with_words(&self, words: &[String]) -> Option<Arc<dyn Analyser>> {
        let mut grammar = self.grammar.clone();
        let mut normal = String::new();
        for word in words {
            self.normalise(word, &mut normal);
            let entry = grammar.lexicon.entry(&key(&normal));
            if !entry.is_vouched() {
                entry.listed |= Upos::Noun.bit();
            }
            entry.listed |= class::USER;
            entry.half_spaces = half_spaces(&normal);
            entry.as_stem = entry.as_stem.max(USER_WORD_COUNT);
        }
        let copy = Self::new(grammar, self.tagger.clone(), self.compound_model.clone());
        Some(Arc::new(copy?))
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        let Grammar {
            lexicon,
            verbs,
            spelling,
        } = &self.grammar;
        let compound_model = self.compound_model.as_ref().map(SequenceModel::to_bytes);
        let sections = [
            lexicon.to_text().into_bytes(),
            verbs.text().into(),
            self.tagger.to_bytes()?,
            compound_model.transpose()?.unwrap_or_default(),
        ];
        let sections = sections.each_ref().map(Vec::as_slice);
        let dictionary = &lexicon.dictionary;
        match spelling {
            Spelling::Version2 => {
                pack_with(Kind { version: 2, ..FILE }, LEVEL, &sections, dictionary)
            }
            Spelling::AsTyped => pack(
                FILE,
                LEVEL,
                &[&sections[..], &[&dictionary.to_bytes()]].concat(),
            ),
        }
    }
}
