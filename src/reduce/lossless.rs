//! Writing reduced text with all that it lost: as factors, or as JSON Lines.

use super::Reduced;
use crate::{Label, Result, Role, Sentence};
use morphcut_corpus::factors::{self, Factored};
use morphcut_corpus::units::Unit;
use morphcut_morph::join_table::JoinBy;
use morphcut_morph::tokenise::{SPACE, restore_spaces};
use morphcut_morph::{Workspace, arabic};
use serde::Serialize;
use std::ops::Range;

const HALF_SPACE: char = '\u{200c}';

/// The sentence that a line of [factors](crate::Layout::Factors) came from, in its normal spelling.
///
/// # Errors
///
/// If a token lacks its factors.
///
/// # Examples
///
/// ```
/// use morphcut::{Language, Layout, ReduceOptions, Tagger};
///
/// let mut options = ReduceOptions::default();
/// options.to = Layout::Factors;
/// let factored = Tagger::built_in(Language::Arabic)?.reduce_batch(&["سيارتها الجديدة"], &options)?;
/// assert!(factored[0].starts_with("سيارة|d~-ت|p0 ها|d+~|p1"));
/// assert_eq!(morphcut::join_factors(&factored[0])?, "سيارتها الجديدة");
/// # Ok::<(), morphcut::Error>(())
/// ```
pub fn join_factors(line: &str) -> Result<String> {
    let mut text = String::new();
    factors::join(line, &mut text)?;
    restore_spaces(&mut text, 0);
    Ok(text)
}

/// A token of `reduce --to jsonl`.
#[derive(Serialize)]
struct Token<'a> {
    form: String,
    pos: &'a str,
    start: Option<usize>,
    end: Option<usize>,
    dropped: Vec<&'a str>,
    position: usize,
}

impl Reduced<'_> {
    /// The units in the source's order, each with its place in the order that they are written in.
    fn in_source_order(&self) -> Vec<(usize, &Unit)> {
        let mut units: Vec<_> = self.units.iter().enumerate().collect();
        units.sort_unstable_by_key(|(_, unit)| unit.head);
        units
    }

    fn token(&self, unit: &Unit) -> String {
        let mut token = String::new();
        if self.spells {
            self.spell(unit, &mut token);
        } else {
            token.extend(
                self.kept(unit)
                    .map(|index| self.sentence.morpheme(index).form),
            );
        }
        token
    }

    fn kept(&self, unit: &Unit) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (unit.morphemes.clone()).filter(|&index| self.labels[index] != Label::Deleted)
    }

    pub(super) fn write_json(&self, out: &mut String) {
        let sentence = self.sentence;
        // The bytes and the characters of the line so far. Spans nearly always rise.
        let mut counted = [0, 0];
        let mut characters = |place: usize| {
            if place < counted[0] {
                counted = [0, 0];
            }
            counted = [
                place,
                counted[1] + self.line?.get(counted[0]..place)?.chars().count(),
            ];
            Some(counted[1])
        };
        let tokens = self.in_source_order().into_iter().map(|(position, unit)| {
            let mut spans = self.kept(unit).map(|index| sentence.morpheme(index).span());
            let first = spans.next().unwrap_or_default();
            let last = spans.next_back().unwrap_or(first.clone());
            let deleted = unit
                .morphemes
                .clone()
                .filter(|&index| self.labels[index] == Label::Deleted);
            let deleted = deleted.map(|index| sentence.morpheme(index).form);
            Token {
                form: self.token(unit),
                pos: sentence.morpheme(unit.head).pos,
                start: characters(first.start),
                end: characters(last.end),
                dropped: deleted
                    .chain(sentence.dropped_after(unit.morphemes.clone()))
                    .collect(),
                position,
            }
        });
        let tokens = serde_json::to_string(&Vec::from_iter(tokens)).expect("tokens are plain data");
        out.extend(["{\"tokens\":", &tokens, "}"]);
    }

    pub(super) fn write_factors(&self, out: &mut String) {
        let mut units = self.in_source_order().into_iter().peekable();
        let mut separator = "";
        for (word, written) in self.sentence.word_ranges().zip(self.written_words()) {
            let bounds = morpheme_bounds(self.sentence, word.clone(), &written);
            while let Some((position, unit)) = units.next_if(|(_, unit)| unit.head < word.end) {
                let [start, end] = [unit.morphemes.start, unit.morphemes.end];
                out.push_str(std::mem::replace(&mut separator, " "));
                let factored = Factored {
                    token: &self.token(unit),
                    written: &written[bounds[start - word.start]..bounds[end - word.start]],
                    continues_word: start > word.start,
                    position,
                };
                factored.write(out);
            }
        }
    }

    /// Each word as `join` spells it, with no white space.
    fn written_words(&self) -> Vec<String> {
        let mut workspace = Workspace::default();
        let mut join = |sentence: &Sentence| {
            let mut text = String::new();
            match self.splitter {
                Some(splitter) => splitter.join(sentence, JoinBy::Rules, &mut workspace, &mut text),
                None => arabic::join(sentence, &mut text),
            }
            text
        };
        let words: Vec<String> = join(self.sentence).split(' ').map(String::from).collect();
        if words.len() == self.sentence.words().count() {
            return words;
        }
        // Some word has a space inside, as a tag may, so each is spelt by itself.
        let forms = self.sentence.forms_by_position();
        let mut alone = Sentence::default();
        let spelt = self.sentence.word_ranges().map(|word| {
            alone.clear();
            for index in word {
                let morpheme = self.sentence.morpheme(index);
                alone.push(morpheme.form, morpheme.pos, morpheme.role);
                let next =
                    (index + 1 < self.sentence.len()).then(|| self.sentence.morpheme(index + 1));
                let dropped = morpheme.position + 1..next.map_or(forms.len(), |next| next.position);
                forms[dropped]
                    .iter()
                    .for_each(|ending| alone.push_dropped(ending));
            }
            alone.end_word();
            join(&alone).replace(' ', SPACE.encode_utf8(&mut [0; 4]))
        });
        spelt.collect()
    }
}

/// Where each morpheme of a `word` starts in its `written` form, and where the last one ends.
/// Each affix takes as many of its letters as it finds there, and the stem has the rest.
fn morpheme_bounds(sentence: &Sentence, word: Range<usize>, written: &str) -> Vec<usize> {
    let mut bounds = vec![0; word.len() + 1];
    let mut rest = written;
    let morphemes = || {
        word.clone()
            .map(|index| sentence.morpheme(index))
            .enumerate()
    };
    for (index, prefix) in morphemes().take_while(|(_, morpheme)| morpheme.role == Role::Prefix) {
        let mut endings = prefix.form.char_indices().map(|(at, _)| &prefix.form[at..]);
        rest = endings
            .find_map(|ending| rest.strip_prefix(ending))
            .unwrap_or(rest);
        rest = rest.trim_start_matches(HALF_SPACE);
        bounds[index + 1] = written.len() - rest.len();
    }
    let stem_start = written.len() - rest.len();
    bounds[word.len()] = written.len();
    for (index, suffix) in morphemes()
        .rev()
        .take_while(|(_, morpheme)| morpheme.role == Role::Suffix)
    {
        let mut endings = suffix.form.char_indices().map(|(at, _)| &suffix.form[at..]);
        rest = endings
            .find_map(|ending| rest.strip_suffix(ending))
            .unwrap_or(rest);
        rest = rest.trim_end_matches(HALF_SPACE);
        bounds[index] = stem_start + rest.len();
    }
    bounds
}
