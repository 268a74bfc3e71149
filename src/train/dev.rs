//! Reporting each iteration, with its score on a dev file.

use super::Trainer;
use crate::tagger::require_label_column;
use crate::{Context, Event, Result, Source, Tagger, Task};
use morphcut_corpus::columns::{Rows, map_sentences};
use morphcut_features::Dataset;
use morphcut_runtime::parallel::lock;
use morphcut_train::crf::Probe;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Instant;

/// Watches the training of a tagger with features.
pub(super) struct Watcher<'a> {
    dev: Option<(&'a Source, Probe<'a>)>,
    context: &'a Context,
    clock: Instant,
}

impl<'a> Watcher<'a> {
    pub fn new(trainer: &'a Trainer<'_>, dataset: &Dataset) -> Result<Self> {
        let dev = trainer.dev.as_ref();
        let context = trainer.context;
        let probe = dev
            .map(|dev| probe(dev, dataset, trainer.init.as_ref()))
            .transpose()?;
        Ok(Self {
            dev: dev.zip(probe),
            context,
            clock: Instant::now(),
        })
    }

    /// Reports an iteration, and says whether to go on.
    pub fn report(
        &mut self,
        (number, objective, gradient_norm): (u32, f64, Option<f64>),
        dataset: &Dataset,
        weights: &[f32],
    ) -> Result<ControlFlow<()>> {
        let seconds = self.clock.elapsed().as_secs_f64();
        let score = |(dev, probe): &(&Source, Probe<'_>)| {
            accuracy(&Tagger::new(probe.model(dataset, weights)), dev)
        };
        let dev_accuracy = self.dev.as_ref().map(score).transpose()?;
        self.context.send(Event::Iteration {
            number,
            objective,
            gradient_norm,
            seconds,
            dev_accuracy,
        });
        self.clock = Instant::now();
        Ok(self.context.flow(number))
    }
}

fn probe<'a>(dev: &Source, dataset: &Dataset, init: Option<&'a Tagger>) -> Result<Probe<'a>> {
    let probe = Mutex::new(Probe::default());
    let watch = |(): &mut (), (): &mut (), rows: Rows<'_>, _| {
        require_label_column(rows, dataset.shape.columns())?;
        rows.cleaned(dataset.shape.task == Task::Deletion, |rows| {
            lock(&probe).watch(dataset, rows)
        })
    };
    map_sentences(dev, watch, Ok)?;
    let mut probe = std::mem::take(&mut *lock(&probe));
    probe.locate(dataset, init.map(|init| &*init.model))?;
    Ok(probe)
}

/// The share of the labels that the tagger decides which are right.
pub(super) fn accuracy(tagger: &Tagger, dev: &Source) -> Result<f64> {
    let scores = tagger.evaluate(dev)?;
    let of_affixes = scores
        .affix_accuracy
        .filter(|_| tagger.task() == Task::Deletion);
    Ok(of_affixes.unwrap_or(scores.accuracy))
}
