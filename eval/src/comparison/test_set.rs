//! The test set of a comparison, and what each tagger made of it.

use crate::bootstrap::Run;
use crate::chunks::Scheme;
use crate::{Matches, ratio};
use morphcut_corpus::Role;
use morphcut_corpus::columns::Rows;
use morphcut_runtime::Result;
use std::collections::BTreeSet;

/// One token, with its right label.
pub struct Token {
    /// The token's first column.
    pub form: String,
    /// Its part of speech, in the output of `label`.
    pub pos: String,
    /// Its right label.
    pub gold: String,
    /// Whether a tagger has to decide it. A stem is not scored.
    pub is_scored: bool,
    /// Whether a word begins with it.
    pub starts_word: bool,
    /// The form of its word's stem, or the token's form where there are no roles.
    pub stem: String,
}

/// Labelled sentences.
#[derive(Default)]
pub struct TestSet {
    /// The tokens of each sentence.
    pub sentences: Vec<Vec<Token>>,
    /// Whether they are the output of `label`, and so scored on their affixes.
    pub has_roles: bool,
}

/// For each sentence and token, a tagger's label.
pub type Answers<'a> = Vec<Vec<&'a str>>;

impl TestSet {
    /// Adds a sentence. The first one shows whether there are roles.
    pub fn add(&mut self, rows: Rows<'_>) -> Result<()> {
        if self.sentences.is_empty() {
            self.has_roles = rows.look_labelled_for_deletion();
        }
        let mut tokens = Vec::new();
        let mut before = Role::Stem;
        for row in 0..rows.len() {
            let role = if self.has_roles {
                rows.deletion_label(row).and(rows.role(row))?
            } else {
                Role::Stem
            };
            let pos = self.has_roles.then(|| rows.cell(row, 1));
            tokens.push(Token {
                form: rows.cell(row, 0).to_owned(),
                pos: pos.unwrap_or_default().to_owned(),
                gold: rows.label(row).to_owned(),
                is_scored: !self.has_roles || role != Role::Stem,
                starts_word: role != Role::Suffix && before != Role::Prefix,
                stem: String::new(),
            });
            before = role;
        }
        let has_roles = self.has_roles;
        for word in tokens.chunk_by_mut(|_, next| !next.starts_word) {
            let stem = word.iter().find(|token| !(has_roles && token.is_scored));
            let stem = stem.map(|token| token.form.clone()).unwrap_or_default();
            word.iter_mut()
                .for_each(|token| token.stem.clone_from(&stem));
        }
        self.sentences.push(tokens);
        Ok(())
    }

    /// For each sentence, how many tokens are scored.
    pub fn sizes(&self) -> Vec<u64> {
        let size =
            |tokens: &Vec<Token>| tokens.iter().filter(|token| token.is_scored).count() as u64;
        self.sentences.iter().map(size).collect()
    }

    fn gold(&self) -> impl Iterator<Item = Vec<&str>> {
        (self.sentences.iter()).map(|tokens| tokens.iter().map(|token| &*token.gold).collect())
    }

    /// How its labels mark chunks, if they do. Taggers are then ranked by chunk F1.
    pub fn scheme(&self) -> Option<Scheme> {
        let labels: BTreeSet<&str> = self.gold().flatten().collect();
        let scheme = Scheme::of(labels.iter().copied());
        self.gold()
            .any(|labels| !scheme.chunks(&labels).is_empty())
            .then_some(scheme)
    }

    /// What each sentence adds to the score that taggers are ranked by.
    pub fn run(&self, answers: &Answers<'_>) -> Run {
        if let Some(scheme) = self.scheme() {
            let counts = self.gold().zip(answers).map(|(gold, found)| {
                let matches = Matches::between(&scheme.chunks(&gold), &scheme.chunks(found));
                [2 * matches.right, matches.gold + matches.found]
            });
            return counts.collect();
        }
        let counts = self.sentences.iter().zip(answers).map(|(tokens, labels)| {
            let scored = tokens
                .iter()
                .zip(labels)
                .filter(|(token, _)| token.is_scored);
            let right = scored
                .clone()
                .filter(|(token, label)| token.gold == **label);
            [right.count() as u64, scored.count() as u64]
        });
        counts.collect()
    }

    /// The accuracy on the scored tokens that pass `filter`, if there are any.
    pub fn accuracy(&self, answers: &Answers<'_>, filter: impl Fn(&Token) -> bool) -> Option<f64> {
        let tokens = self.sentences.iter().flatten();
        let pairs = tokens.zip(answers.iter().flatten());
        let mut right = 0;
        let mut all = 0;
        for (token, label) in pairs.filter(|(token, _)| token.is_scored && filter(token)) {
            right += u64::from(token.gold == *label);
            all += 1;
        }
        (all > 0).then(|| ratio(right, all))
    }
}
