//! A trained aligner, and aligning a sentence pair with it.

use super::alignment::{Alignment, Posterior, likeliest};
use super::attach::{FUNCTION_WORD_RARITY, TokenKind, attach};
use super::inference::{Inference, Stage};
use super::parameters::Parameters;
use super::shape::{LONG_SENTENCE, MAX_ALIGNED_TOKENS, pieces};
use super::spelling::{Casing, Spelling};
use super::viterbi::best_path;
use super::vocabulary::{Token, Vocabulary};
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

/// One thread's reusable buffers.
#[derive(Default)]
pub struct Workspace {
    spellings: Vec<Spelling>,
    tokens: [Vec<Token>; 2],
    inference: Inference,
}

impl AlignmentModel {
    /// Aligns two sentences of any length, whether or not their words were seen in training.
    pub fn align(
        &self,
        source: &[impl AsRef<str>],
        target: &[impl AsRef<str>],
        decoding: Decoding,
        workspace: &mut Workspace,
    ) -> Alignment {
        let mut posteriors = Vec::new();
        let mut paths = [Vec::new(), Vec::new()];
        for [sources, targets] in pieces([source.len(), target.len()], MAX_ALIGNED_TOKENS) {
            let starts = [sources.start, targets.start];
            self.look_up(0, &source[sources], workspace);
            self.look_up(1, &target[targets], workspace);
            let pair = workspace.tokens.each_ref().map(Vec::as_slice);
            let inference = &mut workspace.inference;
            inference.run(&self.parameters, pair, Stage::Fertility, false);
            inference.for_each_link(2.0 * LEAST_POSTERIOR, |positions, [one, other]| {
                posteriors.push(Posterior {
                    link: link(starts, positions),
                    probability: ((one + other) / 2.0).min(1.0),
                });
            });
            if decoding == Decoding::Viterbi {
                extend_paths(inference, starts, &mut paths);
            }
        }
        if source.len() * target.len() > LONG_SENTENCE * LONG_SENTENCE {
            // Frees the buffers, or every thread would end up holding ones for the longest line.
            *workspace = Workspace::default();
        }
        let [of_targets, of_sources] = match decoding {
            Decoding::Posterior => [
                likeliest(&posteriors, target.len(), |link| link.target),
                likeliest(&posteriors, source.len(), |link| link.source),
            ],
            Decoding::Viterbi => paths.map(|path| path.into_iter().collect()),
        };
        Alignment {
            sources: source.len(),
            posteriors,
            of_targets,
            of_sources,
        }
    }

    /// The logarithm of how much likelier each side is as a translation of the other than by chance:
    /// first the target, then the source.
    pub fn log_odds(
        &self,
        source: &[impl AsRef<str>],
        target: &[impl AsRef<str>],
        workspace: &mut Workspace,
    ) -> [f32; 2] {
        let mut sums = [0.0; 2];
        for [sources, targets] in pieces([source.len(), target.len()], LONG_SENTENCE) {
            self.look_up(0, &source[sources], workspace);
            self.look_up(1, &target[targets], workspace);
            let pair = workspace.tokens.each_ref().map(Vec::as_slice);
            let odds = workspace.inference.log_odds(&self.parameters, pair);
            sums = [sums[0] + odds[0], sums[1] + odds[1]];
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
        let kind = |token: &str| {
            let spelling = self.casing.spell(1, token);
            let word = self.vocabularies[1].token(&spelling).word();
            match self.parameters.sides[1].terms[word].rarity {
                _ if !token.contains(char::is_alphanumeric) => TokenKind::Mark,
                rarity if rarity <= FUNCTION_WORD_RARITY && word != 0 => TokenKind::Function,
                _ => TokenKind::Content,
            }
        };
        let kinds: Vec<TokenKind> = target.iter().map(|token| kind(token.as_ref())).collect();
        attach(&links, alignment.posteriors(), &kinds)
    }

    fn look_up(&self, side: usize, sentence: &[impl AsRef<str>], workspace: &mut Workspace) {
        let spellings = &mut workspace.spellings;
        let tokens = &mut workspace.tokens[side];
        spellings.clear();
        spellings.extend((sentence.iter()).map(|token| self.casing.spell(side, token.as_ref())));
        // The lookups have a separate loop, so that their cache misses overlap.
        tokens.clear();
        tokens.extend((spellings.iter()).map(|spelling| self.vocabularies[side].token(spelling)));
    }
}

fn extend_paths(inference: &Inference, starts: [usize; 2], paths: &mut [Vec<Link>; 2]) {
    for (side, (direction, links)) in inference.directions.iter().zip(paths).enumerate() {
        let path = best_path(&direction.emissions, &direction.transitions);
        for (chooser, choice) in path.into_iter().enumerate() {
            if let Some(choice) = choice {
                let mut positions = [chooser; 2];
                positions[side] = choice;
                links.push(link(starts, positions));
            }
        }
    }
}

/// The link between two positions of the piece that begins at `starts`.
fn link(starts: [usize; 2], positions: [usize; 2]) -> Link {
    Link {
        source: (starts[0] + positions[0]) as u32,
        target: (starts[1] + positions[1]) as u32,
    }
}
