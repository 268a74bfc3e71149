//! What a run found, as the library's users hold it.

use morphcut_eval::report::Report;
use serde::Serialize;

/// What [`run`](crate::run) found. All its figures serialise, with the keys of `report.json`.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct RunReport(pub(crate) Report);

impl RunReport {
    /// The reduced source's tokens for each token of the target.
    pub fn length_ratio(&self) -> f64 {
        self.0.corpus.length_ratios.reduced
    }

    /// The share of held-back affixes that the tagger labels as their links do, if there were any.
    pub fn affix_accuracy(&self) -> Option<f64> {
        self.0.tagger.as_ref()?.affix_accuracy
    }
}
