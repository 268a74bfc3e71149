//! Matching GIZA++'s entries, which it drops, renumbers and cuts, to the corpus's pairs.

use super::giza::{Entry, GizaReader, Viterbi};
use crate::normalise::clean;
use crate::{Link, Links};
use morphcut_runtime::{Error, Result, Source, quote};

/// GIZA++ keeps 100 tokens of a sentence, and at most nine for each on the other side.
const MAX_TOKENS: usize = 100;
const MAX_RATIO: usize = 9;
const REMEDY: &str = "give the same files that GIZA++ aligned, and every part of its output";

/// Hands out the links of each corpus pair in turn.
pub struct GizaPairs {
    name: String,
    reader: GizaReader,
    waiting: Option<Entry>,
    /// Whether the third line held the source, in the last entry that left no doubt.
    source_is_inner: bool,
}

impl GizaPairs {
    /// Opens a Viterbi file, or MGIZA's parts.
    pub fn open(parts: &[Source]) -> Result<Self> {
        let mut reader = GizaReader::open(parts)?;
        Ok(Self {
            name: parts[0].name().to_owned(),
            waiting: reader.next_entry()?,
            reader,
            source_is_inner: true,
        })
    }

    /// The links of the pair at `place`, or `None` if GIZA++ saw only the start of it.
    pub fn links(
        &mut self,
        source: &[&str],
        target: &[&str],
        place: &str,
    ) -> Result<Option<Links>> {
        let empty = source.is_empty() || target.is_empty();
        let Some(entry) = &self.waiting else {
            if empty {
                return Ok(Some(Links::default()));
            }
            let cause = format!("the links end before the pair at {place}");
            return Err(Error::input(cause, REMEDY).in_file(&self.name));
        };
        let viterbi = entry.viterbi()?;
        if empty && !viterbi.inner.is_empty() && !viterbi.outer.is_empty() {
            return Ok(Some(Links::default()));
        }
        let fit = |source_is_inner| {
            let (seen_source, seen_target) = sides(&viterbi, source_is_inner);
            let source_fit = Fit::of(seen_source, source, seen_target.len());
            source_fit.min(Fit::of(seen_target, target, seen_source.len()))
        };
        let same = fit(self.source_is_inner);
        let turned = fit(!self.source_is_inner);
        self.source_is_inner ^= turned > same;
        let links = match same.max(turned) {
            Fit::Whole if self.source_is_inner => Some(viterbi.links),
            Fit::Whole => {
                let turn = |link: &Link| Link {
                    source: link.target,
                    target: link.source,
                };
                Some(viterbi.links.iter().map(turn).collect())
            }
            Fit::Cut => None,
            Fit::Different => return Err(entry.locate(mismatch(&viterbi, source, target, place))),
        };
        self.waiting = self.reader.next_entry()?;
        Ok(links)
    }

    /// Refuses entries that are left over once the corpus has ended.
    pub fn finish(&self) -> Result<()> {
        let Some(entry) = &self.waiting else {
            return Ok(());
        };
        Err(entry.locate(Error::input("the corpus ends before this pair", REMEDY)))
    }
}

fn sides<'a>(viterbi: &'a Viterbi<'a>, source_is_inner: bool) -> (&'a [&'a str], &'a [&'a str]) {
    if source_is_inner {
        (&viterbi.inner, &viterbi.outer)
    } else {
        (&viterbi.outer, &viterbi.inner)
    }
}

/// How one side of an entry compares with the corpus.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Different,
    Cut,
    Whole,
}

impl Fit {
    fn of(seen: &[&str], corpus: &[&str], other_side: usize) -> Self {
        // Versions differ by one in whether the null word counts, and some cut both sides alike.
        let at_limit = seen.len() + 1 >= MAX_TOKENS.min(MAX_RATIO * other_side)
            || (seen.len() == other_side && corpus.len() > MAX_RATIO * other_side);
        if seen.len() > corpus.len() || agreement(seen, corpus) < seen.len() {
            Self::Different
        } else if seen.len() == corpus.len() {
            Self::Whole
        } else if at_limit {
            Self::Cut
        } else {
            Self::Different
        }
    }
}

/// How many tokens agree, from the start.
fn agreement(seen: &[&str], corpus: &[&str]) -> usize {
    let pairs = seen.iter().zip(corpus);
    pairs.take_while(|(a, b)| is_same_token(a, b)).count()
}

/// GIZA++ may have been given a morpheme with its tag or its plus sign, or lower-cased text.
fn is_same_token(seen: &str, token: &str) -> bool {
    if seen == token {
        return true;
    }
    let seen = clean(seen);
    let token = clean(token);
    let tagged = seen.rsplit_once(['|', '/']);
    let untagged = tagged.map_or(&*seen, |(form, _)| form);
    seen == token || untagged.trim_matches(['+', '_']) == token || seen == token.to_lowercase()
}

fn mismatch(viterbi: &Viterbi<'_>, source: &[&str], target: &[&str], place: &str) -> Error {
    let score = |inner| {
        let (seen_source, seen_target) = sides(viterbi, inner);
        agreement(seen_source, source) + agreement(seen_target, target)
    };
    let (seen_source, seen_target) = sides(viterbi, score(true) >= score(false));
    let source_agrees =
        seen_source.len() == source.len() && agreement(seen_source, source) == source.len();
    let (side, seen, corpus) = if source_agrees {
        ("target", seen_target, target)
    } else {
        ("source", seen_source, source)
    };
    let at = agreement(seen, corpus);
    let show = |tokens: &[&str]| tokens.get(at).map_or("nothing".into(), |t| quote(t));
    let cause = format!(
        "this is not the pair at {place}: {side} token {} is {} here, but {} there",
        at + 1,
        show(seen),
        show(corpus)
    );
    Error::input(cause, REMEDY)
}
