//! From raw text to words, and from a word to its letters: grapheme clusters, which no cut enters.

use crate::tokenise::{is_arabic_letter, tokens};
use morphcut_corpus::normalise::clean;
use rustc_hash::FxHashMap;
use std::ops::Range;
use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};

/// A longer word is neither learnt from nor split.
pub const MAX_LETTERS: usize = 40;
pub(super) const HALF_SPACE: char = '\u{200c}';

/// A letter's number in an [`Alphabet`].
pub(super) type Letter = u32;
/// Stands for any letter that the alphabet lacks.
pub(super) const UNKNOWN: Letter = Letter::MAX;

/// Calls `visit` with each cleaned token of a line.
pub(super) fn for_each_token(line: &str, visit: impl FnMut(&str)) {
    let mut text = String::new();
    normalise(line, &mut text);
    for_each_normal_token(&text, visit);
}

/// Replaces `out` with the line, each stretch of it between spaces cleaned.
pub(crate) fn normalise(line: &str, out: &mut String) {
    out.clear();
    line.split_whitespace()
        .for_each(|piece| out.extend([&*clean(piece), " "]));
}

/// Calls `visit` with each token of a normalised line.
pub(super) fn for_each_normal_token<'a>(line: &'a str, mut visit: impl FnMut(&'a str)) {
    for piece in line.split_whitespace() {
        let mut start = 0;
        let mut end = 0;
        for token in tokens(piece) {
            end += token.len();
            let mut cursor = GraphemeCursor::new(end - start, piece.len() - start, true);
            if cursor.is_boundary(&piece[start..], 0) == Ok(false) {
                continue;
            }
            let token = piece[start..end].trim_start_matches(HALF_SPACE);
            start = end;
            // After an Indic consonant a last half-space is part of the spelling.
            if token.starts_with(|c: char| c.is_alphabetic() && !is_arabic_letter(c)) {
                visit(token);
            } else if !token.is_empty() {
                visit(token.trim_end_matches(HALF_SPACE));
            }
        }
    }
}

/// Whether a token is one to split: not a number, a mark or an address.
pub(super) fn is_word(token: &str) -> bool {
    token.starts_with(char::is_alphabetic) && !token.contains(['@', '/', '.'])
}

/// A word as the numbers of its letters, and the places of its half-spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Word<'a> {
    pub letters: &'a [Letter],
    /// Bit `i` is set if a half-space stands before letter `i`. No morph reaches across one.
    pub seams: u64,
}

impl Word<'_> {
    pub fn len(self) -> usize {
        self.letters.len()
    }

    /// How far a morph that begins at `start` can reach.
    pub fn reach(self, start: usize) -> usize {
        let free = (self.seams >> (start + 1)).trailing_zeros() as usize;
        self.len().min(start + 1 + free)
    }

    /// The stretches between its seams.
    pub fn pieces(self) -> impl Iterator<Item = Range<usize>> {
        let starts = (0..self.len()).filter(move |&at| at == 0 || self.seams >> at & 1 == 1);
        starts.map(move |start| start..self.reach(start))
    }
}

/// A token cut into letters. Refill one rather than making many.
#[derive(Default)]
pub(super) struct Spelt {
    letters: Vec<Letter>,
    seams: u64,
    /// Where each letter stands in the token.
    places: Vec<Range<usize>>,
    folded: String,
}

impl Spelt {
    /// Reads a token, with `number` to name each letter. Returns false if it is too long.
    pub fn read(&mut self, token: &str, mut number: impl FnMut(&str) -> Letter) -> bool {
        self.letters.clear();
        self.places.clear();
        self.seams = 0;
        let mut after_half_space = false;
        for (start, cluster) in token.grapheme_indices(true) {
            if self.letters.len() == MAX_LETTERS {
                return false;
            }
            // Only the Arabic script writes a half-space between morphemes.
            let letter = if cluster.starts_with(is_arabic_letter) {
                cluster.trim_end_matches(HALF_SPACE)
            } else {
                cluster
            };
            self.seams |= u64::from(after_half_space) << self.letters.len();
            after_half_space = letter.len() < cluster.len();
            fold(letter, &mut self.folded);
            self.letters.push(number(&self.folded));
            self.places.push(start..start + letter.len());
        }
        true
    }

    pub fn word(&self) -> Word<'_> {
        Word {
            letters: &self.letters,
            seams: self.seams,
        }
    }

    /// Where some letters stand in the token.
    pub fn bytes(&self, letters: Range<usize>) -> Range<usize> {
        self.places[letters.start].start..self.places[letters.end - 1].end
    }
}

/// Drops what writers vary at will: case, and the vowel marks of the Arabic script.
fn fold(letter: &str, out: &mut String) {
    out.clear();
    for c in letter.chars() {
        match c {
            '\u{64b}'..='\u{652}' | '\u{670}' if !out.is_empty() => {}
            '\u{600}'..='\u{6ff}' => out.push(c),
            _ => out.extend(c.to_lowercase()),
        }
    }
}

/// The letters of a language, numbered from 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Alphabet {
    spellings: Vec<Box<str>>,
    numbers: FxHashMap<Box<str>, Letter>,
}

impl Alphabet {
    pub fn add(&mut self, letter: &str) -> Letter {
        let known = self.number(letter);
        if known != UNKNOWN {
            return known;
        }
        let number = self.spellings.len() as Letter;
        self.spellings.push(letter.into());
        self.numbers.insert(unify(letter).into(), number);
        number
    }

    pub fn number(&self, letter: &str) -> Letter {
        self.numbers.get(unify(letter)).copied().unwrap_or(UNKNOWN)
    }

    pub fn len(&self) -> usize {
        self.spellings.len()
    }

    pub fn spellings(&self) -> &[Box<str>] {
        &self.spellings
    }

    pub fn spell(&self, letters: &[Letter]) -> String {
        let spell = |&letter: &Letter| &*self.spellings[letter as usize];
        letters.iter().map(spell).collect()
    }
}

/// Maps the Arabic yeh and kaf to the Persian ones, since keyboards differ in them.
fn unify(letter: &str) -> &str {
    match letter {
        "ي" => "ی",
        "ك" => "ک",
        _ => letter,
    }
}
