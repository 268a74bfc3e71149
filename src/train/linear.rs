//! Training the taggers that have features: the CRF, the perceptron and the context-free one.

use super::Trainer;
use super::built_in::{PRUNED_TOLERANCE, built_in_templates, deletion_variance, most_features};
use super::dev::Watcher;
use crate::{Result, Tagger, Task};
use morphcut_features::{Dataset, Limits, Templates, TrainingRows};
use morphcut_models::Model;
use morphcut_runtime::wording::with_commas;
use morphcut_train::crf::{self, Layout};
use morphcut_train::lbfgs::Goal;
use morphcut_train::{context_free, perceptron};

impl Trainer<'_> {
    pub(super) fn crf(&self, examples: TrainingRows<'_>) -> Result<Model> {
        let options = self.options;
        let templates = self.templates(&examples)?;
        let checkpoints = self.checkpoints();
        // Only the built-in deletion features have been measured with these economies.
        let is_built_in = self.templates.is_none()
            && examples.shape.task == Task::Deletion
            && !checkpoints.as_ref().is_some_and(crf::predates_pruning);
        let discounts_repeats = is_built_in && options.variance.is_none();
        let dataset = self.read(examples, templates, discounts_repeats && !options.no_prune)?;
        let repetition = if discounts_repeats {
            dataset.repetition
        } else {
            1
        };
        if repetition > 2 {
            self.context.note(format!(
                "the corpus repeats itself about {repetition} times, so the prior is made stronger"
            ));
        }
        let variance = options
            .variance
            .unwrap_or_else(|| self.default_variance(&dataset, repetition));
        self.describe(&dataset, &format!(", variance {variance}"));
        let most_features = is_built_in.then(|| {
            if options.no_prune {
                usize::MAX
            } else {
                most_features(dataset.node_features(), dataset.tokens)
            }
        });
        let mut tolerance = crf::default_tolerance(&dataset);
        if let Some(most) = most_features.filter(|&most| dataset.node_features() > most) {
            let [most, all] = [most, dataset.node_features()].map(|n| with_commas(n as u64));
            (self.context).note(format!("keeping the {most} most useful of {all} features"));
            tolerance = PRUNED_TOLERANCE;
        }
        let settings = crf::Options {
            variance,
            goal: Goal {
                l1: options.l1 as f32,
                tolerance: options.tolerance.unwrap_or(tolerance),
            },
            max_iterations: options.max_iterations,
            most_features,
            init: self.init.as_ref().map(|init| &*init.model),
            checkpoints: checkpoints.as_ref(),
            budget: &self.context.budget,
        };
        let mut watcher = Watcher::new(self, &dataset)?;
        crf::train(dataset, &settings, |step| {
            let figures = (
                step.status.iterations,
                step.status.value,
                Some(step.status.gradient_norm),
            );
            watcher.report(figures, step.dataset, step.weights)
        })
    }

    pub(super) fn perceptron(&self, examples: TrainingRows<'_>) -> Result<Model> {
        let templates = self.templates(&examples)?;
        let dataset = self.read(examples, templates, false)?;
        self.describe(&dataset, "");
        let settings = perceptron::Options {
            max_iterations: self.options.max_iterations,
            seed: self.options.seed,
        };
        let mut watcher = Watcher::new(self, &dataset)?;
        perceptron::train(&dataset, &settings, |pass| {
            watcher.report((pass.number, pass.loss, None), &dataset, pass.weights)
        })
    }

    pub(super) fn context_free(&self, examples: TrainingRows<'_>) -> Result<Model> {
        let templates = context_free::templates(examples.shape)?;
        let dataset = self.read(examples, templates, false)?;
        self.describe(&dataset, "");
        let model = context_free::train(&dataset)?;
        if let Some(dev) = &self.dev {
            let accuracy = super::dev::accuracy(&Tagger::new(model.clone()), dev)?;
            self.context
                .note(format!("dev accuracy {:.2}%", 100.0 * accuracy));
        }
        Ok(model)
    }

    fn templates(&self, examples: &TrainingRows<'_>) -> Result<Templates> {
        self.templates
            .clone()
            .map_or_else(|| built_in_templates(examples), Ok)
    }

    fn read(
        &self,
        examples: TrainingRows<'_>,
        templates: Templates,
        discounts_repeats: bool,
    ) -> Result<Dataset> {
        let limits = Limits {
            min_count: self.options.min_count,
            discounts_repeats,
            // The other kinds need less, but with one cut-off all have the same features.
            bytes_per_weight: crf::BYTES_PER_WEIGHT
                + self.init.as_ref().map_or(0, |_| crf::INIT_BYTES_PER_WEIGHT),
            labels: self.init.as_ref().map_or(&[], Tagger::labels),
            budget: &self.context.budget,
        };
        let progress = |done, total: Option<u64>| {
            let step = if total.is_none() {
                "counting features"
            } else {
                "writing shards"
            };
            self.context.progress(step, done, total);
        };
        let dataset = Dataset::build(examples, templates, &limits, &progress)?;
        if dataset.is_cramped {
            self.warn_of_cut_off(dataset.min_count);
        }
        Ok(dataset)
    }

    fn describe(&self, dataset: &Dataset, prior: &str) {
        let scratch = match dataset.disk_bytes {
            0 => String::new(),
            bytes => format!(
                ", {} MiB of scratch files",
                with_commas(bytes.div_ceil(1 << 20))
            ),
        };
        self.context.note(format!(
            "{} sentences, {} tokens, {} labels, {} free weights{prior}{scratch}",
            with_commas(dataset.sentences),
            with_commas(dataset.tokens),
            dataset.labels.len(),
            with_commas(Layout::of(dataset).size() as u64),
        ));
    }

    fn default_variance(&self, dataset: &Dataset, repetition: u32) -> f64 {
        let inherited = self.init.as_ref().and_then(Tagger::training);
        match inherited {
            Some(training) => training.variance.unwrap_or(f64::INFINITY),
            None if dataset.shape.task == Task::Plain => 1.0,
            None => deletion_variance(dataset.tokens, repetition, self.templates.is_none()),
        }
    }
}
