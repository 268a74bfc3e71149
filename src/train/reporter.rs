//! Reporting each iteration of training, with its score on a dev file.

use crate::{Context, Event, Result, Source, Tagger, Task};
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
    let scores = tagger.evaluate(dev)?;
    let of_affixes = scores
        .affix_accuracy
        .filter(|_| tagger.task() == Task::Deletion);
    Ok(of_affixes.unwrap_or(scores.accuracy))
}
