//! The source phrases that a test set can use.

use crate::text::LinkedText;
use crate::vocabulary::Word;
use rustc_hash::FxHashSet;

/// Every phrase of some sentences, in the words of one corpus.
#[derive(Default)]
pub struct Filter(FxHashSet<Box<[Word]>>);

impl Filter {
    /// Adds a sentence's phrases of up to `max_words`.
    pub fn add(&mut self, text: &LinkedText, tokens: &[&str], max_words: usize) {
        let find = |token: &&str| text.vocabularies[0].find(&text.escaping.spell(token));
        let words: Vec<Option<Word>> = tokens.iter().map(find).collect();
        for start in 0..words.len() {
            let known = words[start..].iter().map_while(|&word| word);
            let longest: Vec<Word> = known.take(max_words).collect();
            self.0
                .extend((1..=longest.len()).map(|length| longest[..length].into()));
        }
    }

    pub(crate) fn holds(&self, phrase: &[Word]) -> bool {
        self.0.contains(phrase)
    }
}
