//! Finding compound verbs: for each verb, the best of the few words before it, if any is good.

use super::labels::Label;
use super::lexicon::{Lexicon, class};
use super::normalise::key;
use super::profile::{Profile, family, pattern, share};
use super::reading::Reading;
use crate::analysis::Affix;
use crate::sequence_model::SequenceModel;
use crate::tokenise::PLACEHOLDER;
use morphcut_corpus::Upos;
use morphcut_corpus::columns::Rows;
use morphcut_models::Workspace;
use morphcut_runtime::Result;

/// The most words from the first part to its verb.
const REACH: usize = 5;
pub(super) const WIDTH: usize = 13;
pub(super) const PAIRED: &str = "paired";

/// The columns: 0 the first part's stem; 1 the verb; 2 the first part's class and affixes; 3 the
/// distance; 4 and 5 the word before and its class; 6 and 7 the same for the word after; 8 what
/// the lists say; 9 how often a verb follows the word; 10 its Arabic pattern; 11 its last letter;
/// 12 the treebank.
pub(super) const TEMPLATES: &str = "\
U0:%x[0,0]
U1:%x[0,0]/%x[0,1]
U2:%x[0,1]/%x[0,3]
U3:%x[0,2]/%x[0,3]
U4:%x[0,1]/%x[0,2]
U5:%x[0,4]
U6:%x[0,5]/%x[0,3]
U7:%x[0,6]
U8:%x[0,7]/%x[0,3]
U9:%x[0,8]/%x[0,3]
Ua:%x[0,8]/%x[0,1]
Ub:%x[0,8]/%x[0,2]
Uc:%x[0,9]/%x[0,3]
Ud:%x[0,10]
Ue:%x[0,11]
Uf:%x[0,12]/%x[0,1]/%x[0,2]
Ug:%x[0,12]/%x[0,0]/%x[0,1]
Uh:%x[0,8]/%x[0,5]
Ui:%x[0,8]
Uj:%x[0,12]/%x[0,5]
Uk:%x[0,1]/%x[0,5]/%x[0,3]
";

/// A word as the tagger left it.
#[derive(Clone, Copy)]
pub(super) struct Tagged<'a> {
    pub key: &'a str,
    pub pos: Upos,
    pub reading: &'a Reading,
}

impl<'a> Tagged<'a> {
    pub fn new(profile: &'a Profile, label: Label) -> Self {
        Self {
            key: profile.key(),
            pos: label.pos,
            reading: profile.reading(label),
        }
    }
}

/// The words that could be the first part of the verb at `verb`, the nearest first.
pub(super) fn candidates(words: &[Tagged<'_>], verb: usize) -> impl Iterator<Item = usize> {
    let reach = if words[verb].pos == Upos::Verb {
        REACH
    } else {
        0
    };
    let clause = (verb.saturating_sub(reach)..verb)
        .rev()
        .take_while(|&index| {
            !matches!(
                words[index].pos,
                Upos::Verb | Upos::Punctuation | Upos::Subordinator
            )
        });
    clause.filter(|&index| {
        words[index].key != PLACEHOLDER
            && matches!(
                words[index].pos,
                Upos::Noun | Upos::Adjective | Upos::Adverb
            )
    })
}

/// The cells that describe one possible compound.
pub(super) fn cells(
    lexicon: &Lexicon,
    words: &[Tagged<'_>],
    first: usize,
    verb: usize,
    origin: &str,
) -> [String; WIDTH] {
    let word = words[first];
    let light = words[verb].reading;
    let light = if light.is_verb() {
        &light.verb
    } else {
        &light.stem
    };
    let stem = key(&word.reading.stem);
    let is_listed = |key: &str| lexicon.get(key).listed & class::COMPOUND != 0;
    let affixes: String = word
        .reading
        .parts
        .iter()
        .map(|part| family(part.affix))
        .collect();
    let between = words[first + 1..verb].iter();
    let distance = between.filter(|word| word.pos != Upos::Auxiliary).count();
    let before = first.checked_sub(1).map(|index| words[index]);
    let after = words[first + 1];
    let entry = lexicon.get(word.key);
    [
        stem.to_string(),
        light.clone(),
        format!("{}/{affixes}", word.pos.name()),
        distance.min(2).to_string(),
        before.map_or("-", |word| word.key).to_owned(),
        before.map_or("-", context).to_owned(),
        if distance == 0 { "-" } else { after.key }.to_owned(),
        context(after).to_owned(),
        format!(
            "{}/{}",
            is_listed(&format!("{stem}_{light}")),
            is_listed(&stem)
        ),
        share(entry.before_verb, entry.seen).to_owned(),
        pattern(&stem),
        stem.chars().last().into_iter().collect(),
        origin.to_owned(),
    ]
}

fn context(word: Tagged<'_>) -> &'static str {
    match word.reading.parts.last() {
        _ if word.key == "را" => "object",
        Some(part) if part.affix == Affix::Ezafe => "ezafe",
        _ => word.pos.name(),
    }
}

/// The first part of the verb at `verb`, if it is a compound's.
pub(super) fn first_part(
    lexicon: &Lexicon,
    compound_model: &SequenceModel,
    words: &[Tagged<'_>],
    verb: usize,
    workspace: &mut Workspace,
) -> Result<Option<usize>> {
    let Some(paired) = compound_model
        .labels()
        .iter()
        .position(|label| label == PAIRED)
    else {
        return Ok(None);
    };
    let mut best = (None, 0.0);
    for first in candidates(words, verb) {
        let cells = cells(lexicon, words, first, verb, super::profile::MAIN);
        let cells = cells.each_ref().map(String::as_str);
        let scores = compound_model
            .lattice(Rows::new(&cells, WIDTH), workspace)?
            .node_mut(0);
        let odds = 2.0 * scores[paired] - scores.iter().sum::<f32>();
        let odds = odds - least_odds(lexicon, &cells);
        if odds > best.1 {
            best = (Some(first), odds);
        }
    }
    Ok(best.0)
}

/// The log odds that a pair needs. One that no list has makes a token which a corpus seldom
/// repeats, and most often a wrong one if it starts with a person or a name.
fn least_odds(lexicon: &Lexicon, cells: &[&str; WIDTH]) -> f32 {
    let [stem, _, _, distance, _, _, _, _, listed, ..] = *cells;
    match listed {
        "true/true" if distance == "0" => -1.2,
        "true/true" => -0.4,
        _ if stem.len() < 4
            || lexicon.get(stem).listed & (class::ANIMATE | Upos::Name.bit()) != 0 =>
        {
            4.0
        }
        _ => 0.9,
    }
}
