//! The choices of how a phrase table is built.

use crate::Source;
use morphcut_phrases::Escaping;
use morphcut_phrases::bootstrap::FeatureGroup;

pub(crate) struct PhraseOptions {
    pub max_words: usize,
    pub escaping: Escaping,
    pub filter: Option<Source>,
    /// With none, the method is the heuristic.
    pub bootstrap: Option<BootstrapOptions>,
}

pub(crate) struct BootstrapOptions {
    pub gold: Option<Source>,
    pub dev: Option<Source>,
    pub dictionary: Option<Source>,
    pub precision: Option<f64>,
    pub max_share: f64,
    pub max_rounds: u32,
    pub without: Vec<FeatureGroup>,
}

impl PhraseOptions {
    pub fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        let bootstrap = self.bootstrap.iter();
        let files = bootstrap.flat_map(|given| [&given.gold, &given.dev, &given.dictionary]);
        files.chain([&self.filter]).flatten()
    }
}
