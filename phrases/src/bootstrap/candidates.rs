//! The candidate span pairs of a sentence pair, and the evidence about each.
//!
//! As a source span grows, each target word keeps the sum of its links into it. As a target span
//! grows it adds those sums up, and prefix sums give the links that leave. So a span pair takes
//! constant time.

use super::dictionary::Dictionary;
use super::known_pairs::{Fingerprint, Portion, Translations};
use super::word_scores::WordScores;
use crate::extract::Spans;
use crate::pair::{Pair, Strength};
use crate::text::LinkedText;
use std::ops::Range;

const MAX_LENGTH_DIFFERENCE: usize = 4;

/// Word pairs inside a span pair: those that are linked, or those that a dictionary lists.
#[derive(Clone, Copy, Default)]
pub struct Matches {
    pub count: u16,
    /// A bit for each source word that has a match.
    pub sources: u16,
    /// How many target words have a match.
    pub targets: u16,
    /// The sum of their log probabilities.
    pub score: f32,
}

impl Matches {
    /// Adds a match to those of one target word.
    fn add(&mut self, source: usize, score: f32) {
        self.count += 1;
        self.sources |= 1 << source;
        self.targets = 1;
        self.score += score;
    }

    #[inline]
    fn join(&mut self, other: Self) {
        self.count += other.count;
        self.sources |= other.sources;
        self.targets += other.targets;
        self.score += other.score;
    }
}

/// A span pair that may be a phrase pair, with the evidence for and against it.
pub struct Candidate {
    pub spans: Spans,
    /// Its inner links, from either direction.
    pub links: Matches,
    /// The dictionary's word pairs inside it.
    pub listed: Matches,
    /// How many entries the heuristic table has for its source phrase.
    pub entries: usize,
    /// How often the heuristic extracts it in the whole corpus.
    pub extractions: u32,
    /// Whether the heuristic extracts this occurrence.
    pub consistent: bool,
    /// The summed confidence of the links that leave it.
    pub outside_links: f32,
    /// How many of the two spans' first words have no inner link, and how many of their last words.
    pub unlinked_edges: [u8; 2],
    /// How many of the words just before the two spans have no link, and how many of those after.
    pub unlinked_neighbours: [u8; 2],
    /// The confidence of the least sure of its inner links.
    pub weakest: f32,
}

/// What joins one target word, or a span of them, to the source span.
#[derive(Clone, Copy)]
struct Inner {
    links: Matches,
    listed: Matches,
    kept: u32,
    confidence: f32,
    weakest: f32,
}

impl Inner {
    const NONE: Self = {
        let none = Matches {
            count: 0,
            sources: 0,
            targets: 0,
            score: 0.0,
        };
        Self {
            links: none,
            listed: none,
            kept: 0,
            confidence: 0.0,
            weakest: 1.0,
        }
    };

    #[inline]
    fn join(&mut self, other: &Self) {
        self.links.join(other.links);
        self.listed.join(other.listed);
        self.kept += other.kept;
        self.confidence += other.confidence;
        self.weakest = self.weakest.min(other.weakest);
    }
}

/// A link or a dictionary's match, from a source word.
#[derive(Clone, Copy)]
struct Edge {
    target: usize,
    score: f32,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Listed,
    Link {
        proposed: bool,
        kept: bool,
        confidence: f32,
    },
}

/// Prefix sums over the links of the words before some position.
#[derive(Clone, Copy, Default)]
struct PrefixSums {
    proposed: u32,
    kept: u32,
    confidence: f64,
}

/// One thread's buffers.
#[derive(Default)]
pub struct Scanner {
    edges: Vec<Vec<Edge>>,
    before: [Vec<PrefixSums>; 2],
    columns: Vec<Inner>,
    /// The target words whose columns are in use.
    touched: Vec<usize>,
    /// Those among them that have a proposed link, in order.
    linked: Vec<usize>,
}

impl Scanner {
    pub fn prepare(
        &mut self,
        text: &LinkedText,
        pair: &Pair<'_>,
        scores: &WordScores,
        dictionary: Option<&Dictionary>,
    ) {
        let lengths = pair.lengths();
        self.edges.resize_with(lengths[0], Vec::new);
        self.edges.iter_mut().for_each(Vec::clear);
        self.columns.resize(lengths[1], Inner::NONE);
        self.before = lengths.map(|length| vec![PrefixSums::default(); length + 1]);
        for link in pair.links {
            let proposed = link.is(Strength::Proposed);
            let kept = link.is(Strength::Kept);
            let confidence = text.confidence(pair, link);
            self.edges[link.source as usize].push(Edge {
                target: link.target as usize,
                score: scores.log_probability(&text.lexicon, pair.ends(link.plain())),
                kind: Kind::Link {
                    proposed,
                    kept,
                    confidence,
                },
            });
            for (before, position) in self.before.iter_mut().zip([link.source, link.target]) {
                let sums = &mut before[position as usize + 1];
                sums.proposed += u32::from(proposed);
                sums.kept += u32::from(kept);
                sums.confidence += f64::from(confidence);
            }
        }
        for before in &mut self.before {
            for position in 1..before.len() {
                before[position].proposed += before[position - 1].proposed;
                before[position].kept += before[position - 1].kept;
                before[position].confidence += before[position - 1].confidence;
            }
        }
        if let Some(dictionary) = dictionary {
            dictionary.matches(pair, |[source, target], score| {
                let kind = Kind::Listed;
                self.edges[source].push(Edge {
                    target,
                    score,
                    kind,
                });
            });
        }
    }

    /// Visits the candidates of the prepared pair whose source phrases `portion` is for.
    pub fn scan(
        &mut self,
        pair: &Pair<'_>,
        max_words: usize,
        portion: &Portion,
        mut visit: impl FnMut(&Candidate),
    ) {
        let words = pair.words[0];
        for start in 0..words.len() {
            let mut fingerprint = Fingerprint::default();
            for (offset, &word) in words[start..].iter().take(max_words).enumerate() {
                self.add_source(start, offset);
                fingerprint = fingerprint.with(word);
                if let Some(known) = portion.translations(fingerprint) {
                    let sources = start..start + offset + 1;
                    self.scan_targets(pair, sources, max_words, known, &mut visit);
                }
            }
            self.linked.clear();
            for target in self.touched.drain(..) {
                self.columns[target] = Inner::NONE;
            }
        }
    }

    fn add_source(&mut self, start: usize, offset: usize) {
        for edge in &self.edges[start + offset] {
            let column = &mut self.columns[edge.target];
            self.touched.push(edge.target);
            match edge.kind {
                Kind::Listed => column.listed.add(offset, edge.score),
                Kind::Link {
                    proposed,
                    kept,
                    confidence,
                } => {
                    column.kept += u32::from(kept);
                    column.confidence += confidence;
                    if proposed {
                        column.links.add(offset, edge.score);
                        column.weakest = column.weakest.min(confidence);
                        self.linked.push(edge.target);
                    }
                }
            }
        }
        self.linked.sort_unstable();
    }

    fn scan_targets(
        &self,
        pair: &Pair<'_>,
        sources: Range<usize>,
        max_words: usize,
        known: Translations<'_>,
        visit: &mut impl FnMut(&Candidate),
    ) {
        let words = pair.words[1];
        let length = sources.len();
        let longest = max_words.min(length + MAX_LENGTH_DIFFERENCE);
        let (source_kept, source_confidence) = self.links_of(0, &sources);
        let source_neighbours = self.unlinked_neighbours(0, &sources);
        let mut unseen = 0;
        // A target span must reach a linked word, so none starts far from one.
        let starts = self.linked.iter().flat_map(|&linked| {
            let nearest = (linked + 1).saturating_sub(longest);
            std::mem::replace(&mut unseen, linked + 1).max(nearest)..linked + 1
        });
        for start in starts {
            let mut inner = Inner::NONE;
            let mut fingerprint = Fingerprint::default();
            for end in start + 1..=words.len().min(start + longest) {
                inner.join(&self.columns[end - 1]);
                fingerprint = fingerprint.with(words[end - 1]);
                let targets = start..end;
                if targets.len() + MAX_LENGTH_DIFFERENCE < length
                    || 2 * usize::from(inner.links.count) < length.min(targets.len())
                {
                    continue;
                }
                let (kept, confidence) = self.links_of(1, &targets);
                let unlinked = |source: usize, target: usize| {
                    u8::from(inner.links.sources >> source & 1 == 0)
                        + u8::from(self.columns[target].links.count == 0)
                };
                let neighbours = self.unlinked_neighbours(1, &targets);
                visit(&Candidate {
                    links: inner.links,
                    listed: inner.listed,
                    entries: known.entries(),
                    extractions: known.count(fingerprint),
                    consistent: inner.kept > 0 && source_kept + kept == 2 * inner.kept,
                    outside_links: (source_confidence + confidence - 2.0 * inner.confidence)
                        .max(0.0),
                    unlinked_edges: [unlinked(0, start), unlinked(length - 1, end - 1)],
                    unlinked_neighbours: [0, 1].map(|end| source_neighbours[end] + neighbours[end]),
                    weakest: inner.weakest,
                    spans: [sources.clone(), targets],
                });
            }
        }
    }

    /// How many kept links a span has, and the summed confidence of all its links.
    #[inline]
    fn links_of(&self, side: usize, span: &Range<usize>) -> (u32, f32) {
        let start = self.before[side][span.start];
        let end = self.before[side][span.end];
        let confidence = end.confidence - start.confidence;
        (end.kept - start.kept, confidence as f32)
    }

    /// Whether a word without a link stands before a span, and after it.
    #[inline]
    fn unlinked_neighbours(&self, side: usize, span: &Range<usize>) -> [u8; 2] {
        let before = &self.before[side];
        let is_unlinked = |word: usize| before[word].proposed == before[word + 1].proposed;
        [
            span.start > 0 && is_unlinked(span.start - 1),
            span.end + 1 < before.len() && is_unlinked(span.end),
        ]
        .map(u8::from)
    }
}
