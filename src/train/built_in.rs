//! The built-in features, and the variance and the pruning that suit them.

use crate::{Error, Result, Source, Task};
use morphcut_features::{Shape, Templates, TrainingRows};

const DELETION_TEMPLATES: &str = include_str!("templates/deletion.template");
const COLUMN_TEMPLATES: &str = include_str!("templates/column.template");
const LETTER_TEMPLATES: &str = include_str!("templates/letters.template");
const TRANSITIONS: &str = "# Transitions.\nB\n";

/// A pruned model is no exact optimum anyway, and further iterations add no accuracy.
pub(super) const PRUNED_TOLERANCE: f64 = 2e-3;

/// The variance for deletion, which on dev sets of several sizes falls with the root of the
/// tokens. Other templates than ours get CRF++'s 1 up to a million tokens.
///
/// Repeats are no further evidence, so a text that is given many times counts as given twice.
pub(super) fn deletion_variance(tokens: u64, repetition: u32, is_built_in: bool) -> f64 {
    let (scale, highest) = if is_built_in {
        (50.0, 0.5)
    } else {
        (1000.0, 1.0)
    };
    let surplus = repetition.div_ceil(2);
    let variance = scale / ((tokens / u64::from(surplus)) as f64).sqrt();
    let thousandths = (variance.clamp(0.03, highest) * 1000.0).round();
    (thousandths * 1e4 / f64::from(surplus)).round() / 1e7
}

/// How many built-in deletion `features` a model keeps, so that a large one stays small:
/// max(400,000, min(features / 2, 240 √tokens)), rounded down to a multiple of 10,000.
pub(super) fn most_features(features: usize, tokens: u64) -> usize {
    let most = (240 * tokens.isqrt() as usize).min(features / 2);
    (most / 10_000 * 10_000).max(400_000)
}

/// `is_wanted` can turn down the present templates, for a checkpoint from before they read letters.
pub(super) fn built_in_templates(
    examples: &TrainingRows<'_>,
    is_wanted: impl Fn(&Templates) -> bool,
) -> Result<Templates> {
    let shape = examples.shape;
    let file = examples.file();
    let read = |text| Templates::read(&Source::memory("the built-in templates", text));
    let present = read(template_text(shape)).ok();
    let present = present.filter(|templates| shape.task == Task::Deletion || is_wanted(templates));
    // They are well formed, so only their number can be at fault.
    present
        .map_or_else(|| read(cell_templates(shape) + TRANSITIONS), Ok)
        .map_err(|_| {
            let cause = format!(
                "{} columns are too many for the built-in templates",
                shape.columns()
            );
            Error::input(
                cause,
                "give the option `template`, or check that each token has a line of its own",
            )
            .in_file(file)
        })
}

/// The built-in templates, in groups with a comment above each.
pub(crate) fn template_text(shape: Shape) -> String {
    if shape.task == Task::Deletion {
        return DELETION_TEMPLATES.to_owned();
    }
    format!("{}{LETTER_TEMPLATES}\n{TRANSITIONS}", cell_templates(shape))
}

fn cell_templates(shape: Shape) -> String {
    let of_column = |column: usize| COLUMN_TEMPLATES.replace('C', &column.to_string()) + "\n";
    (0..shape.columns()).map(of_column).collect()
}
