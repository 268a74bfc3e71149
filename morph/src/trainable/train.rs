//! Training an analyser from segmented words and raw text.

use super::affixes::{Affixes, Cut, MAX_WORD_BYTES, Run, Runs, runs_of};
use super::analyser::{Analyser, MAX_TOKENS, Models};
use super::cells::Cells;
use super::context::{ContextModel, Profiles, class};
use super::counts::Counts;
use super::gold::{GoldReader, Word};
use super::gold_files;
use super::grammar::{Grammar, Probes, Reading, VERSION};
use super::lexicon::Entry;
use super::names::Knowledge;
use super::orthography::{Orthography, Typed};
use super::readings::{Scratch, WordModel};
use crate::dictionary::Dictionary;
use crate::word_cache::WordCache;
use morphcut_corpus::analysed::StemRules;
use morphcut_corpus::table::Table;
use morphcut_corpus::{Role, Sentence};
use morphcut_runtime::hash::Fnv;
use morphcut_runtime::{Budget, Error, Result, Source};
use std::collections::{BTreeMap, BTreeSet};

/// The most tags on stems. Each makes two labels, and the cost grows with their square.
pub(super) const MAX_TAGS: usize = 250;
const FOLDS: usize = 2;
/// Sentences go to the folds in blocks, so that an article's names stay in one fold.
const BLOCK_SENTENCES: usize = 40;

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

/// A training word with its right reading.
struct Solved {
    key: String,
    /// The word as it was typed, if that tells more than its key.
    spelling: Option<String>,
    reading: Reading,
}

/// A training sentence.
type Example = Vec<Solved>;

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
        let sentences = gold_files::read(&source.rereadable(&self.budget)?, &self.reader)?;
        let words = self.add(sentences);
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
            self.counts
                .add(Fnv::of(&self.orthography.key(&word.surface)).short());
        }
        let pieces = sentences.iter().flat_map(|words| words.chunks(MAX_TOKENS));
        self.sentences.extend(pieces.map(<[Word]>::to_vec));
        words
    }

    /// Gives the analyser a dictionary, and names from which to learn what others look like.
    pub fn set_dictionary(&mut self, dictionary: Dictionary, names: Vec<String>) {
        self.dictionary = dictionary;
        self.names = names;
    }

    /// Trains a word model on some examples, and on the names, as words with the commonest tag.
    fn train_words(&self, entries: Vec<Entry>, grammar: &Grammar) -> Result<WordModel> {
        let count = |word| self.counts.of(word);
        let examples = self.orthography.name_examples(&self.names, &count);
        let names = examples.into_iter().filter_map(|(start, name)| {
            let prefix = *grammar.affixes.prefixes.spelt(start).first()?;
            Some(Entry {
                key: format!("{start}{name}"),
                spelling: None,
                cut: Cut { prefix, suffix: 0 },
                tag: 0,
                count: 1,
            })
        });
        let names: Vec<Entry> = names.collect();
        WordModel::train(entries, &names, grammar, &self.counts, &self.budget)
    }

    /// Adds raw text, which tells which stems exist.
    pub fn add_raw(&mut self, source: &Source) -> Result<()> {
        self.counts.add_text(source, self.orthography, true)
    }

    /// Trains the analyser. The same data gives the same bytes.
    pub fn train(self) -> Result<Analyser> {
        let (grammar, examples) = self.learn_grammar()?;
        let respellings = self.respellings(&grammar, &examples);
        let models = Models {
            words: self.train_words(entries(examples.iter()), &grammar)?,
            context: self.train_context(&grammar, &examples)?,
            grammar,
            respellings: respellings.into_iter().collect(),
        };
        Ok(Analyser::new(models, self.counts))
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
        let rules = self.orthography;
        let cut_word = |word: &Word| (rules.key(&word.surface), runs_of(word, rules));
        let cut: Vec<_> = self.words().map(cut_word).collect();
        let distinct: BTreeSet<&(String, [Run; 2])> = cut.iter().collect();
        let runs = [(0, Role::Prefix), (1, Role::Suffix)].map(|(side, role)| {
            Runs::learn(distinct.iter().map(|word| &word.1[side]), role, rules)
        });
        let [prefixes, suffixes] =
            (runs.each_ref()).map(|runs| runs.all.iter().zip(0..).collect::<BTreeMap<_, u32>>());
        let numbers: BTreeMap<&String, u16> = tags.iter().zip(0..).collect();
        let mut words = self.words().zip(&cut).map(|(word, (key, runs))| {
            let cut = Cut {
                prefix: prefixes[&runs[0]],
                suffix: suffixes[&runs[1]],
            };
            let tag = numbers[&word.morphemes[word.stem].1];
            let spelling = rules.spelling(&word.surface, key);
            Solved {
                key: key.clone(),
                spelling: (spelling != key).then(|| spelling.to_owned()),
                reading: Reading::new(cut, tag, 1.0),
            }
        });
        let examples = (self.sentences.iter())
            .map(|sentence| words.by_ref().take(sentence.len()).collect())
            .collect();
        drop(words);
        let affixes = Affixes::new(runs);
        let grammar = Grammar {
            version: VERSION,
            orthography: self.orthography,
            probes: Probes::new(self.orthography, &affixes),
            affixes,
            tags,
            reversible: self
                .words()
                .all(|word| rules.joined(&word.morphemes) == word.surface),
            dictionary: self.dictionary.clone(),
        };
        Ok((grammar, examples))
    }

    /// The stems that are mostly spelt otherwise than in their words, as when a treebank
    /// corrects a letter.
    fn respellings(&self, grammar: &Grammar, examples: &[Example]) -> BTreeMap<String, String> {
        let mut spellings = BTreeMap::<String, Vec<&String>>::new();
        let mut spare = String::new();
        for (word, Solved { reading, .. }) in self.words().zip(examples.iter().flatten()) {
            if word.morphemes.len() > 1 {
                let written = grammar.affixes.stem(&word.surface, reading.cut, &mut spare);
                let forms = spellings.entry(written.to_owned()).or_default();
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
        let block = (sentences.len() / FOLDS).clamp(1, BLOCK_SENTENCES);
        let known = Knowledge {
            grammar,
            counts: &self.counts,
            user_words: &Default::default(),
        };
        let mut table = Table::default();
        let mut seen = BTreeSet::<usize>::new();
        for fold in 0..FOLDS {
            let part = |held_out: bool| {
                let blocks = sentences.chunks(block).enumerate();
                let blocks = blocks.filter(move |(index, _)| (index % FOLDS == fold) == held_out);
                blocks.flat_map(|(_, sentences)| sentences.iter().copied())
            };
            let entries = entries(part(false).chain(words.iter().copied()));
            if part(true).next().is_none() || entries.iter().all(|e| e.cut == Cut::default()) {
                continue;
            }
            let model = self.train_words(entries, grammar)?;
            let mut cache = WordCache::<Profiles<Cells>>::default();
            let mut ranked = Vec::new();
            let mut scratch = Scratch::default();
            for sentence in part(true) {
                let mut words = Vec::new();
                let mut classes = Vec::new();
                for Solved {
                    key,
                    spelling,
                    reading,
                } in sentence
                {
                    let token = spelling.as_ref().unwrap_or(key);
                    let word = cache.number(token, |profiles| {
                        ranked.push(model.readings(
                            key,
                            Typed { token, hints: 0 },
                            known,
                            &mut scratch,
                        ));
                        profiles.add(key, &ranked[ranked.len() - 1], known)
                    });
                    words.push(word);
                    classes.push(class(*reading, &ranked[word], grammar));
                }
                seen.extend(&classes);
                cache.store.write(&words, &classes, &mut table);
            }
        }
        if seen.len() < 2 {
            return Ok(None);
        }
        ContextModel::train(&table, grammar, &self.budget).map(Some)
    }
}

/// The distinct readings of each word, counted.
fn entries<'a>(examples: impl Iterator<Item = &'a Example>) -> Vec<Entry> {
    let mut counts = BTreeMap::<_, u32>::new();
    for Solved {
        key,
        spelling,
        reading,
    } in examples.flatten()
    {
        *counts
            .entry((key.clone(), reading.cut, reading.tag, spelling.clone()))
            .or_default() += 1;
    }
    let entry = |((key, cut, tag, spelling), count)| Entry {
        spelling,
        key,
        cut,
        tag,
        count,
    };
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
