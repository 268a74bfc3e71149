//! Reporting each iteration of training, with its score on a dev file.

use crate::{Context, Event, Result, Scores, Source, Tagger, Task};
use morphcut_train::{Iteration, Step};
use std::ops::ControlFlow;
use std::time::Instant;

/// Gives the accuracy on a dev file of a vector of weights for some training data.
pub(super) type DevAccuracy<'a, Data> = Box<dyn Fn(&Data, &[f32]) -> Result<f64> + 'a>;

/// Times the iterations, and sends them to a context.
pub(super) struct Reporter<'a> {
    context: &'a Context,
    clock: Instant,
}

impl<'a> Reporter<'a> {
    pub fn new(context: &'a Context) -> Self {
        let clock = Instant::now();
        Self { context, clock }
    }

    /// Reports an iteration, and says whether to go on. Scoring the dev file is not timed.
    pub fn report(
        &mut self,
        iteration: Iteration,
        dev_accuracy: impl FnOnce() -> Result<Option<f64>>,
    ) -> Result<ControlFlow<()>> {
        let seconds = self.clock.elapsed().as_secs_f64();
        self.context.send(Event::Iteration {
            number: iteration.number,
            objective: iteration.objective,
            gradient_norm: iteration.gradient_norm,
            seconds,
            dev_accuracy: dev_accuracy()?,
        });
        self.clock = Instant::now();
        Ok(self.context.flow(iteration.number))
    }

    /// An observer for a learner.
    pub fn observer<Data>(
        mut self,
        dev_accuracy: Option<DevAccuracy<'_, Data>>,
    ) -> impl FnMut(Step<'_, Data>) -> Result<ControlFlow<()>> {
        move |step| {
            let score = dev_accuracy.as_ref();
            let score = || {
                score
                    .map(|score| score(step.data, step.weights))
                    .transpose()
            };
            self.report(step.iteration, score)
        }
    }
}

/// The share of the labels that the tagger decides which are right.
pub(super) fn accuracy(tagger: &Tagger, dev: &Source) -> Result<f64> {
    Ok(accuracy_in(&tagger.evaluate(dev)?, tagger))
}

fn accuracy_in(scores: &Scores, tagger: &Tagger) -> f64 {
    let of_affixes = scores
        .affix_accuracy
        .filter(|_| tagger.task() == Task::Deletion);
    of_affixes.unwrap_or(scores.accuracy)
}

/// The score that decides when a network stops: the chunk F1 if there is one, else the accuracy.
#[cfg(feature = "neural")]
pub(super) fn stopping_score(tagger: &Tagger, dev: &Source) -> Result<f64> {
    let scores = tagger.evaluate(dev)?;
    let accuracy = accuracy_in(&scores, tagger);
    // Until the first chunk is right, a rising accuracy must keep training going.
    Ok(scores
        .chunk_f1
        .map_or(accuracy, |f1| f1.max(1e-6 * accuracy)))
}
