//! How hard to precondition and when to stop, by the kind of corpus.
//!
//! Few labels on a large corpus stay uncertain, the likelihood's curvature rules, and scaling by
//! it in full converges soonest. A small corpus, or one with many labels, is fitted almost
//! exactly. The last of the work is then along mixtures of features that only the prior sees,
//! which full scaling distorts; and the last steps are short.

use morphcut_features::Dataset;

const FEW_LABELS: usize = 4;
const SMALL_CORPUS_TOKENS: u64 = 300_000;
/// Features at one node move together, so the likelihood is flatter along one of them than
/// its curvature alone says.
const CURVATURE_SHARE: f32 = 0.6;
/// Stands in for the prior's curvature where there is too little.
const LEAST_CURVATURE: f32 = 0.05;

#[derive(Clone, Copy)]
pub enum Regime {
    Large,
    Small,
    ManyLabels,
    /// Attributes, on a corpus of any size.
    RealValued,
}

impl Regime {
    pub fn of(dataset: &Dataset) -> Self {
        if dataset.labels.len() > FEW_LABELS {
            Self::ManyLabels
        } else if dataset.tokens < SMALL_CORPUS_TOKENS {
            Self::Small
        } else {
            Self::Large
        }
    }

    /// The curvature to scale a weight by, from the likelihood's and the prior's `precision`.
    /// It lies all, three quarters or half of the way from the prior's to their sum, geometrically.
    /// With many labels it lies only a quarter of the way once training `is_late`.
    #[inline(always)]
    pub fn curvature(self, likelihood: f32, precision: f32, is_late: bool) -> f32 {
        let (prior, likelihood) = match self {
            Self::RealValued => (precision.max(LEAST_CURVATURE), likelihood.max(0.0)),
            _ if precision > 0.0 => (precision, CURVATURE_SHARE * likelihood),
            _ => (LEAST_CURVATURE, CURVATURE_SHARE * likelihood),
        };
        let full = likelihood + prior;
        match self {
            Self::Large => full,
            Self::Small | Self::RealValued => (full * (full * prior).sqrt()).sqrt(),
            Self::ManyLabels if is_late => (prior * (full * prior).sqrt()).sqrt(),
            Self::ManyLabels => (full * prior).sqrt(),
        }
    }

    /// A tolerance that ends within about 0.1% of the optimum.
    pub fn tolerance(self, has_l1: bool) -> f64 {
        match self {
            Self::Large => 1e-4,
            Self::Small | Self::RealValued => 1e-5,
            Self::ManyLabels if has_l1 => 3e-5,
            Self::ManyLabels => 6e-5,
        }
    }
}
