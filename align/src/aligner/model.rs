//! A trained aligner, and aligning sentence pairs with it.

use super::alignment::{Alignment, Posterior, likeliest};
use super::attach::{FUNCTION_WORD_RARITY, TokenKind, attach};
use super::groups::Workspace;
use super::inference::{Candidate, Inference, Stage};
use super::parameters::Parameters;
use super::shape::{LONG_SENTENCE, MAX_ALIGNED_TOKENS, pieces};
use super::spelling::Casing;
use super::vocabulary::{Token, TokenPair, TokenPairs, UNKNOWN, Vocabulary};
use crate::symmetrise::Symmetrisation;
use morphcut_corpus::{Link, Links};

const LEAST_POSTERIOR: f32 = 0.005;

/// A trained word aligner. Threads share one, and each has a [`Workspace`].
pub struct AlignmentModel {
    pub(super) vocabularies: [Vocabulary; 2],
    pub(super) parameters: Parameters,
    /// On which sides capital letters differ from small ones.
    pub casing: Casing,
    /// Whether unlinked target words are attached to their neighbours. Not in format version 1.
    pub(super) attaches: bool,
}

/// How each direction picks its links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decoding {
    /// Each token takes its likeliest link by the posteriors of both directions.
    #[default]
    Posterior,
    /// Each direction takes its own likeliest path, as GIZA++ does.
    Viterbi,
}

/// A part of a pair that is short enough to be aligned, with no empty side.
struct Piece {
    /// The index of its pair, and where it starts on each side.
    pair: usize,
    starts: [u32; 2],
}

/// What was found in one piece.
#[derive(Clone, Default)]
struct Found {
    posteriors: Vec<Posterior>,
    /// The links of each direction's likeliest path, if those were asked for.
    paths: [Vec<Link>; 2],
}

impl AlignmentModel {
    /// Adds to `pairs` two sentences of any length, whether or not their words were seen in training.
    pub fn look_up<'a>(
        &self,
        source: impl IntoIterator<Item = &'a str>,
        target: impl IntoIterator<Item = &'a str>,
        pairs: &mut TokenPairs,
        workspace: &mut Workspace,
    ) {
        let mut token = |side: usize, text: &str| {
            let vocabulary = &self.vocabularies[side];
            let owner = 4 * vocabulary.identity() + self.casing as u64;
            let look_up = || vocabulary.token(&self.casing.spell(side, text));
            workspace.tokens.get(owner, text, look_up)
        };
        pairs.tokens[0].extend(source.into_iter().map(|text| token(0, text)));
        pairs.tokens[1].extend(target.into_iter().map(|text| token(1, text)));
        pairs.end_pair();
    }

    /// Aligns one pair. Many are aligned several times as fast by [`Self::align_all`].
    pub fn align(
        &self,
        source: &[impl AsRef<str>],
        target: &[impl AsRef<str>],
        decoding: Decoding,
        workspace: &mut Workspace,
    ) -> Alignment {
        let mut pairs = TokenPairs::default();
        let source = source.iter().map(AsRef::as_ref);
        self.look_up(
            source,
            target.iter().map(AsRef::as_ref),
            &mut pairs,
            workspace,
        );
        let alignment = self.align_all(&pairs, decoding, workspace).pop();
        alignment.unwrap_or_default()
    }

    /// Aligns each of `pairs`. No pair's alignment depends on the others.
    pub fn align_all(
        &self,
        pairs: &TokenPairs,
        decoding: Decoding,
        workspace: &mut Workspace,
    ) -> Vec<Alignment> {
        let (pieces, tokens) = cut(pairs, MAX_ALIGNED_TOKENS);
        let mut found = vec![Found::default(); pieces.len()];
        workspace.for_each_group(&tokens, |inference, indices, tokens| {
            inference.run(&self.parameters, tokens, Stage::Fertility, false);
            let candidates = inference.candidates(2.0 * LEAST_POSTERIOR);
            for (&index, candidates) in indices.iter().zip(candidates) {
                let posterior = |candidate| pieces[index].posterior(candidate);
                found[index].posteriors = candidates.iter().map(posterior).collect();
            }
            if decoding == Decoding::Viterbi {
                for (lane, &index) in indices.iter().enumerate() {
                    found[index].paths = pieces[index].paths(inference, lane);
                }
            }
        });
        let mut found = pieces.iter().zip(found).peekable();
        let alignments = pairs.iter().enumerate().map(|(index, pair)| {
            let own = std::iter::from_fn(|| found.next_if(|(piece, _)| piece.pair == index));
            let whole = own.map(|(_, found)| found).reduce(Found::then);
            self.decode(pair, whole.unwrap_or_default(), decoding)
        });
        alignments.collect()
    }

    fn decode(
        &self,
        [source, target]: TokenPair<'_>,
        found: Found,
        decoding: Decoding,
    ) -> Alignment {
        let Found { posteriors, paths } = found;
        let [of_targets, of_sources] = match decoding {
            Decoding::Posterior => [
                likeliest(&posteriors, target.len(), |link| link.target),
                likeliest(&posteriors, source.len(), |link| link.source),
            ],
            Decoding::Viterbi => paths.map(|path| path.into_iter().collect()),
        };
        let terms = &self.parameters.sides[1].terms;
        let is_frequent = |token: &Token| {
            token.terms[0] != UNKNOWN && terms[token.word()].rarity <= FUNCTION_WORD_RARITY
        };
        Alignment {
            sources: source.len(),
            frequent_targets: target.iter().map(is_frequent).collect(),
            posteriors,
            of_targets,
            of_sources,
        }
    }

    /// For each pair, the logarithm of how much likelier each side is as a translation of the other
    /// than by chance: first the target, then the source.
    pub fn log_odds(&self, pairs: &TokenPairs, workspace: &mut Workspace) -> Vec<[f32; 2]> {
        let (pieces, tokens) = cut(pairs, LONG_SENTENCE);
        let mut of_pieces = vec![[0.0; 2]; pieces.len()];
        workspace.for_each_group(&tokens, |inference, indices, tokens| {
            for (&index, odds) in indices
                .iter()
                .zip(inference.log_odds(&self.parameters, tokens))
            {
                of_pieces[index] = odds;
            }
        });
        let mut sums = vec![[0.0; 2]; pairs.iter().count()];
        for (piece, odds) in pieces.iter().zip(of_pieces) {
            sums[piece.pair] = [0, 1].map(|side| sums[piece.pair][side] + odds[side]);
        }
        sums
    }

    /// The links that users are given. With `Target`, an unlinked function word shares a
    /// neighbour's source token. That token has a link already, so no label changes.
    pub fn full_links(
        &self,
        alignment: &Alignment,
        symmetrisation: Symmetrisation,
        target: &[impl AsRef<str>],
    ) -> Links {
        let links = alignment.links(symmetrisation);
        if !self.attaches || symmetrisation != Symmetrisation::Target {
            return links;
        }
        let kind = |(token, &is_frequent): (&str, &bool)| match is_frequent {
            _ if !token.contains(char::is_alphanumeric) => TokenKind::Mark,
            true => TokenKind::Function,
            false => TokenKind::Content,
        };
        let tokens = target.iter().map(AsRef::as_ref);
        let kinds: Vec<TokenKind> = tokens.zip(&alignment.frequent_targets).map(kind).collect();
        attach(&links, alignment.posteriors(), &kinds)
    }
}

/// The pieces of `pairs` that have at most `limit` tokens a side, and their tokens.
fn cut(pairs: &TokenPairs, limit: usize) -> (Vec<Piece>, Vec<TokenPair<'_>>) {
    let all = pairs
        .iter()
        .enumerate()
        .flat_map(|(pair, [source, target])| {
            pieces([source.len(), target.len()], limit).map(move |[sources, targets]| {
                let starts = [sources.start as u32, targets.start as u32];
                (Piece { pair, starts }, [&source[sources], &target[targets]])
            })
        });
    all.unzip()
}

impl Piece {
    fn link(&self, positions: [u32; 2]) -> Link {
        Link {
            source: self.starts[0] + positions[0],
            target: self.starts[1] + positions[1],
        }
    }

    fn posterior(&self, candidate: &Candidate) -> Posterior {
        let [one, other] = candidate.posteriors;
        Posterior {
            link: self.link(candidate.positions),
            probability: ((one + other) / 2.0).min(1.0),
        }
    }

    fn paths(&self, inference: &dyn Inference, lane: usize) -> [Vec<Link>; 2] {
        [0, 1].map(|side| {
            let choices = (0..).zip(inference.best_path(lane, side));
            let links = choices.filter_map(|(chooser, choice)| {
                let mut positions = [chooser; 2];
                positions[side] = choice? as u32;
                Some(self.link(positions))
            });
            links.collect()
        })
    }
}

impl Found {
    /// Adds what was found in the next piece.
    fn then(mut self, next: Self) -> Self {
        self.posteriors.extend(next.posteriors);
        for (path, more) in self.paths.iter_mut().zip(next.paths) {
            path.extend(more);
        }
        self
    }
}
