//! Writing one pair's links, between the tokens that the user's system reads.

use super::aligner::{AlignOptions, Aligner};
use super::projection::{Projection, project};
use crate::{Error, Link, Links, Result, Sentence};
use morphcut_align::aligner::{Alignment, PairCounts};
use morphcut_align::shortlist::Counter;
use morphcut_runtime::Lines;
use std::fmt::Write as _;

/// The output for a batch, as it grows.
#[derive(Default)]
pub(super) struct Written {
    pub text: String,
    pub counts: PairCounts,
    sides: [Projection; 2],
}

/// One pair as the aligner sees it, with what its links are to count.
pub(super) struct CutPair<'a> {
    pub sentence: &'a Sentence,
    pub target: &'a [&'a str],
    pub alignment: Alignment,
    /// The two lines, if they are raw.
    pub raw: Option<[&'a str; 2]>,
    /// The files of pieces, if there are any, and this pair's place in them.
    pub pieces: &'a [(&'a Lines, Vec<&'a str>)],
    pub index: usize,
}

/// What decides a pair's line.
pub(super) struct LinkWriter<'a> {
    pub aligner: &'a Aligner,
    pub options: &'a AlignOptions,
    /// The names of the two sides' files.
    pub names: &'a [String; 2],
}

impl LinkWriter<'_> {
    /// Adds a pair's line to what is written, and its links to any lexical table.
    pub fn write(
        &self,
        pair: &CutPair<'_>,
        counter: Option<&mut Counter<'_, '_>>,
        Written {
            text,
            counts,
            sides,
        }: &mut Written,
    ) -> Result<()> {
        let model = &self.aligner.model;
        let source: Vec<&str> = pair
            .sentence
            .morphemes()
            .map(|morpheme| morpheme.form)
            .collect();
        let aligned = [&source[..], pair.target];
        counts.count(source.len(), pair.target.len());
        let alignment = &pair.alignment;

        let is_projected = pair.raw.is_some() || !pair.pieces.is_empty();
        let mut spelt = [String::new(), String::new()];
        if let Some([_, target]) = pair.raw {
            sides[0].aligned.clear();
            sides[0]
                .aligned
                .extend(pair.sentence.morphemes().map(|morpheme| morpheme.span()));
            sides[1].find(pair.target, target);
        } else if is_projected {
            spelt = [0, 1].map(|side| sides[side].spell(aligned[side]));
        }
        let texts = pair.raw.unwrap_or([&spelt[0], &spelt[1]]);
        let mut tokens = [pair.sentence.forms_by_position(), pair.target.to_vec()];
        for side in (0..2).filter(|_| is_projected) {
            let pieces = pair.pieces.get(side);
            let line = pieces.and_then(|(_, lines)| lines.get(pair.index).copied());
            let wanted = sides[side].aim(aligned[side], texts[side], line);
            tokens[side] = wanted.ok_or_else(|| self.foreign_pieces(pair, side))?;
        }
        let carry = |link: Link, visit: &mut dyn FnMut(Link)| {
            if is_projected {
                return project(sides, link).for_each(visit);
            }
            let source = pair.sentence.morpheme(link.source as usize).position as u32;
            visit(Link { source, ..link })
        };

        let mut links = Vec::new();
        for &link in model
            .full_links(alignment, self.options.links_for, pair.target)
            .iter()
        {
            carry(link, &mut |link| links.push(link));
        }
        let links = Links::from_iter(links);
        if self.options.posteriors {
            let mut likely = Vec::new();
            for found in alignment.posteriors() {
                carry(found.link, &mut |link| {
                    likely.push((link, found.probability))
                });
            }
            write_posteriors(likely, text);
        } else {
            let _ = writeln!(text, "{links}");
        }
        counter.map_or(Ok(()), |counter| {
            counter.add(&tokens[0], &tokens[1], &links)
        })
    }

    fn foreign_pieces(&self, pair: &CutPair<'_>, side: usize) -> Error {
        let cause = format!(
            "these pieces do not spell the same line of {}",
            self.names[side]
        );
        let remedy = "give the source's pieces and then the target's, line for line and in the text's own letters";
        pair.pieces[side]
            .0
            .locate(pair.index, Error::input(cause, remedy))
    }
}

/// Where several morphemes give one link, it has the highest of their probabilities.
fn write_posteriors(mut likely: Vec<(Link, f32)>, out: &mut String) {
    likely.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    likely.dedup_by_key(|found| found.0);
    for (index, (Link { source, target }, probability)) in likely.iter().enumerate() {
        let space = if index == 0 { "" } else { " " };
        let _ = write!(out, "{space}{source}-{target}:{probability:.3}");
    }
    out.push('\n');
}
