//! Training an analyser from segmented words and raw text.

use super::affixes::{Affixes, Cut, MAX_WORD_BYTES, Run, Runs, runs_of};
use super::analyser::{Analyser, Cache, MAX_TOKENS, Models};
use super::cells::Cells;
use super::context::{ContextModel, class};
use super::counts::Counts;
use super::evidence::Probes;
use super::gold::{GoldReader, Word};
use super::grammar::{Grammar, Reading};
use super::lexicon::Entry;
use super::readings::WordModel;
use super::{Orthography, gold_files};
use crate::arabic::key_of;
use crate::dictionary::Dictionary;
use morphcut_corpus::analysed::StemRules;
use morphcut_corpus::table::Table;
use morphcut_corpus::{Role, Sentence};
use morphcut_runtime::hash::Fnv;
use morphcut_runtime::{Budget, Error, Result, Source};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The most tags on stems. Each makes two labels, and the cost grows with their square.
pub(super) const MAX_TAGS: usize = 250;
const FOLDS: usize = 2;
/// Sentences are dealt to the folds in runs, so that an article's names stay in one fold.
const SENTENCES_A_DEAL: usize = 40;

/// Gathers the training data for an [`Analyser`].
pub struct Trainer {
    orthography: Orthography,
    reader: GoldReader,
    sentences: Vec<Vec<Word>>,
    counts: Counts,
    dictionary: Dictionary,
    names: Vec<String>,
    budget: Budget,
}

/// A training sentence as each word's key and right reading.
type Example = Vec<(String, Reading)>;

impl Trainer {
    /// A trainer with no data. `rules` say which morpheme of a word is its stem.
    pub fn new(orthography: Orthography, rules: StemRules, budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            orthography,
            reader: GoldReader::new(orthography, rules),
            sentences: Vec::new(),
            counts: Counts::default(),
            dictionary: Dictionary::default(),
            names: Vec::new(),
        }
    }

    /// Adds CoNLL-U, rows of a word and its tags, or analysed text in any form, and returns how
    /// many words it had. A sentence of one word teaches that word, but nothing about context.
    pub fn add_segmented(&mut self, source: &Source) -> Result<usize> {
        let words = self.add(gold_files::read(
            &source.rereadable(&self.budget)?,
            &self.reader,
        )?);
        if words == 0 {
            let remedy = "give CoNLL-U, or words cut as in `ال+كتاب`";
            return Err(Error::input("the file has no words", remedy).in_file(source.name()));
        }
        Ok(words)
    }

    /// Adds a sentence whose words are spelt as their morphemes join.
    pub fn add_sentence(&mut self, sentence: &Sentence) {
        self.add(vec![self.reader.words(sentence)]);
    }

    fn add(&mut self, mut sentences: Vec<Vec<Word>>) -> usize {
        let is_short = |word: &Word| {
            let forms = word.morphemes.iter().map(|(form, _)| form.len());
            let tags = word.morphemes.iter().map(|(_, tag)| tag.len());
            tags.chain([word.surface.len(), forms.sum()])
                .all(|n| n <= MAX_WORD_BYTES)
        };
        sentences
            .iter_mut()
            .for_each(|words| words.retain(is_short));
        let words = sentences.iter().map(Vec::len).sum();
        for word in sentences.iter().flatten() {
            self.counts.add(Fnv::of(&key_of(&word.surface)).short());
        }
        let pieces = sentences.iter().flat_map(|words| words.chunks(MAX_TOKENS));
        self.sentences.extend(pieces.map(<[Word]>::to_vec));
        words
    }

    /// Gives an Arabic analyser its dictionary, and names from which to learn what others look like.
    pub fn set_dictionary(&mut self, dictionary: Dictionary, names: Vec<String>) {
        (self.dictionary, self.names) = (dictionary, names);
    }

    /// Each name as a word with the commonest tag, some behind a prefix.
    fn name_entries(&self, grammar: &Grammar) -> Vec<Entry> {
        let prefixes = [
            "و", "", "", "", "ل", "", "", "", "ب", "", "", "", "", "", "و", "",
        ]
        .into_iter()
        .cycle();
        let names = self.names.iter().map(|name| key_of(name));
        // The endings of common words are worth more than those of the few names that have them.
        let is_common =
            |name: &str| self.counts.of(Fnv::of("ال").then(name)) > 0 || name.ends_with("ات");
        let names = names.filter(|name| !is_common(name));
        let entries = names.zip(prefixes).filter_map(|(name, prefix)| {
            let run = *grammar.affixes.prefixes.spelt(prefix).first()?;
            Some(Entry(format!("{prefix}{name}"), Cut(run, 0), 0, 1))
        });
        entries.collect()
    }

    /// Adds raw text, which tells which stems exist.
    pub fn add_raw(&mut self, source: &Source) -> Result<()> {
        self.counts.add_text(source, self.orthography)
    }

    /// Trains the analyser. The same data gives the same bytes.
    pub fn train(self) -> Result<Analyser> {
        let (grammar, examples) = self.learn_grammar()?;
        let entries = entries(examples.iter());
        let respellings = self.respellings(&grammar, &examples);
        let models = Models {
            words: WordModel::train(
                (entries, &self.name_entries(&grammar)),
                &grammar,
                &self.counts,
                &self.budget,
            )?,
            context: self.train_context(&grammar, &examples)?,
            grammar,
            respellings: respellings.into_iter().collect(),
        };
        Ok(Analyser {
            models: Arc::new(models),
            counts: Arc::new(self.counts),
            memory: Default::default(),
            own_words: Arc::default(),
        })
    }

    fn words(&self) -> impl Iterator<Item = &Word> {
        self.sentences.iter().flatten()
    }

    fn learn_tags(&self) -> Result<Vec<String>> {
        if self.words().all(|word| word.morphemes.len() == 1) {
            let cause = "no word in the training data is cut into morphemes";
            let remedy = "give CoNLL-U with range lines, or words cut as in `ال+كتاب`";
            return Err(Error::input(cause, remedy));
        }
        let tags = by_frequency(self.words().map(|word| &word.morphemes[word.stem].1));
        if tags.len() > MAX_TAGS {
            let cause = format!("stems have {} tags, and {MAX_TAGS} is the most", tags.len());
            let remedy = "use coarser tags, without features such as gender and number";
            return Err(Error::input(cause, remedy));
        }
        Ok(tags.into_iter().cloned().collect())
    }

    fn learn_grammar(&self) -> Result<(Grammar, Vec<Example>)> {
        let tags = self.learn_tags()?;
        let cut: Vec<_> = (self.words().map(|w| (key_of(&w.surface), runs_of(w)))).collect();
        let distinct: BTreeSet<&(String, [Run; 2])> = cut.iter().collect();
        let runs = [(0, Role::Prefix), (1, Role::Suffix)]
            .map(|(side, role)| Runs::learn(distinct.iter().map(|word| &word.1[side]), role));
        let [prefixes, suffixes] =
            (runs.each_ref()).map(|runs| runs.all.iter().zip(0..).collect::<BTreeMap<_, u32>>());
        let numbers: BTreeMap<&String, u16> = tags.iter().zip(0..).collect();
        let mut words = self.words().zip(&cut).map(|(word, (key, runs))| {
            let reading = Reading {
                cut: Cut(prefixes[&runs[0]], suffixes[&runs[1]]),
                tag: numbers[&word.morphemes[word.stem].1],
                probability: 1.0,
            };
            (key.clone(), reading)
        });
        let examples = (self.sentences.iter())
            .map(|sentence| words.by_ref().take(sentence.len()).collect())
            .collect();
        drop(words);
        let affixes = Affixes::new(runs);
        let grammar = Grammar {
            orthography: self.orthography,
            probes: Probes::new(self.orthography, &affixes),
            affixes,
            tags,
            reversible: self.words().all(|word| word.joined() == word.surface),
            dictionary: self.dictionary.clone(),
        };
        Ok((grammar, examples))
    }

    /// The stems that are mostly spelt otherwise than in their words, as when a treebank
    /// restores a hamza.
    fn respellings(&self, grammar: &Grammar, examples: &[Example]) -> BTreeMap<String, String> {
        let mut spellings = BTreeMap::<String, Vec<&String>>::new();
        for (word, (_, reading)) in self.words().zip(examples.iter().flatten()) {
            if word.morphemes.len() > 1 {
                let mut written = String::new();
                (grammar.affixes).stem(&word.surface, reading.cut, &mut written);
                let forms = spellings.entry(written).or_default();
                forms.push(&word.morphemes[word.stem].0);
            }
        }
        let commonest = spellings
            .into_iter()
            .map(|(written, forms)| (written, by_frequency(forms.into_iter())[0].clone()));
        commonest
            .filter(|(written, form)| written != form)
            .collect()
    }

    /// Each sentence's readings come from a word model that has not seen it. Otherwise they
    /// would nearly all be right, and context would learn to defer to them.
    fn train_context(
        &self,
        grammar: &Grammar,
        examples: &[Example],
    ) -> Result<Option<ContextModel>> {
        let (sentences, words): (Vec<_>, Vec<_>) = examples.iter().partition(|e| e.len() > 1);
        let deal = (sentences.len() / FOLDS).clamp(1, SENTENCES_A_DEAL);
        let mut table = Table::default();
        for fold in 0..FOLDS {
            let part = |held_out: bool| {
                let deals = sentences.chunks(deal).enumerate();
                let deals = deals.filter(move |(index, _)| (index % FOLDS == fold) == held_out);
                deals.flat_map(|(_, sentences)| sentences.iter().copied())
            };
            let entries = entries(part(false).chain(words.iter().copied()));
            if part(true).next().is_none() || entries.iter().all(|e| e.1 == Cut::default()) {
                continue;
            }
            let model = WordModel::train(
                (entries, &self.name_entries(grammar)),
                grammar,
                &self.counts,
                &self.budget,
            )?;
            let mut cache = Cache::<Cells>::default();
            for sentence in part(true) {
                let (words, classes): (Vec<_>, Vec<_>) = (sentence.iter())
                    .map(|(key, r)| {
                        (
                            cache.word(key, &grammar.affixes, |key, scratch| {
                                model
                                    .readings(
                                        key,
                                        (grammar, &self.counts, &Default::default()),
                                        scratch,
                                    )
                                    .into()
                            }),
                            class(*r),
                        )
                    })
                    .unzip();
                cache.profiles.write(&words, &classes, &mut table);
            }
        }
        let classes = sentences.iter().copied().flatten().map(|(_, r)| class(*r));
        if table.is_empty() || classes.collect::<BTreeSet<_>>().len() < 2 {
            return Ok(None);
        }
        ContextModel::train(&table, grammar.tags.len(), &self.budget).map(Some)
    }
}

/// The distinct readings of each word, counted.
fn entries<'a>(examples: impl Iterator<Item = &'a Example>) -> Vec<Entry> {
    let mut counts = BTreeMap::<_, u32>::new();
    for (key, reading) in examples.flatten() {
        *counts.entry((key, reading.cut, reading.tag)).or_default() += 1;
    }
    let entry =
        |((key, cut, tag), count): ((&String, _, _), _)| Entry(key.clone(), cut, tag, count);
    counts.into_iter().map(entry).collect()
}

/// The distinct items, commonest first.
fn by_frequency<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut counts = BTreeMap::<T, usize>::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts: Vec<(T, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts.into_iter().map(|(item, _)| item).collect()
}
