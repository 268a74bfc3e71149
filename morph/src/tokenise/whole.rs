//! Finding in a raw line what is one token whatever marks it holds.

use super::markup;
use super::tokens::{clings, is_arabic_letter};
use crate::spans::range_in;
use morphcut_corpus::normalise::{entity_at, is_unseen};
use morphcut_runtime::{Error, Result, quote};
use regex::Regex;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Stands in a masked line for each token that stays whole. Analysers take it for a foreign word.
pub(super) const PLACEHOLDER: &str = "\u{ab53}";
/// No name, domain or date is longer. Looking no further keeps the time linear.
const REACH: usize = 256;
const TITLES: &str = "Mr Mrs Ms Dr Prof St Jr Sr Gen Gov Sen Rep Lt Col Sgt Capt Mt vs Ph.D";
/// The letters that stand for a title, and those that stand for an era, a page or the like.
const TITLE_LETTERS: &str = "دأ";
const ABBREVIATING_LETTERS: &str = "امصجقهتطشسعح";

/// Why some text is not cut or normalised as its neighbours are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Whole {
    /// A URL, an e-mail address, a hashtag, an @name, a file name, a placeholder, a tag, or a match
    /// of a user's pattern.
    Verbatim,
    /// A date, or another number with hyphens. Its digits are normalised.
    Date,
    Abbreviation,
    /// One of the user's words, for an analyser that has no lexicon to add them to.
    Word,
    /// It is another spelling of one character.
    Character(char),
}

/// What a user wants kept whole, besides what always is.
#[derive(Clone, Debug)]
pub struct Protection {
    patterns: Vec<Regex>,
    pub(crate) words: FxHashSet<String>,
    /// Whether placeholders and tags stay whole. For older models they do not.
    pub(crate) markup: bool,
}

impl Default for Protection {
    fn default() -> Self {
        Self {
            patterns: Vec::new(),
            words: FxHashSet::default(),
            markup: true,
        }
    }
}

impl Protection {
    /// Compiles the user's regular expressions.
    pub fn new(patterns: &[String]) -> Result<Self> {
        let compile = |pattern: &String| {
            Regex::new(pattern).map_err(|error| {
                let error = error.to_string();
                let why = error
                    .lines()
                    .last()
                    .unwrap_or_default()
                    .trim_start_matches("error: ");
                Error::options(
                    format!("{} is no regular expression: {why}", quote(pattern)),
                    "mend the option `protect`; a backslash makes a mark such as { or ( plain",
                )
            })
        };
        Ok(Self {
            patterns: patterns.iter().map(compile).collect::<Result<_>>()?,
            ..Self::default()
        })
    }

    /// The patterns as they were given.
    pub fn patterns(&self) -> Vec<String> {
        self.patterns.iter().map(Regex::to_string).collect()
    }

    /// Replaces `found` with the parts of `line` that stay whole, in order. Only a tag can hold
    /// white space.
    pub(crate) fn find(&self, line: &str, found: &mut Vec<(Range<usize>, Whole)>) {
        found.clear();
        let matches = self
            .patterns
            .iter()
            .flat_map(|pattern| pattern.find_iter(line));
        let mut matches: Vec<_> = matches.map(|matched| matched.range()).collect();
        matches.sort_by_key(|matched| (matched.start, std::cmp::Reverse(matched.end)));
        let mut done = 0;
        for matched in matches {
            if matched.start >= done && !matched.is_empty() {
                self.find_built_in(line, done..matched.start, found);
                let parts = line[matched.clone()].split_whitespace();
                found.extend(parts.map(|part| (range_in(line, part), Whole::Verbatim)));
                done = matched.end;
            }
        }
        self.find_built_in(line, done..line.len(), found);
    }

    fn find_built_in(&self, line: &str, gap: Range<usize>, found: &mut Vec<(Range<usize>, Whole)>) {
        let mut done = gap.start;
        if self.markup {
            for tag in markup::tags(&line[gap.clone()]) {
                let tag = gap.start + tag.start..gap.start + tag.end;
                self.find_in_text(line, done..tag.start, found);
                done = tag.end;
                found.push((tag, Whole::Verbatim));
            }
        }
        self.find_in_text(line, done..gap.end, found);
    }

    fn find_in_text(&self, line: &str, gap: Range<usize>, found: &mut Vec<(Range<usize>, Whole)>) {
        let mut done = gap.start;
        let end = gap.end;
        // Most chunks have no mark that any of these needs, and are passed over as bytes.
        let is_cue = |pair: &[u8]| {
            matches!(
                pair[0],
                b'.' | b'@' | b'#' | b'-' | b'&' | b':' | b'%' | b'{' | 0xea
            ) || (pair[0] == 0xd9 && matches!(pair[1], 0xab | 0xac))
        };
        while let Some(cue) = if self.words.is_empty() {
            line.as_bytes()[done..line.len().min(end + 1)]
                .windows(2)
                .position(is_cue)
                .or(line[done..end].ends_with('.').then(|| end - done - 1))
        } else {
            line[done..end].find(|c: char| !c.is_whitespace())
        } {
            let (before, after) = line[done..end].split_at(cue);
            let start = done + before.trim_end_matches(|c: char| !c.is_whitespace()).len();
            done += cue + after.find(char::is_whitespace).unwrap_or(after.len());
            let ends_line = line[done..].trim_start().is_empty();
            self.find_in_chunk(line, start..done, ends_line, found);
        }
    }

    fn find_in_chunk(
        &self,
        line: &str,
        Range { mut start, end }: Range<usize>,
        ends_line: bool,
        found: &mut Vec<(Range<usize>, Whole)>,
    ) {
        // Most chunks that come here are only a word and the mark that ends its sentence.
        let word = line[start..end]
            .strip_suffix(['.', ':'])
            .unwrap_or_default();
        let is_letter = |c| matches!(c, 'ء'..='غ' | 'ف'..='\u{652}');
        if self.words.is_empty() && word.len() > 2 && word.chars().all(is_letter) {
            return;
        }
        let mut before = ' ';
        while let Some(first) = line[start..end].chars().next() {
            let text = &line[start..end];
            // An Arabic clitic is written right on to a Latin word or a number.
            let starts_token = !is_word_part(before)
                || (is_arabic_letter(before) || before == 'ـ') && first.is_ascii_alphanumeric();
            let whole = character(before, text)
                .or_else(|| self.placeholder(before, text))
                .or_else(|| {
                    starts_token.then(|| token(text, ends_line).or_else(|| self.word(text)))?
                });
            let length = whole.map_or(first.len_utf8(), |(length, _)| length);
            found.extend(whole.map(|(_, kind)| (start..start + length, kind)));
            before = if whole.is_some() { ' ' } else { first };
            start += length;
        }
    }

    fn placeholder(&self, before: char, text: &str) -> Option<(usize, Whole)> {
        let near = &text[..text.floor_char_boundary(REACH)];
        let length = self.markup.then(|| markup::placeholder(before, near))??;
        Some((length, Whole::Verbatim))
    }

    fn word(&self, text: &str) -> Option<(usize, Whole)> {
        let word = run(text, is_word_part);
        self.words
            .contains(word)
            .then_some((word.len(), Whole::Word))
    }
}

fn is_word_part(c: char) -> bool {
    // The standard library is slow beyond ASCII, so Arabic letters and vowels come first.
    matches!(c, '\u{620}'..='\u{652}') || c.is_alphanumeric() || clings(c)
}

/// The start of `text` whose characters all fit.
fn run(text: &str, fits: impl Fn(char) -> bool) -> &str {
    let text = &text[..text.floor_char_boundary(REACH)];
    &text[..text.find(|c| !fits(c)).unwrap_or(text.len())]
}

fn character(before: char, text: &str) -> Option<(usize, Whole)> {
    if text.starts_with(PLACEHOLDER) {
        return Some((PLACEHOLDER.len(), Whole::Verbatim));
    }
    let separator = [('٫', '.'), ('٬', ',')].into_iter().find(|&(typed, _)| {
        let rest = text.strip_prefix(typed);
        before.is_numeric() && rest.is_some_and(|rest| rest.starts_with(char::is_numeric))
    });
    let found = separator.map(|(typed, plain)| (typed.len_utf8(), plain));
    let (length, plain) = found.or_else(|| entity_at(text))?;
    Some((length, Whole::Character(plain)))
}

fn token(text: &str, ends_line: bool) -> Option<(usize, Whole)> {
    let verbatim = || url(text).or_else(|| mail(text)).or_else(|| tag(text));
    let abbreviation = || latin_abbreviation(text).or_else(|| arabic_abbreviation(text, ends_line));
    (verbatim().map(|length| (length, Whole::Verbatim)))
        .or_else(|| Some((date(text)?, Whole::Date)))
        .or_else(|| Some((abbreviation()?, Whole::Abbreviation)))
}

/// A URL, with or without its scheme, or the name of a file.
fn url(text: &str) -> Option<usize> {
    let host = run(text, |c| c.is_ascii_alphanumeric() || "._-".contains(c));
    let host = host.trim_end_matches(['.', '-', '_']);
    let rest = &text[host.len()..];
    if !host.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        return None;
    }
    let is_www = text
        .get(..4)
        .is_some_and(|start| start.eq_ignore_ascii_case("www."));
    if !(rest.starts_with("://") || is_www || host == "mailto" && rest.starts_with(':')) {
        // A capital after the stop more likely starts a sentence.
        let (name, ending) = host.rsplit_once('.')?;
        let is_ending = ending.starts_with(|c: char| c.is_ascii_lowercase()) && ending.len() > 1
            || ["COM", "ORG", "NET", "EDU", "GOV"].contains(&ending);
        if !is_ending
            || name.ends_with('.')
            || rest.starts_with(|c: char| c == '@' || c == '+' || is_word_part(c))
        {
            return None;
        }
        let has_port = rest
            .strip_prefix(':')
            .is_some_and(|port| port.starts_with(char::is_numeric));
        if !(rest.starts_with(['/', '?']) || has_port) {
            return Some(host.len());
        }
    }
    let mut depth = 0;
    let end = text.find(|c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth < 0 || "\"<>«»“”،؛".contains(c)
    });
    let is_trailing = |c: char| ".,;:!?'’؟…".contains(c) || is_unseen(c);
    Some(
        text[..end.unwrap_or(text.len())]
            .trim_end_matches(is_trailing)
            .len(),
    )
}

fn mail(text: &str) -> Option<usize> {
    let name = run(text, |c| is_word_part(c) || "._-+%".contains(c));
    let rest = text[name.len()..]
        .strip_prefix('@')
        .filter(|_| name.starts_with(is_word_part))?;
    // An Arabic letter before a Latin name is a clitic.
    let is_mixed =
        name.starts_with(is_arabic_letter) && name.contains(|c: char| c.is_ascii_alphabetic());
    let domain = run(rest, |c| is_word_part(c) || ".-".contains(c)).trim_end_matches(['.', '-']);
    (!domain.is_empty() && !is_mixed).then_some(name.len() + 1 + domain.len())
}

/// A hashtag or an @name.
fn tag(text: &str) -> Option<usize> {
    let inner = if text.starts_with('@') { "_.-@" } else { "_" };
    let name = run(text.strip_prefix(['#', '@'])?, |c| {
        is_word_part(c) || inner.contains(c)
    });
    let name = name.trim_end_matches(['.', '-', '@', '\u{200c}']);
    name.contains(char::is_alphabetic).then_some(1 + name.len())
}

/// Three or more numbers with hyphens between, and any time of day after `T`. Two are a range.
fn date(text: &str) -> Option<usize> {
    if text.starts_with(is_arabic_letter) {
        return None;
    }
    let day = run(text, |c| c.is_numeric() || c == '-').trim_end_matches('-');
    if day.split('-').count() < 3 || day.split('-').any(str::is_empty) {
        return None;
    }
    let time = run(&text[day.len()..], |c| {
        c.is_ascii_digit() || "TZ:.+-".contains(c)
    });
    let time = time.trim_end_matches([':', '.', '+', '-']);
    Some(
        day.len()
            + if time.starts_with('T') && time.contains(':') {
                time.len()
            } else {
                0
            },
    )
}

/// The length of a title such as `Mr.` or of initials such as `U.S.` at the start of `text`.
pub(crate) fn latin_abbreviation(text: &str) -> Option<usize> {
    let pairs = text.as_bytes().as_chunks::<2>().0.iter();
    let initials = pairs.take_while(|[letter, stop]| letter.is_ascii_alphabetic() && *stop == b'.');
    let length = 2 * initials.count();
    if length > 2 {
        return Some(length);
    }
    text.bytes().take(5).find(|&byte| byte == b'.')?;
    let is_there = |title: &&str| {
        text.strip_prefix(title)
            .is_some_and(|rest| rest.starts_with('.'))
    };
    TITLES
        .split(' ')
        .find(is_there)
        .map(|title| title.len() + 1)
}

/// Single letters with stops, as in `د.` and `ق.م`.
fn arabic_abbreviation(text: &str, ends_line: bool) -> Option<usize> {
    let mut rest = text;
    let mut letters = 0;
    let mut length = 0;
    while let Some(after) = rest
        .strip_prefix(is_arabic_letter)
        .map(|after| after.trim_start_matches('ـ'))
    {
        if after.starts_with(is_word_part) {
            break;
        }
        // The stop that ends a line ends its sentence too, and stays a token.
        let is_title = text.starts_with(|c| TITLE_LETTERS.contains(c));
        let stop = after
            .strip_prefix('.')
            .filter(|rest| !rest.starts_with('.'));
        let stop = stop.filter(|rest| is_title || letters > 0 || !(ends_line && rest.is_empty()));
        (letters, length) = (letters + 1, text.len() - stop.unwrap_or(after).len());
        rest = stop.unwrap_or_default();
    }
    let is_known =
        text.starts_with(|c| TITLE_LETTERS.contains(c) || ABBREVIATING_LETTERS.contains(c));
    (letters > 1 || is_known && text[..length].ends_with('.')).then_some(length)
}
