//! Setting taggers side by side on one test set.

mod details;
mod test_set;

pub use test_set::{Answers, TestSet};

use crate::bootstrap::{Bootstrap, Run, score};
use crate::table::{as_text, to_csv};
use crate::tagging::Tally;
use details::{Difference, Group};
use morphcut_corpus::Label;
use rustc_hash::FxHashSet;
use serde::Serialize;

/// What is known of a tagger apart from its answers.
#[derive(Clone, Default)]
pub struct Entrant {
    /// The tagger's kind if the comparison trained it, and otherwise the name of its file.
    pub name: String,
    /// The kind of tagger, such as `crf`.
    pub kind: String,
    /// Its score on the dev file.
    pub dev_accuracy: Option<f64>,
    /// The time from reading the training file to having the model.
    pub training_seconds: Option<f64>,
    /// The process's peak resident bytes while it trained.
    pub peak_bytes: Option<u64>,
    /// The speed of tagging the test file, reading and writing included.
    pub tokens_per_second: f64,
    /// The size of its file.
    pub model_bytes: u64,
    /// For each further seed that it was trained with, how it did on each sentence.
    pub reruns: Vec<Run>,
}

/// One tagger's row. The interval and the p-value are for its [score](Self::score).
#[derive(Clone, Serialize)]
#[allow(missing_docs)]
pub struct Row {
    pub kind: String,
    pub model: String,
    pub affix_accuracy: Option<f64>,
    pub accuracy: f64,
    pub interval_low: f64,
    pub interval_high: f64,
    pub p_value_against_best: Option<f64>,
    pub deleted_precision: Option<f64>,
    pub deleted_recall: Option<f64>,
    pub deleted_f1: Option<f64>,
    pub chunk_f1: Option<f64>,
    pub unseen_accuracy: Option<f64>,
    pub dev_accuracy: Option<f64>,
    pub training_seconds: Option<f64>,
    pub peak_memory_bytes: Option<u64>,
    pub tokens_per_second: u64,
    pub model_bytes: u64,
    /// How many runs the ranking accuracy is the mean of. Other figures come from the first run.
    pub seeds: usize,
    /// The standard deviation of those runs' accuracies.
    pub spread: Option<f64>,
}

impl Row {
    /// What taggers are ranked by: the affix accuracy, or else the chunk F1, or else the accuracy.
    pub fn score(&self) -> f64 {
        self.affix_accuracy
            .or(self.chunk_f1)
            .unwrap_or(self.accuracy)
    }
}

/// A tagger's score after training on part of the corpus.
#[derive(Clone, Serialize)]
#[allow(missing_docs)]
pub struct CurvePoint {
    pub kind: String,
    pub sentences: u64,
    pub accuracy: f64,
}

/// A tagger's score without one group of its templates.
#[derive(Clone, Serialize)]
#[allow(missing_docs)]
pub struct Ablation {
    pub kind: String,
    pub without: String,
    pub accuracy: f64,
    /// The accuracy minus that of the tagger with all groups.
    pub change: f64,
    pub p_value: f64,
}

/// All that a comparison found.
#[derive(Serialize)]
pub struct Comparison {
    /// The name of the test file.
    pub file: String,
    /// Whether it is scored on affixes.
    pub has_roles: bool,
    /// Whether it is scored by chunk F1, on dev, the learning curve and the ablation too.
    pub has_chunks: bool,
    /// How many sentences the test file has.
    pub sentences: u64,
    /// How many of its tokens are scored.
    pub scored: u64,
    /// How many scored tokens have a stem that the training file lacks, if that is known.
    pub unseen: Option<u64>,
    /// A row for each tagger.
    pub rows: Vec<Row>,
    /// For each pair of taggers, the p-value of their difference.
    pub p_values: Vec<Vec<f64>>,
    /// The learning curve, by kind and then size.
    pub curve: Vec<CurvePoint>,
    /// Each tagger's score without each group of templates.
    pub ablation: Vec<Ablation>,
    groups: Vec<Group>,
    differing: u64,
    differences: Vec<Difference>,
}

impl Comparison {
    /// Scores each entrant's answers. `unseen` has the test set's stems that training lacked.
    pub fn new(
        file: String,
        test: &TestSet,
        unseen: Option<&FxHashSet<&str>>,
        entrants: &[(&Entrant, Answers<'_>)],
        seed: u64,
    ) -> Self {
        let all: Vec<&Answers<'_>> = entrants.iter().map(|(_, answers)| answers).collect();
        let runs = |(entrant, answers): &(&Entrant, Answers<'_>)| {
            [&[test.run(answers)], &entrant.reruns[..]].concat()
        };
        let right: Vec<Vec<Run>> = entrants.iter().map(runs).collect();
        let right: Vec<&[Run]> = right.iter().map(Vec::as_slice).collect();
        let bootstrap = Bootstrap::over_runs(&right, seed);
        let (means, spreads): (Vec<_>, Vec<_>) = right.iter().copied().map(mean_and_spread).unzip();
        let has_chunks = test.scheme().is_some();
        let taggers = || 0..entrants.len();
        let best = taggers()
            .rev()
            .max_by(|&a, &b| means[a].total_cmp(&means[b]));
        let rows = taggers().map(|tagger| {
            let (entrant, answers) = &entrants[tagger];
            let mut tally = Tally::default();
            for (tokens, found) in test.sentences.iter().zip(answers) {
                let gold: Vec<&str> = tokens.iter().map(|token| &*token.gold).collect();
                tally.add(&gold, found, None);
            }
            let scores = tally.scores();
            let [interval_low, interval_high] = bootstrap.interval(tagger);
            let deleted = scores.labels.get(Label::Deleted.name());
            let mean = means[tagger];
            let rival = best.filter(|&best| best != tagger);
            Row {
                kind: entrant.kind.clone(),
                model: entrant.name.clone(),
                affix_accuracy: test.has_roles.then_some(mean),
                accuracy: if test.has_roles || has_chunks {
                    scores.accuracy
                } else {
                    mean
                },
                interval_low,
                interval_high,
                p_value_against_best: rival.map(|best| bootstrap.p_value(tagger, best)),
                deleted_precision: deleted.map(|rates| rates.precision),
                deleted_recall: deleted.map(|rates| rates.recall),
                deleted_f1: deleted.map(|rates| rates.f1),
                chunk_f1: has_chunks.then_some(mean),
                unseen_accuracy: unseen.and_then(|unseen| {
                    test.accuracy(answers, |token| unseen.contains(&*token.stem))
                }),
                dev_accuracy: entrant.dev_accuracy,
                training_seconds: entrant.training_seconds,
                peak_memory_bytes: entrant.peak_bytes,
                tokens_per_second: entrant.tokens_per_second as u64,
                model_bytes: entrant.model_bytes,
                seeds: right[tagger].len(),
                spread: spreads[tagger],
            }
        });
        let tokens = test.sentences.iter().flatten();
        let scored = tokens.filter(|token| token.is_scored);
        let p_values = |a| taggers().map(|b| bootstrap.p_value(a, b)).collect();
        let (differing, differences) = details::differences(test, &all);
        Self {
            file,
            has_roles: test.has_roles,
            has_chunks,
            sentences: test.sentences.len() as u64,
            scored: scored.clone().count() as u64,
            unseen: unseen.map(|stems| scored.filter(|t| stems.contains(&*t.stem)).count() as u64),
            rows: rows.collect(),
            p_values: taggers().map(p_values).collect(),
            curve: Vec::new(),
            ablation: Vec::new(),
            groups: details::groups(test, &all),
            differing,
            differences,
        }
    }

    /// A row for each tagger.
    pub fn rows_csv(&self) -> Vec<u8> {
        to_csv(self.rows.iter().map(|row| Row {
            model: as_text(&row.model),
            ..row.clone()
        }))
    }

    /// A row for each affix, or label, and tagger.
    pub fn groups_csv(&self) -> Vec<u8> {
        #[derive(Serialize)]
        struct Cell {
            affix: String,
            pos: String,
            count: u64,
            model: String,
            accuracy: f64,
        }
        to_csv(self.groups.iter().flat_map(|group| {
            let cells = self.rows.iter().zip(&group.accuracies);
            cells.map(|(row, &accuracy)| Cell {
                affix: as_text(&group.name),
                pos: as_text(&group.pos),
                count: group.count,
                model: as_text(&row.model),
                accuracy,
            })
        }))
    }

    /// The learning curve, as CSV.
    pub fn curve_csv(&self) -> Vec<u8> {
        to_csv(&self.curve)
    }

    /// The ablation, as CSV.
    pub fn ablation_csv(&self) -> Vec<u8> {
        to_csv(self.ablation.iter().map(|row| Ablation {
            without: as_text(&row.without),
            ..row.clone()
        }))
    }
}

fn mean_and_spread(runs: &[Run]) -> (f64, Option<f64>) {
    let scores = runs.iter().map(score);
    let mean = scores.clone().sum::<f64>() / runs.len() as f64;
    let squares: f64 = scores.map(|score| (score - mean).powi(2)).sum();
    let spread = (runs.len() > 1).then(|| (squares / (runs.len() - 1) as f64).sqrt());
    (mean, spread)
}
