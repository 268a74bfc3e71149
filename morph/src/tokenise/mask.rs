//! Hiding from an analyser the tokens that stay whole, and putting them back.

use super::markup::without_spaces;
use super::whole::{self, Protection, Whole};
use crate::spans::range_in;
use morphcut_corpus::Sentence;
use morphcut_corpus::normalise::ascii_digit;
use std::borrow::Cow;
use std::ops::Range;

pub(crate) const PLACEHOLDER: &str = whole::PLACEHOLDER;

/// One line's masking.
#[derive(Default)]
pub(crate) struct Mask {
    text: String,
    found: Vec<(Range<usize>, Whole)>,
    /// Where each of those stands in the masked text.
    places: Vec<Range<usize>>,
    /// Whether white space parts tokens even inside a tag.
    pub pretokenised: bool,
}

impl Mask {
    /// Masks `line`. An analyser that `knows_titles` is left the abbreviations in Latin letters.
    pub fn cover(&mut self, line: &str, protection: Option<&Protection>, knows_titles: bool) {
        self.found.clear();
        if let Some(protection) = protection {
            protection.find(line, &mut self.found);
        }
        self.found.retain(|(range, kind)| {
            !(knows_titles && *kind == Whole::Abbreviation && line[range.clone()].is_ascii())
        });
        if self.pretokenised {
            let parts = self.found.drain(..).flat_map(|(range, kind)| {
                let parts = line[range].split_whitespace();
                parts.map(move |part| (range_in(line, part), kind))
            });
            self.found = parts.collect();
        }
        self.text.clear();
        self.places.clear();
        let mut done = 0;
        for (range, kind) in &self.found {
            self.text.push_str(&line[done..range.start]);
            let start = self.text.len();
            match *kind {
                Whole::Character(plain) => {
                    self.text.push(plain);
                    self.places.push(start..self.text.len());
                }
                _ => {
                    self.text.extend([" ", PLACEHOLDER, " "]);
                    self.places.push(start + 1..self.text.len() - 1);
                }
            }
            done = range.end;
        }
        if done > 0 {
            self.text.push_str(&line[done..]);
        }
    }

    /// What the analyser is to see of the `line` that was covered.
    pub fn text<'a>(&'a self, line: &'a str) -> &'a str {
        if self.found.is_empty() {
            line
        } else {
            &self.text
        }
    }

    /// What each placeholder stands for, in order.
    pub fn hidden<'a>(&'a self, line: &'a str) -> impl Iterator<Item = (Cow<'a, str>, Whole)> {
        self.found.iter().filter_map(|(range, kind)| {
            let typed = &line[range.clone()];
            match kind {
                Whole::Character(_) => None,
                Whole::Date => Some((typed.chars().map(ascii_digit).collect(), *kind)),
                _ => Some((without_spaces(typed), *kind)),
            }
        })
    }

    /// Puts the hidden tokens back, with the first of their usual tags that the analyser has.
    pub fn uncover(&self, line: &str, has_tag: impl Fn(&str) -> bool, sentence: &mut Sentence) {
        let mut places = 0..sentence.len();
        for (form, kind) in self.hidden(line) {
            let Some(index) = places.find(|&index| sentence.morpheme(index).form == PLACEHOLDER)
            else {
                break;
            };
            let tags: &[&str] = match kind {
                Whole::Date => &["NUM"],
                Whole::Abbreviation => &["ABBREV", "NOUN"],
                Whole::Word => &["PROPN"],
                _ => &["FOREIGN", "X"],
            };
            let given_tag = sentence.morpheme(index).pos.to_owned();
            sentence.replace(
                index,
                &form,
                tags.iter()
                    .copied()
                    .find(|tag| has_tag(tag))
                    .unwrap_or(&given_tag),
            );
        }
        if !self.found.is_empty() {
            sentence.respell(|form| form.into());
        }
    }

    /// The place in the raw line of a place in the masked text.
    pub fn raw_place(&self, place: usize) -> usize {
        let Some(index) = self
            .places
            .partition_point(|masked| masked.start <= place)
            .checked_sub(1)
        else {
            return place;
        };
        let masked = &self.places[index];
        let (raw, kind) = &self.found[index];
        let padding = usize::from(!matches!(kind, Whole::Character(_)));
        if place < masked.end {
            raw.start
        } else {
            raw.end + place.saturating_sub(masked.end + padding)
        }
    }
}
