//! Setting taggers side by side on one test set.

mod details;
mod test_set;

pub use test_set::{Answers, TestSet};

use crate::bootstrap::Bootstrap;
use crate::table::{as_text, to_csv};
use crate::tagging::Tally;
use details::{Difference, Group};
use morphcut_corpus::Label;
use rustc_hash::FxHashSet;
use serde::Serialize;

/// What is known of a tagger apart from its answers.
#[derive(Clone, Default)]
pub struct Entrant {
    /// Its kind if it was trained here, and else its file.
    pub name: String,
    /// Its kind.
    pub kind: String,
    /// Its score on the dev file.
    pub dev_accuracy: Option<f64>,
    /// From file to model.
    pub training_seconds: Option<f64>,
    /// The process's peak resident bytes while it trained.
    pub peak_bytes: Option<u64>,
    /// From file to text.
    pub tokens_per_second: f64,
    /// The size of its file.
    pub model_bytes: u64,
    /// For each further seed that it was trained with, what it got right in each sentence.
    pub reruns: Vec<Vec<u64>>,
}

/// One tagger's row. The interval and the p-value are for the affix accuracy, if there is one.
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
    /// The accuracy that it is ranked by is the mean of so many runs. The other figures are the first's.
    pub seeds: usize,
    /// Their standard deviation.
    pub spread: Option<f64>,
}

impl Row {
    /// The accuracy that taggers are ranked by.
    pub fn score(&self) -> f64 {
        self.affix_accuracy.unwrap_or(self.accuracy)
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
    /// Against the tagger with all groups.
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
    /// Its sentences.
    pub sentences: u64,
    /// Its scored tokens.
    pub scored: u64,
    /// Those whose stem the training file lacks, if that is known.
    pub unseen: Option<u64>,
    /// A row for each tagger.
    pub rows: Vec<Row>,
    /// For each pair of taggers, the p-value of their difference.
    pub p_values: Vec<Vec<f64>>,
    /// The learning curve, by kind and then size.
    pub curve: Vec<CurvePoint>,
    /// The ablation.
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
            [&[test.right(answers)], &entrant.reruns[..]].concat()
        };
        let (right, sizes): (Vec<Vec<Vec<u64>>>, _) =
            (entrants.iter().map(runs).collect(), test.sizes());
        let bootstrap = Bootstrap::over_runs(
            &sizes,
            &right.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            seed,
        );
        let summaries: Vec<_> = right
            .iter()
            .map(|runs| mean_and_spread(runs, sizes.iter().sum()))
            .collect();
        let numbers = 0..entrants.len();
        let best = numbers
            .clone()
            .rev()
            .max_by(|&a, &b| summaries[a].0.total_cmp(&summaries[b].0));
        let rows = entrants
            .iter()
            .enumerate()
            .map(|(own, (entrant, answers))| {
                let mut tally = Tally::default();
                for (tokens, found) in test.sentences.iter().zip(answers) {
                    let gold: Vec<&str> = tokens.iter().map(|token| &*token.gold).collect();
                    tally.add(&gold, found, None);
                }
                let scores = tally.scores();
                let [interval_low, interval_high] = bootstrap.interval(own);
                let deleted = scores.labels.get(Label::Deleted.name());
                Row {
                    kind: entrant.kind.clone(),
                    model: entrant.name.clone(),
                    affix_accuracy: test.has_roles.then_some(summaries[own].0),
                    accuracy: if test.has_roles {
                        scores.accuracy
                    } else {
                        summaries[own].0
                    },
                    interval_low,
                    interval_high,
                    p_value_against_best: best
                        .filter(|&best| best != own)
                        .map(|best| bootstrap.p_value(own, best)),
                    deleted_precision: deleted.map(|rates| rates.precision),
                    deleted_recall: deleted.map(|rates| rates.recall),
                    deleted_f1: deleted.map(|rates| rates.f1),
                    chunk_f1: scores.chunk_f1,
                    unseen_accuracy: unseen.and_then(|unseen| {
                        test.accuracy(answers, |token| unseen.contains(&*token.stem))
                    }),
                    dev_accuracy: entrant.dev_accuracy,
                    training_seconds: entrant.training_seconds,
                    peak_memory_bytes: entrant.peak_bytes,
                    tokens_per_second: entrant.tokens_per_second as u64,
                    model_bytes: entrant.model_bytes,
                    seeds: right[own].len(),
                    spread: summaries[own].1,
                }
            });
        let scored = || {
            test.sentences
                .iter()
                .flatten()
                .filter(|token| token.is_scored)
        };
        let p_values = |own| {
            numbers
                .clone()
                .map(|other| bootstrap.p_value(own, other))
                .collect()
        };
        let (differing, differences) = details::differences(test, &all);
        Self {
            file,
            has_roles: test.has_roles,
            sentences: test.sentences.len() as u64,
            scored: scored().count() as u64,
            unseen: unseen.map(|unseen| {
                scored()
                    .filter(|token| unseen.contains(&*token.stem))
                    .count() as u64
            }),
            rows: rows.collect(),
            p_values: numbers.clone().map(p_values).collect(),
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
            self.rows
                .iter()
                .zip(&group.accuracies)
                .map(|(row, &accuracy)| Cell {
                    affix: as_text(&group.name),
                    pos: as_text(&group.pos),
                    count: group.count,
                    model: as_text(&row.model),
                    accuracy,
                })
        }))
    }

    /// The learning curve.
    pub fn curve_csv(&self) -> Vec<u8> {
        to_csv(&self.curve)
    }

    /// The ablation.
    pub fn ablation_csv(&self) -> Vec<u8> {
        to_csv(self.ablation.iter().map(|row| Ablation {
            without: as_text(&row.without),
            ..row.clone()
        }))
    }
}

fn mean_and_spread(runs: &[Vec<u64>], decisions: u64) -> (f64, Option<f64>) {
    let scores = || {
        runs.iter()
            .map(|right| crate::ratio(right.iter().sum(), decisions))
    };
    let mean = scores().sum::<f64>() / runs.len() as f64;
    let squares: f64 = scores().map(|score| (score - mean).powi(2)).sum();
    (
        mean,
        (runs.len() > 1).then(|| (squares / (runs.len() - 1) as f64).sqrt()),
    )
}
