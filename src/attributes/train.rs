//! Training a tagger over attributes.

use super::AttributeTagger;
use crate::{Attributes, Context, Error, Event, Kind, Result};
use morphcut_features::attributes::{AttributeCollector, Selection};
use morphcut_runtime::wording::with_commas;
use morphcut_train::attributes;
use morphcut_train::crf::BYTES_PER_WEIGHT;
use morphcut_train::lbfgs::Goal;
use std::borrow::Borrow;
use std::time::Instant;

/// How to train an [`AttributeTagger`]. The options have CRFsuite's meanings and defaults.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AttributeOptions {
    /// A CRF, trained by L-BFGS; or an averaged perceptron, which has no use for `c1` and `c2`.
    pub kind: Kind,
    /// The weight of the penalty Σ|w|.
    pub c1: f64,
    /// The weight of the penalty Σw².
    pub c2: f64,
    /// A feature has a weight only if its values in training sum to this or more. So at 0 a feature
    /// with a negative sum has none: set it to minus infinity for embeddings.
    pub min_freq: f64,
    /// Give each attribute a weight for every label, not only for those that it was seen with.
    pub all_possible_states: bool,
    /// Give every pair of labels a weight.
    pub all_possible_transitions: bool,
    /// The most iterations. With none, a CRF has no limit and a perceptron makes 100.
    pub max_iterations: Option<u32>,
    /// A CRF stops after three iterations that each change its objective by less than this share of
    /// it, and a perceptron once a sentence's share of wrong labels is below it on average.
    pub tolerance: f64,
    /// Decides a perceptron's order of sentences.
    pub seed: u64,
}

impl Default for AttributeOptions {
    fn default() -> Self {
        Self {
            kind: Kind::Crf,
            c1: 0.0,
            c2: 1.0,
            min_freq: 0.0,
            all_possible_states: false,
            all_possible_transitions: false,
            max_iterations: None,
            tolerance: 1e-6,
            seed: 1,
        }
    }
}

impl AttributeTagger {
    /// Trains on sentences with their labels, which are read once. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// If an option is out of range; if there is no token, a sentence has another number of labels,
    /// or a value is not a number; or if scratch cannot be written.
    pub fn train<L: AsRef<str>>(
        sentences: impl IntoIterator<Item = (impl Borrow<Attributes>, impl AsRef<[L]>)>,
        options: &AttributeOptions,
        context: &Context,
    ) -> Result<Self> {
        context.job(|context| {
            options.train(context, |collector| {
                sentences
                    .into_iter()
                    .zip(1..)
                    .try_for_each(|((sentence, labels), number)| {
                        if number % 1000 == 0 {
                            context.progress("counting features", number, None);
                        }
                        collector
                            .push(sentence.borrow(), labels.as_ref())
                            .map_err(|error| match error.kind() {
                                crate::ErrorKind::Input => error.at("sentences", number),
                                _ => error,
                            })
                    })
            })
        })
    }
}

impl AttributeOptions {
    pub(super) fn train(
        &self,
        context: &Context,
        fill: impl FnOnce(&mut AttributeCollector) -> Result<()>,
    ) -> Result<AttributeTagger> {
        if ![self.c1, self.c2, self.tolerance]
            .iter()
            .all(|size| (0.0..1e30).contains(size))
            || self.min_freq.is_nan()
        {
            return Err(Error::options(
                "a penalty or the tolerance is out of range",
                "give numbers of at least 0",
            ));
        }
        if !matches!(self.kind, Kind::Crf | Kind::Perceptron) {
            let cause = format!("the kind {} does not take attributes", self.kind);
            return Err(Error::options(cause, "choose crf or perceptron"));
        }
        let mut collector = AttributeCollector::new(&context.budget);
        fill(&mut collector)?;
        let dataset = collector.finish(Selection {
            min_freq: self.min_freq,
            all_states: self.all_possible_states,
            all_transitions: self.all_possible_transitions,
            bytes_per_weight: BYTES_PER_WEIGHT,
        })?;
        let [sentences, tokens, weights] = [
            dataset.sentences,
            dataset.tokens,
            dataset.weight_labels.len() as u64,
        ]
        .map(with_commas);
        context.note(format!(
            "{sentences} sentences, {tokens} tokens, {} labels, {weights} free weights",
            dataset.labels.len()
        ));
        if dataset.was_pruned {
            context.warn("the rarest features were left out to fit the budget; raising the option `memory` keeps them");
        }
        let options = attributes::Options {
            kind: self.kind,
            c2: self.c2,
            goal: Goal {
                l1: self.c1 as f32,
                tolerance: self.tolerance,
            },
            max_iterations: self.max_iterations.unwrap_or(if self.kind == Kind::Crf {
                u32::MAX
            } else {
                100
            }),
            seed: self.seed,
            budget: &context.budget,
        };
        let mut clock = Instant::now();
        let model = attributes::train(dataset, &options, |(number, objective, gradient_norm)| {
            let seconds = std::mem::replace(&mut clock, Instant::now())
                .elapsed()
                .as_secs_f64();
            context.send(Event::Iteration {
                number,
                objective,
                gradient_norm,
                seconds,
                dev_accuracy: None,
            });
            context.flow(number)
        })?;
        context.send(Event::Stopped(model.settings.training.stop));
        Ok(AttributeTagger(model.into()))
    }
}
