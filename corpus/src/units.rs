//! A sentence's morphemes as the tokens that reduction makes of them.

use crate::{Label, Link, Links, Role, Sentence};
use std::ops::Range;

/// One token: a Retained morpheme with the Deleted and Merged ones on its outer sides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit {
    /// The Retained morpheme.
    pub head: usize,
    /// All of them. The units of a sentence cover it.
    pub morphemes: Range<usize>,
}

/// Replaces `units` with those that `labels` make. With no labels, each morpheme is one.
pub fn find(sentence: &Sentence, labels: &[Label], units: &mut Vec<Unit>) {
    units.clear();
    for index in 0..sentence.len() {
        let is_head = labels
            .get(index)
            .is_none_or(|&label| label == Label::Retained);
        match units.last_mut() {
            Some(last) if !is_head && sentence.role(index) == Role::Suffix => {
                last.morphemes.end = index + 1
            }
            _ if !is_head => {}
            last => {
                let start = last.map_or(0, |last| last.morphemes.end);
                units.push(Unit {
                    head: index,
                    morphemes: start..index + 1,
                });
            }
        }
    }
}

/// The links of each unit's head, given links that count the sentence's positions.
pub fn links(sentence: &Sentence, units: &[Unit], links: &Links) -> Links {
    let moved = (0..).zip(units).flat_map(|(source, unit)| {
        let of_head = links.of_source(sentence.morpheme(unit.head).position);
        of_head.iter().map(move |&link| Link { source, ..link })
    });
    moved.collect()
}

/// The same, but a unit also takes the links of its glued and deleted affixes.
pub fn all_links(sentence: &Sentence, units: &[Unit], links: &Links) -> Links {
    let mut unit_at = vec![None; sentence.positions()];
    for (number, unit) in (0..).zip(units) {
        for index in unit.morphemes.clone() {
            unit_at[sentence.morpheme(index).position] = Some(number);
        }
    }
    let moved = links.iter().filter_map(|&link| {
        let source = (*unit_at.get(link.source as usize)?)?;
        Some(Link { source, ..link })
    });
    moved.collect()
}
