//! Reading one line of analysed text as a sentence. Every line is some sentence.

use super::stems::{Piece, shows_nothing};
use super::tags::looks_like_tag;
use super::{Format, Parser, format_of_line};
use crate::normalise::{clean, clean_in_place, may_need_cleaning};
use crate::{NO_POS, Role, Sentence};
use std::borrow::Cow;

impl Parser {
    /// Fills `sentence` from `line`. CoNLL-U arrives here already turned into analysed lines.
    pub fn parse(&self, line: &str, format: Format, sentence: &mut Sentence) {
        sentence.clear();
        let cleaned;
        let tokens: Vec<&str> = if may_need_cleaning(line) {
            cleaned = self
                .spacing
                .tokens(line)
                .map(clean_token)
                .collect::<Vec<_>>();
            cleaned.iter().map(Cow::as_ref).collect()
        } else {
            self.spacing.tokens(line).collect()
        };
        match format {
            Format::Analysed | Format::Conllu => self.parse_barred(&tokens, sentence),
            Format::Tokens => tokens.iter().for_each(|token| {
                if shows_nothing(token) {
                    return sentence.push_dropped(token);
                }
                sentence.push(token, NO_POS, Role::Stem);
                sentence.end_word();
            }),
            _ => self.parse_plus_marked(&tokens, format, sentence),
        }
    }

    /// Adds a word, given the form and tag of each morpheme.
    pub fn push_word(&self, morphemes: &[(String, String)], sentence: &mut Sentence) {
        let pieces = (morphemes.iter()).map(|(form, pos)| Piece::new(clean_in_place(form), pos));
        self.add_word(&mut pieces.collect(), sentence);
    }

    /// Whether a line with no marks is the bare morphemes of one word: a stem among known affixes.
    pub fn is_bare_word(&self, line: &str) -> bool {
        let is = |role| move |form: &&str| (self.is_affix)(form, role);
        let mut rest = line.split_whitespace().skip_while(is(Role::Prefix)).skip(1);
        rest.all(|form| is(Role::Suffix)(&form))
    }

    /// The form of one line. Knowing the affixes, it tells a long clitic with `#` from a hashtag.
    pub fn format_of(&self, line: &str) -> Format {
        let is_clitic = |token| strip_hash(token, self.is_affix).is_some();
        match format_of_line(line) {
            Format::Tokens if line.contains('#') && line.split(' ').any(is_clitic) => {
                Format::Spaced
            }
            format => format,
        }
    }

    fn parse_barred(&self, tokens: &[&str], sentence: &mut Sentence) {
        let split = |token| rsplit(token, b'|');
        // Among bare forms, a bar is Buckwalter's alef madda unless a tag follows it.
        let all_tagged = tokens
            .iter()
            .all(|&t| t == "|||" || split(t).is_some() || shows_nothing(t));
        let mut word = Vec::new();
        for &token in tokens {
            if token == "|||" {
                self.add_word(&mut word, sentence);
                continue;
            }
            let tagged =
                split(token).filter(|&(_, tag)| all_tagged || tag == NO_POS || looks_like_tag(tag));
            let (form, pos) = tagged.unwrap_or((token, NO_POS));
            word.push(Piece::new(form.into(), pos));
        }
        self.add_word(&mut word, sentence);
    }

    fn parse_plus_marked(&self, tokens: &[&str], format: Format, sentence: &mut Sentence) {
        let mut word = Vec::new();
        let mut awaits_host = false;
        for &token in tokens {
            // Farasa's tagger brackets each sentence with these.
            if format == Format::Tagged && matches!(token, "S/S" | "E/E") {
                continue;
            }
            if format == Format::Tagged
                && let Some(pieces) = each_tagged(token)
            {
                self.add_word(&mut word, sentence);
                word = pieces;
                awaits_host = false;
                continue;
            }
            let tagged = rsplit(token, b'/').filter(|_| format == Format::Tagged);
            let (text, tags) = tagged.unwrap_or((token, ""));
            let spans_tokens = matches!(format, Format::Spaced | Format::Tagged);
            let (follows, text, leads) = if spans_tokens {
                strip_hash(text, self.is_affix).unwrap_or_else(|| strip_marks(text))
            } else {
                (false, text, false)
            };
            if !awaits_host && !follows {
                self.add_word(&mut word, sentence);
            }
            let start = word.len();
            match format {
                Format::Camel => push_camel(text, &mut word),
                _ => word.extend(split_at_plus(text).iter().map(|form| piece(form, false))),
            }
            if word.len() == start + 1 {
                word[start].bound |= follows || leads;
            }
            if !tags.is_empty() {
                deal_tags(tags, &mut word, start);
            }
            awaits_host = leads;
        }
        self.add_word(&mut word, sentence);
    }
}

/// Links count a token that is all invisible marks, so such a token stays as it is.
fn clean_token(token: &str) -> Cow<'_, str> {
    let cleaned = clean(token);
    let formless = |text: &str| {
        let tag = text.strip_prefix(['|', '/']);
        text.is_empty() || tag.is_some_and(looks_like_tag)
    };
    if formless(&cleaned) {
        Cow::Borrowed(token)
    } else {
        cleaned
    }
}

/// Splits at the last `mark`, if there is text on both sides.
fn rsplit(token: &str, mark: u8) -> Option<(&str, &str)> {
    let at = token.bytes().rposition(|byte| byte == mark)?;
    (at > 0 && at + 1 < token.len()).then(|| (&token[..at], &token[at + 1..]))
}

/// The morphemes of `Al/DET+kitAb/NOUN`, as CAMeL and the Arabic Treebank write a word.
fn each_tagged(token: &str) -> Option<Vec<Piece<'_>>> {
    let parts = token
        .trim_matches('+')
        .split('+')
        .filter(|part| !part.is_empty());
    let tagged = parts.map(|part| rsplit(part, b'/').filter(|&(_, tag)| looks_like_tag(tag)));
    let tagged = tagged
        .collect::<Option<Vec<_>>>()
        .filter(|all| all.len() > 1)?;
    // The treebank names endings that are not written.
    let written = tagged.into_iter().filter(|&(form, _)| form != "(null)");
    let pieces = written.map(|(form, pos)| Piece::new(unescape(form), pos));
    Some(pieces.collect())
}

/// As [`strip_marks`], for the `#` of Stanford's segmenter. A hashtag is no known affix.
fn strip_hash(text: &str, is_affix: fn(&str, Role) -> bool) -> Option<(bool, &str, bool)> {
    let prefix = text
        .strip_suffix('#')
        .filter(|form| is_affix(form, Role::Prefix));
    let suffix = text
        .strip_prefix('#')
        .filter(|form| is_affix(form, Role::Suffix));
    prefix
        .or(suffix)
        .map(|form| (suffix.is_some(), form, prefix.is_some()))
}

fn piece(form: &str, bound: bool) -> Piece<'_> {
    Piece {
        bound,
        ..Piece::new(unescape(form), NO_POS)
    }
}

/// Reads `\+` and `\\`. Any other backslash is itself.
fn unescape(form: &str) -> Cow<'_, str> {
    if !form.contains('\\') {
        return Cow::Borrowed(form);
    }
    let mut chars = form.chars().peekable();
    let next = || match chars.next()? {
        '\\' => chars.next_if(|c| matches!(c, '+' | '\\')).or(Some('\\')),
        other => Some(other),
    };
    std::iter::from_fn(next).collect()
}

/// Whether a token joins the one before, the token without marks, and whether it joins the next.
fn strip_marks(text: &str) -> (bool, &str, bool) {
    let inner = text.trim_matches('+');
    let follows = text.starts_with('+');
    let leads = text.ends_with('+') && !inner.ends_with('\\');
    let marks = usize::from(follows) + usize::from(leads);
    // `+`, `C++` and `+20` are not affixes.
    if inner.len() + marks != text.len() || inner.chars().all(|c| c.is_numeric()) {
        return (false, text, false);
    }
    (follows, inner, leads)
}

/// The parts between unescaped plus signs, or the whole if a part would be empty, as in `C++`.
fn split_at_plus(text: &str) -> Vec<&str> {
    let mut escaped = false;
    let is_cut = |c| {
        let cut = c == '+' && !escaped;
        escaped = c == '\\' && !escaped;
        cut
    };
    let parts: Vec<&str> = text.split(is_cut).collect();
    if parts.contains(&"") {
        vec![text]
    } else {
        parts
    }
}

fn push_camel<'a>(text: &'a str, word: &mut Vec<Piece<'a>>) {
    let mut rest = text;
    while let Some((prefix, after)) = rest.split_once("+_")
        && !prefix.is_empty()
        && !after.is_empty()
    {
        word.push(piece(prefix, true));
        rest = after;
    }
    if rest.split("_+").any(str::is_empty) {
        return word.push(piece(rest, false));
    }
    let parts = rest.split("_+").enumerate();
    word.extend(parts.map(|(index, form)| piece(form, index > 0)));
}

/// Gives a token's tags to its pieces, which begin at `start`.
fn deal_tags<'a>(tags: &'a str, word: &mut [Piece<'a>], start: usize) {
    let tags: Vec<&str> = tags.split('+').filter(|tag| !tag.is_empty()).collect();
    // Farasa writes `ال+ كتاب/DET+NOUN`: the tags reach back over untagged prefixes.
    let untagged = word[..start]
        .iter()
        .rev()
        .take_while(|piece| piece.pos == NO_POS);
    let spare = tags.len().saturating_sub(word.len() - start);
    let first = start - untagged.count().min(spare);
    let pieces = &mut word[first..];
    // With more tags than pieces, as in `الكتاب/DET+NOUN`, the article's tag has no piece.
    let skipped = usize::from(tags.len() > pieces.len() && tags[0] == "DET");
    for (piece, tag) in pieces.iter_mut().zip(&tags[skipped..]) {
        piece.pos = tag;
    }
}
