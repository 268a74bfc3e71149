//! What the aligner found in one sentence pair: links, and how sure it is of them.

use crate::symmetrise::Symmetrisation;
use morphcut_corpus::{Link, Links};

/// A token stays unlinked unless its best link is likelier than this.
const THRESHOLD: f32 = 0.4;

/// A link that may hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Posterior {
    /// The link.
    pub link: Link,
    /// The mean of its posterior probabilities in the two directions.
    pub probability: f32,
}

/// The alignment of one sentence pair.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Alignment {
    pub(super) sources: usize,
    /// Whether each target token is frequent enough to be a function word.
    pub(super) frequent_targets: Vec<bool>,
    pub(super) posteriors: Vec<Posterior>,
    pub(super) of_targets: Links,
    pub(super) of_sources: Links,
}

impl Alignment {
    /// The links that `symmetrisation` keeps.
    pub fn links(&self, symmetrisation: Symmetrisation) -> Links {
        symmetrisation.apply(&self.of_targets, &self.of_sources)
    }

    /// Every link with a probability above 0.005, in order of source and then target.
    pub fn posteriors(&self) -> &[Posterior] {
        &self.posteriors
    }

    /// Each source token's probability of having a link under `symmetrisation`.
    pub fn linked_probabilities(&self, symmetrisation: Symmetrisation) -> Vec<f32> {
        use Symmetrisation::*;
        let mut linked = vec![0.0_f32; self.sources];
        for &Posterior { link, probability } in &self.posteriors {
            let linked = &mut linked[link.source as usize];
            *linked = match symmetrisation {
                // The token is linked if any target token chooses it, and they choose
                // independently.
                Target | Intersection => *linked + (1.0 - *linked) * probability,
                // The token chooses one target at most, so its links' probabilities add up.
                Source | Union | GrowDiagFinal | GrowDiagFinalAnd => *linked + probability,
            }
            .min(1.0);
        }
        linked
    }
}

/// Gives each token of one side its likeliest link, if that passes the threshold. `chooser` returns
/// a link's end on that side.
pub fn likeliest(posteriors: &[Posterior], tokens: usize, chooser: fn(Link) -> u32) -> Links {
    let mut best = vec![(THRESHOLD, None); tokens];
    for &Posterior { link, probability } in posteriors {
        let best = &mut best[chooser(link) as usize];
        if probability > best.0 {
            *best = (probability, Some(link));
        }
    }
    best.into_iter().filter_map(|(_, link)| link).collect()
}
