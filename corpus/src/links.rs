//! Word links, and the Pharaoh format that holds them.

use crate::Sentence;
use crate::normalise::{Spacing, is_unseen};
use morphcut_runtime::values::{ValueReader, Values};
use morphcut_runtime::{Error, Result, quote};
use std::fmt;

/// A link from a source token to a target token, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    /// The source token.
    pub source: u32,
    /// The target token.
    pub target: u32,
}

/// The links of one sentence pair: a slice of [`Link`]s, sorted and without repeats.
///
/// ```
/// # use morphcut_corpus::{Link, Links};
/// let pairs = [(2, 1), (0, 0)].into_iter();
/// let links: Links = pairs.map(|(source, target)| Link { source, target }).collect();
/// assert_eq!((links[1].source, links.to_string().as_str()), (2, "0-0 2-1"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Links(Vec<Link>);

/// How a Pharaoh file departs from `source-target`, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Numbering {
    /// The target stands first.
    pub swapped: bool,
    /// Tokens count from 1.
    pub from_one: bool,
}

impl FromIterator<Link> for Links {
    fn from_iter<I: IntoIterator<Item = Link>>(links: I) -> Self {
        let mut links: Vec<Link> = links.into_iter().collect();
        links.sort_unstable();
        links.dedup();
        Self(links)
    }
}

impl std::ops::Deref for Links {
    type Target = [Link];

    fn deref(&self) -> &[Link] {
        &self.0
    }
}

impl Links {
    /// Reads a Pharaoh line, sure and possible links alike.
    #[doc(hidden)]
    pub fn parse(line: &str, numbering: Numbering) -> Result<Self> {
        tokens(line)
            .map(|token| Ok(parse_link(token, numbering)?.0))
            .collect()
    }

    /// Reads only the sure links of a Pharaoh line: not `2?1` or `2p1`.
    #[doc(hidden)]
    pub fn parse_sure(line: &str, numbering: Numbering) -> Result<Self> {
        let links = tokens(line).map(|t| parse_link(t, numbering));
        let sure = links.filter(|link| !matches!(link, Ok((_, false))));
        sure.map(|link| Ok(link?.0)).collect()
    }

    /// Writes some links, or that they are unknown, for scratch.
    #[doc(hidden)]
    pub fn store(links: Option<&Self>, values: &mut Values) {
        values.push_number(links.map_or(0, |links| links.len() + 1));
        for link in links.into_iter().flat_map(|links| links.iter()) {
            values.push_number(link.source as usize);
            values.push_number(link.target as usize);
        }
    }

    /// Reads what [`Self::store`] wrote.
    #[doc(hidden)]
    pub fn load(values: &mut ValueReader<'_>) -> Option<Self> {
        let links = (0..values.number().checked_sub(1)?).map(|_| Link {
            source: values.number() as u32,
            target: values.number() as u32,
        });
        Some(links.collect())
    }

    /// The first link that does not fit sentences of these lengths.
    #[doc(hidden)]
    pub fn out_of_range(&self, sources: usize, targets: usize) -> Option<Link> {
        let outside =
            |link: &Link| link.source as usize >= sources || link.target as usize >= targets;
        self.iter().copied().find(outside)
    }

    /// Whether each of `count` source tokens has a link.
    #[doc(hidden)]
    pub fn linked_sources(&self, count: usize) -> Vec<bool> {
        let mut linked = vec![false; count];
        for link in self.iter() {
            linked[link.source as usize] = true;
        }
        linked
    }

    /// The links of one source token.
    #[doc(hidden)]
    pub fn of_source(&self, source: usize) -> &[Link] {
        let rest = &self[self.partition_point(|link| (link.source as usize) < source)..];
        let own = rest
            .iter()
            .take_while(|link| link.source as usize == source);
        &rest[..own.count()]
    }

    /// The same links, counting a sentence's morphemes instead of its positions in a file.
    #[doc(hidden)]
    pub fn among_morphemes(&self, sentence: &Sentence) -> Self {
        let kept = (0..).zip(sentence.morphemes()).flat_map(|(source, kept)| {
            let links = self.of_source(kept.position).iter();
            links.map(move |&link| Link { source, ..link })
        });
        kept.collect()
    }

    /// The reverse of [`Self::among_morphemes`].
    #[doc(hidden)]
    pub fn among_positions(&self, sentence: &Sentence) -> Self {
        let position = |link: &Link| sentence.morpheme(link.source as usize).position as u32;
        let moved = |link: &Link| Link {
            source: position(link),
            ..*link
        };
        self.iter().map(moved).collect()
    }
}

/// Writes the links as a Pharaoh line.
impl fmt::Display for Links {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = String::with_capacity(6 * self.len());
        for link in self.iter() {
            push_number(link.source, &mut line);
            line.push('-');
            push_number(link.target, &mut line);
            line.push(' ');
        }
        out.write_str(line.trim_end_matches(' '))
    }
}

/// Appends a number's digits, several times as fast as `write!` does.
fn push_number(number: u32, out: &mut String) {
    if number >= 10 {
        push_number(number / 10, out);
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}

/// The numbers or links on a line, without the direction marks that editors put around digits.
pub fn tokens(line: &str) -> impl Iterator<Item = &str> {
    let is_ascii = line.is_ascii();
    (Spacing::Unicode.tokens(line))
        .map(move |token| {
            if is_ascii {
                token
            } else {
                token.trim_matches(is_unseen)
            }
        })
        .filter(|token| !token.is_empty())
}

/// One link, and whether it is sure.
fn parse_link(token: &str, numbering: Numbering) -> Result<(Link, bool)> {
    let split = token.bytes().position(|byte| !byte.is_ascii_digit());
    let parsed = split.and_then(|split| {
        let sure = match token.as_bytes()[split] {
            b'-' => true,
            b'?' | b'p' => false,
            _ => return None,
        };
        let first: u32 = token[..split].parse().ok()?;
        let second: u32 = token[split + 1..].parse().ok()?;
        Some((first, second, sure))
    });
    let Some((first, second, sure)) = parsed else {
        let remedy = "write links as `0-0 2-1`, one line for each sentence pair";
        return Err(Error::input(
            format!("{} is not a link", quote(token)),
            remedy,
        ));
    };
    let base = u32::from(numbering.from_one);
    let (Some(mut source), Some(mut target)) = (first.checked_sub(base), second.checked_sub(base))
    else {
        let cause = format!("link {token} has a 0, so these links do not count from 1");
        return Err(Error::input(cause, "leave out the option `links_from_one`"));
    };
    if numbering.swapped {
        std::mem::swap(&mut source, &mut target);
    }
    Ok((Link { source, target }, sure))
}
