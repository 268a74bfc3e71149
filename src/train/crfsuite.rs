//! What CRFsuite's trainer has beyond [`AttributeOptions`]: its other algorithms, held-out
//! sentences, and the figures of its log. It serves the Python package, and is no public API.

use super::attributes::{Algorithm, Plan, collect, train};
use crate::{AttributeOptions, AttributeTagger, Attributes, Context, Event, Result};
use morphcut_features::attributes::{AttributeCollector, AttributeDataset};
use morphcut_models::attributes::AttributeModel;
use morphcut_train::attributes::assemble;
use morphcut_train::lbfgs::vectors::sum_of_squares;
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::collections::BTreeMap;

/// A sentence with its labels.
pub type Instance = (Attributes, Vec<String>);

/// One run of training.
pub struct CrfsuiteJob {
    /// The features and penalties.
    pub options: AttributeOptions,
    /// How the weights are found.
    pub algorithm: Algorithm,
    /// A model whose knowledge to keep.
    pub earlier: Option<AttributeTagger>,
    /// The sentences to score after each iteration.
    pub held_out: Vec<Instance>,
}

/// The figures of one iteration that an [`Event::Iteration`] lacks.
#[derive(Serialize)]
struct Details {
    features: usize,
    active_features: usize,
    feature_norm: f64,
    /// For each label, the held-out tokens that rightly got it, that got it, and that have it.
    labels: BTreeMap<String, [u64; 3]>,
    /// The held-out sentences that are all right, and all of them.
    sentences: [usize; 2],
}

impl CrfsuiteJob {
    /// Trains on sentences, which are read once.
    pub fn train(
        &self,
        sentences: impl Iterator<Item = Result<Instance>>,
        context: &Context,
    ) -> Result<AttributeTagger> {
        let mut init = self.earlier.as_ref().map(|earlier| (*earlier.0).clone());
        // A corpus of the earlier one's very size would be taken for it, and simply go on.
        let earlier_sentences = (init.as_mut()).map_or(0, |init| {
            std::mem::take(&mut init.settings.training.sentences)
        });
        let mut names = FxHashSet::default();
        for (sentence, _) in &self.held_out {
            let all = (0..sentence.len()).flat_map(|token| sentence.token(token));
            names.extend(all.map(|(name, _)| name.to_owned()));
        }
        let mut model = context.job(|context| {
            let describe = |dataset: &AttributeDataset, weights: &[f32]| {
                let model = assemble(dataset, weights, init.as_ref(), Some(&names));
                self.send_details(weights, model?, context).map(|()| None)
            };
            let plan = Plan {
                algorithm: self.algorithm,
                init: init.as_ref(),
                checkpoints: None,
                score: &describe,
            };
            let fill = |collector: &mut AttributeCollector| collect(sentences, collector, context);
            train(&self.options, &plan, context, fill)
        })?;
        // The next batch must be weighed against all that came before it.
        model.settings.training.sentences += earlier_sentences;
        model.settings.training.tokens += init.map_or(0, |init| init.settings.training.tokens);
        Ok(AttributeTagger(model.into()))
    }

    fn send_details(
        &self,
        weights: &[f32],
        model: AttributeModel,
        context: &Context,
    ) -> Result<()> {
        let tagger = AttributeTagger(model.into());
        let paths = morphcut_runtime::parallel::map_all(&self.held_out, |(sentence, _)| {
            tagger.predict(sentence)
        })?;
        let mut details = Details {
            features: weights.len(),
            active_features: weights.iter().filter(|&&weight| weight != 0.0).count(),
            feature_norm: sum_of_squares(weights).sqrt(),
            labels: BTreeMap::new(),
            sentences: [0, paths.len()],
        };
        for (path, (_, gold)) in paths.iter().zip(&self.held_out) {
            details.sentences[0] += usize::from(path == gold);
            for (&found, gold) in path.iter().zip(gold) {
                let counts = details.labels.entry(found.to_owned()).or_default();
                counts[0] += u64::from(found == gold);
                counts[1] += 1;
                details.labels.entry(gold.clone()).or_default()[2] += 1;
            }
        }
        let json = serde_json::to_string(&details).expect("the figures are plain data");
        context.send(Event::Details(&json));
        Ok(())
    }
}
