//! Telling the forms of analysed text apart.

use super::Format;
use super::length::letters;
use super::tags::looks_like_tag;
use crate::NO_POS;
use crate::normalise::{Spacing, trim};

/// The forms that mark only the words that they split, in the order that wins a tie.
const SPARSE: [Format; 3] = [Format::Plus, Format::Camel, Format::Spaced];
/// Plain text has the odd `a+b` too, so a file needs one such mark in this many tokens.
const TOKENS_PER_MARK: usize = 40;

/// The form of one line, judged by that line alone.
pub fn format_of_line(line: &str) -> Format {
    let mut votes = Votes::default();
    votes.add(line);
    votes.winner(usize::MAX)
}

/// What the tokens of some lines say about their form.
#[derive(Default)]
pub(super) struct Votes {
    pub tokens: usize,
    /// The tokens in lines that are `analysed`, and in those that are `tagged`.
    analysed: usize,
    tagged: usize,
    sparse: [usize; SPARSE.len()],
}

impl Votes {
    pub fn add(&mut self, line: &str) {
        let tokens = || {
            Spacing::Unicode
                .tokens(line)
                .map(trim)
                .filter(|t| !t.is_empty())
        };
        // Nearly every line of `analysed` text is settled by its first few tokens.
        let is_analysed =
            line.contains('|') && (tokens().any(|t| t == "|||") || is_one_word(tokens()));
        let count = Spacing::Unicode.tokens(line).count();
        self.tokens += count;
        if is_analysed {
            self.analysed += count;
        } else if line.contains('/') && is_tagged(&tokens().collect::<Vec<_>>()) {
            self.tagged += count;
        } else if line.contains(['+', '\\', '#']) {
            // Both forms escape a plus sign, so other tokens say which this is.
            let is_spaced = line.contains('\\')
                && tokens().any(|token| sparse_vote(token) == Some(Format::Spaced));
            for format in tokens()
                .filter(|token| !(is_spaced && is_escape(token)))
                .filter_map(sparse_vote)
            {
                self.sparse[SPARSE.iter().take_while(|&&other| other != format).count()] += 1;
            }
        }
    }

    /// The form of a file that starts with these lines.
    pub fn format_of_file(&self) -> Format {
        self.winner(TOKENS_PER_MARK)
    }

    fn winner(&self, tokens_per_mark: usize) -> Format {
        let sparse = SPARSE.into_iter().zip(self.sparse).rev();
        match sparse.max_by_key(|&(_, votes)| votes) {
            _ if 2 * self.analysed > self.tokens => Format::Analysed,
            _ if 2 * self.tagged > self.tokens => Format::Tagged,
            Some((format, votes)) if votes.saturating_mul(tokens_per_mark) > self.tokens => format,
            _ => Format::Tokens,
        }
    }
}

/// Whether tokens with no `|||` among them are the tagged morphemes of one word.
fn is_one_word<'a>(tokens: impl Iterator<Item = &'a str>) -> bool {
    let mut count = 0;
    let mut barred = 0;
    let mut tagged = 0;
    for token in tokens {
        let tag = tag_after(token, '|');
        count += 1;
        barred += usize::from(tag.is_some());
        tagged += usize::from(tag.is_some_and(|tag| tag == NO_POS || looks_like_tag(tag)));
    }
    // A lone token with a bar and no tag is Buckwalter, whose alef madda is a bar.
    2 * tagged > count || (barred == count && count > 1)
}

/// Whether most words end in `/TAG`. Farasa writes a word as several tokens, and tags only the last.
fn is_tagged(tokens: &[&str]) -> bool {
    let mut covered = 0;
    let mut next_covers = false;
    let mut next = "";
    for &token in tokens.iter().rev() {
        let is_joined = token.ends_with('+') || next.starts_with('+');
        next_covers =
            tag_after(token, '/').is_some_and(looks_like_tag) || (next_covers && is_joined);
        covered += usize::from(next_covers);
        next = token;
    }
    2 * covered > tokens.len()
}

fn tag_after(token: &str, mark: char) -> Option<&str> {
    let (form, tag) = token.rsplit_once(mark)?;
    // In `<a|b>` the bar is inside one piece of markup.
    let is_markup = form.starts_with('<') && !form.ends_with('>') && tag.ends_with('>');
    (!form.is_empty() && !tag.is_empty() && !is_markup).then_some(tag)
}

fn is_escape(token: &str) -> bool {
    token.contains("\\+") || token == "\\\\"
}

fn sparse_vote(token: &str) -> Option<Format> {
    let inner = token.trim_matches('+');
    if token.contains("+_") || token.contains("_+") {
        Some(Format::Camel)
    } else if is_escape(token) {
        Some(Format::Plus)
    } else if is_hash_marked(token) {
        Some(Format::Spaced)
    } else if !inner.chars().any(char::is_alphabetic) {
        None
    } else if inner.starts_with('%') || inner.contains('=') || inner.contains("://") {
        // A placeholder, a tag or an address can hold a plus sign of its own.
        None
    } else if inner.contains('+') {
        Some(Format::Plus)
    } else {
        (inner.len() + 1 == token.len()).then_some(Format::Spaced)
    }
}

/// Whether a token is a clitic as Stanford's segmenter marks it. Hashtags are longer, and `C#`
/// has a capital.
fn is_hash_marked(token: &str) -> bool {
    let form = token.strip_suffix('#').or(token.strip_prefix('#'));
    form.is_some_and(|form| {
        (1..=2).contains(&form.chars().count())
            && form.chars().all(char::is_alphabetic)
            && !form.starts_with(char::is_uppercase)
    })
}

/// Whether a line with no marks is too long to be the bare morphemes of one word.
pub(super) fn has_several_words(line: &str) -> bool {
    let tokens = || line.split_whitespace();
    tokens().filter(|token| letters(token) > 3).count() > 1 || tokens().count() > 8
}
