//! A segmented word as training takes it.

use super::Orthography;
use morphcut_corpus::analysed::{Parser, StemRules};
use morphcut_corpus::{Role, Sentence};
use morphcut_runtime::{Error, Lines, Result};

/// A word and its analysis, both normalised.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub surface: String,
    /// Each morpheme's form and tag.
    pub morphemes: Vec<(String, String)>,
    /// Which morpheme is the stem.
    pub stem: usize,
}

/// Turns annotated words into [`Word`]s.
pub(super) struct GoldReader {
    pub orthography: Orthography,
    pub parser: Parser,
}

impl GoldReader {
    pub fn new(orthography: Orthography, mut rules: StemRules) -> Self {
        // No tag holds a space, so no case ending is dropped: they must be learnt too.
        rules.case_tags = vec![" ".to_owned()];
        Self {
            orthography,
            parser: crate::affixes::parser(rules),
        }
    }

    /// The word with these forms and tags, unless normalising leaves nothing of it.
    pub fn word<'a>(&self, morphemes: impl Iterator<Item = (&'a str, &'a str)>) -> Option<Word> {
        let unspaced = |text: &str| text.replace(char::is_whitespace, "_");
        let tidy = |(form, tag)| (unspaced(form), unspaced(tag).replace('|', "_"));
        let morphemes = morphemes.filter(|(form, tag)| !form.is_empty() && !tag.is_empty());
        let mut sentence = Sentence::default();
        self.parser
            .push_word(&morphemes.map(tidy).collect::<Vec<_>>(), &mut sentence);
        self.words(&sentence).pop()
    }

    pub fn words(&self, sentence: &Sentence) -> Vec<Word> {
        let words = sentence.word_ranges().filter_map(|range| {
            let mut morphemes = Vec::new();
            let mut stem = None;
            for morpheme in range.map(|index| sentence.morpheme(index)) {
                let form = self.orthography.normalised(morpheme.form);
                if form.is_empty() {
                    continue;
                }
                if morpheme.role == Role::Stem {
                    stem = Some(morphemes.len());
                }
                morphemes.push((form, morpheme.pos.to_owned()));
            }
            Some(Word {
                surface: self.orthography.joined(&morphemes),
                morphemes,
                stem: stem?,
            })
        });
        words.collect()
    }
}

/// One error that lists all the malformed rows of a file, if it has any, so that one pass mends them.
pub(super) fn refuse_rows(lines: &Lines, faults: &[(usize, Error)]) -> Result<()> {
    let Some(((index, first), others)) = faults.split_first() else {
        return Ok(());
    };
    let mut cause = first.to_string();
    for alike in others.chunk_by(|a, b| a.1.to_string() == b.1.to_string()) {
        let numbers = alike
            .iter()
            .map(|fault| (lines.first() + fault.0 as u64).to_string());
        let numbers = numbers.collect::<Vec<_>>().join(", ");
        let plural = if alike.len() > 1 { "s" } else { "" };
        let fault = alike[0].1.to_string();
        let fault = if fault == first.to_string() {
            "the same"
        } else {
            &fault
        };
        cause += &format!("; line{plural} {numbers}: {fault}");
    }
    Err(lines.locate(*index, Error::input(cause, first.remedy())))
}
