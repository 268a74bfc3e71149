//! Where taggers differ: by affix, and sentence by sentence.

use super::test_set::{Answers, TestSet, Token};
use crate::ratio;
use morphcut_corpus::Label;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const SENTENCES_SHOWN: usize = 25;
/// Longer sentences are shown only if there are too few short ones.
const SHORT_TOKENS: usize = 24;

/// The tokens with one form and part of speech or, where there are no roles, with one label.
#[derive(Serialize)]
pub struct Group {
    /// The form or the label.
    pub name: String,
    /// The part of speech.
    pub pos: String,
    /// How many there are.
    pub count: u64,
    /// Each tagger's accuracy on them.
    pub accuracies: Vec<f64>,
}

/// The groups, commonest first.
pub(super) fn groups(test: &TestSet, all: &[&Answers<'_>]) -> Vec<Group> {
    let mut counts = BTreeMap::<(&str, &str), (u64, Vec<u64>)>::new();
    for (sentence, tokens) in test.sentences.iter().enumerate() {
        let scored = tokens.iter().enumerate();
        for (index, token) in scored.filter(|(_, token)| token.is_scored) {
            let name = if test.has_roles {
                &token.form
            } else {
                &token.gold
            };
            let (count, right) = counts
                .entry((name, &token.pos))
                .or_insert_with(|| (0, vec![0; all.len()]));
            *count += 1;
            for (right, answers) in right.iter_mut().zip(all) {
                *right += u64::from(answers[sentence][index] == token.gold);
            }
        }
    }
    let groups = counts.into_iter();
    let groups = groups.map(|((name, pos), (count, right))| Group {
        name: name.to_owned(),
        pos: pos.to_owned(),
        count,
        accuracies: right.iter().map(|&right| ratio(right, count)).collect(),
    });
    let mut groups: Vec<Group> = groups.collect();
    groups.sort_by_key(|group| Reverse(group.count));
    groups
}

/// A sentence on which the taggers differ.
#[derive(Serialize)]
pub struct Difference {
    /// Its number in the test set, from 1.
    pub number: usize,
    /// The sentence's tokens, with spaces between.
    pub text: String,
    /// Its words under the right labels, and then under each tagger's.
    pub readings: Vec<Vec<Vec<Shown>>>,
}

/// One token under one labelling.
#[derive(Serialize)]
pub struct Shown {
    form: String,
    label: String,
    is_deleted: bool,
    is_wrong: bool,
}

/// How many sentences the taggers differ on, and the short ones on which they differ most.
pub(super) fn differences(test: &TestSet, all: &[&Answers<'_>]) -> (u64, Vec<Difference>) {
    let mut ranked = Vec::new();
    for (sentence, tokens) in test.sentences.iter().enumerate() {
        let differ = |&index: &usize| {
            all.iter()
                .any(|answers| answers[sentence][index] != all[0][sentence][index])
        };
        let count = (0..tokens.len()).filter(differ).count();
        if count > 0 {
            ranked.push((tokens.len().max(SHORT_TOKENS), Reverse(count), sentence));
        }
    }
    ranked.sort_unstable();
    let shown = ranked.iter().take(SENTENCES_SHOWN).map(|&(.., sentence)| {
        let tokens = &test.sentences[sentence];
        let gold: Vec<&str> = tokens.iter().map(|token| &*token.gold).collect();
        let answers = all.iter().map(|answers| &answers[sentence]);
        let labellings = [&gold].into_iter().chain(answers);
        let text = tokens.iter().flat_map(|token| [&*token.form, " "]);
        Difference {
            number: sentence + 1,
            text: text.collect(),
            readings: labellings.map(|labels| words(tokens, labels)).collect(),
        }
    });
    (ranked.len() as u64, shown.collect())
}

fn words(tokens: &[Token], labels: &[&str]) -> Vec<Vec<Shown>> {
    let pairs: Vec<(&Token, &&str)> = tokens.iter().zip(labels).collect();
    let show = |&(token, &label): &(&Token, &&str)| Shown {
        form: token.form.clone(),
        label: label.to_owned(),
        is_deleted: label == Label::Deleted.name(),
        is_wrong: label != token.gold,
    };
    let words = pairs.chunk_by(|_, (next, _)| !next.starts_word);
    words.map(|word| word.iter().map(show).collect()).collect()
}
