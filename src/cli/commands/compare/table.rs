//! A comparison of taggers as a table for the terminal.

use crate::cli::percent::points;
use crate::compare::{Comparison, Row, p_value};
use crate::internal::{size, with_commas};

/// A column for each tagger, and a line for each figure that one of them has.
pub(super) fn table(comparison: &Comparison) -> String {
    type Figure = fn(&Row) -> Option<String>;
    let [accuracy, unseen] = if comparison.has_roles {
        ["affix accuracy", "  on unseen stems"]
    } else if comparison.has_chunks {
        ["chunk F1", "  on unseen forms"]
    } else {
        ["accuracy", "  on unseen forms"]
    };
    let figures: [(&str, Figure); 15] = [
        ("", |row| Some(row.model.clone())),
        (accuracy, |row| Some(points(row.score()))),
        ("  spread of seeds", |row| {
            row.spread
                .map(|spread| format!("±{:.2} of {}", 100.0 * spread, row.seeds))
        }),
        ("  95% interval", |row| {
            Some(format!(
                "{:.2}-{}",
                100.0 * row.interval_low,
                points(row.interval_high)
            ))
        }),
        ("  p against the best", |row| {
            row.p_value_against_best.map(p_value)
        }),
        ("  on dev", |row| row.dev_accuracy.map(points)),
        ("accuracy", |row| row.chunk_f1.map(|_| points(row.accuracy))),
        (unseen, |row| row.unseen_accuracy.map(points)),
        ("Deleted precision", |row| row.deleted_precision.map(points)),
        ("Deleted recall", |row| row.deleted_recall.map(points)),
        ("Deleted F1", |row| row.deleted_f1.map(points)),
        ("training", |row| {
            row.training_seconds
                .map(|seconds| format!("{seconds:.2} s"))
        }),
        ("peak memory", |row| row.peak_memory_bytes.map(size)),
        ("tokens a second", |row| {
            Some(with_commas(row.tokens_per_second))
        }),
        ("model", |row| Some(size(row.model_bytes))),
    ];
    let mut text = String::new();
    for (name, figure) in figures {
        if comparison.rows.iter().any(|row| figure(row).is_some()) {
            text += &format!("{name:<20}");
            for row in &comparison.rows {
                let width = row.model.chars().count().max(12) + 2;
                text += &format!("{:>width$}", figure(row).unwrap_or("-".into()));
            }
            text.push('\n');
        }
    }
    if !comparison.curve.is_empty() {
        text += "\nlearning curve\n";
    }
    for point in &comparison.curve {
        text += &format!(
            "  {:<14}{:>10} sentences  {}\n",
            point.kind,
            with_commas(point.sentences),
            points(point.accuracy)
        );
    }
    if let Some(row) = comparison.ablation.first() {
        text += &format!("\n{} without\n", row.kind);
    }
    for row in &comparison.ablation {
        text += &format!(
            "  {:+6.2}  p {:<7} {}\n",
            100.0 * row.change,
            p_value(row.p_value),
            row.without
        );
    }
    text
}
