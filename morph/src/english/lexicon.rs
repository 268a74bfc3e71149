//! The known English words, which settle a word's stem and a stem's inflection.

use super::{irregular, spelling};
use crate::analysis::Affix;
use morphcut_corpus::Upos;
use rustc_hash::FxHashMap;

/// Words that look like inflections of another word, whatever a tagger says.
const WHOLE: &str =
    "news series species means goods clothes politics economics physics odds his its as us";

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub count: u32,
    /// The parts of speech of which it is a lemma, as bits.
    pub lemma_of: u32,
    /// Whether a list of verbs has it. Unlike a treebank, that says the same of unseen text.
    pub listed_verb: bool,
}

/// Lower-case words.
#[derive(Default)]
pub(super) struct Lexicon(FxHashMap<Box<str>, Entry>);

impl Lexicon {
    pub fn get(&self, word: &str) -> Option<Entry> {
        self.0.get(word).copied()
    }

    pub fn entry(&mut self, word: &str) -> &mut Entry {
        self.0.entry(word.to_ascii_lowercase().into()).or_default()
    }

    /// The stem of a lower-case word that has `affix`, if that stem is a word.
    pub fn stem(&self, word: &str, affix: Affix) -> Option<String> {
        if let Some((start, last)) = word.rsplit_once('-') {
            return Some(format!("{start}-{}", self.stem(last, affix)?));
        }
        if affix == Affix::Plural && WHOLE.split(' ').any(|whole| whole == word) {
            return None;
        }
        if let Some(stem) = irregular::stem(word, affix).filter(|stem| self.get(stem).is_some()) {
            return Some(stem);
        }
        let pos = match affix {
            Affix::Plural => Upos::Noun.bit() | Upos::Name.bit(),
            Affix::Comparative | Affix::Superlative => Upos::Adjective.bit() | Upos::Adverb.bit(),
            _ => Upos::Verb.bit(),
        };
        let ranked = spelling::stems(word, affix).filter_map(|stem| {
            let entry = self.get(&stem)?;
            let spellings = spelling::spellings(&stem, affix);
            let rank = spellings.iter().position(|form| form == word)?;
            let is_lemma = entry.lemma_of & pos != 0;
            // `persons` stays whole, since `person` would be joined as `people`.
            let fits = (is_lemma || stem.len() > 2) && irregular::form(&stem, affix).is_none();
            let is_common = is_lemma && entry.count > 1;
            fits.then_some(((is_common, rank == 0, is_lemma, entry.count), stem))
        });
        ranked.max().map(|(_, stem)| stem)
    }

    /// A lower-case stem with `affix`: irregular, or the commonest spelling that the rules allow.
    pub fn inflect(&self, stem: &str, affix: Affix) -> String {
        if let Some((start, last)) = stem.rsplit_once('-') {
            return format!("{start}-{}", self.inflect(last, affix));
        }
        irregular::form(stem, affix).unwrap_or_else(|| {
            let mut spellings = spelling::spellings(stem, affix);
            // `hoping` is a known word, but not as a form of `hop`.
            let has_this_stem =
                |form: &str| self.stem(form, affix).is_none_or(|found| found == stem);
            let count = |form: &str| self.get(form).map_or(0, |entry| entry.count);
            let second_wins = matches!(&spellings[..],
                [first, second] if count(second) > count(first) && has_this_stem(second));
            spellings.swap_remove(usize::from(second_wins))
        })
    }

    pub fn to_text(&self) -> String {
        let line = |(word, entry): (&str, &Entry)| {
            let listed = u8::from(entry.listed_verb);
            format!("{word}\t{}\t{}\t{listed}\n", entry.count, entry.lemma_of)
        };
        let mut lines: Vec<String> = self.0.iter().map(|(w, e)| line((w, e))).collect();
        lines.sort_unstable();
        lines.concat()
    }

    pub fn parse(text: &str) -> Option<Self> {
        let mut words = FxHashMap::default();
        for line in text.lines() {
            let mut cells = line.split('\t');
            let word = cells.next()?;
            let mut number = || cells.next()?.parse::<u32>().ok();
            let entry = Entry {
                count: number()?,
                lemma_of: number()?,
                listed_verb: number()? == 1,
            };
            words.insert(word.into(), entry);
        }
        Some(Self(words))
    }
}
