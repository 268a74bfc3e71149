//! What `inspect` shows of a tagger.

use super::rows::push_row;
use crate::Kind;
use crate::internal::with_commas;
use crate::tagger::inspect::Description;

pub fn table(description: &Description) -> String {
    let settings = &description.settings;
    let contents = &settings.preparation;
    let preparation = &contents.preparation;
    let mut text = String::new();
    let mut row = |name, value: &str| push_row(&mut text, name, value);
    row("kind", &settings.kind.to_string());
    row("task", &settings.task.to_string());
    row("labels", &settings.labels.join(" "));
    row("columns", &settings.columns.to_string());
    row("features", &with_commas(settings.features));
    row("weights", &with_commas(description.weights));
    row("stem tags", &preparation.rules.stem_tags.join(","));
    row("case tags", &preparation.rules.case_tags.join(","));
    row("never deleted", &preparation.keep.join(","));
    if let Some(threshold) = preparation.threshold {
        row("threshold", &threshold.to_string());
    }
    if let Some(sizes) = description.network {
        let network = format!(
            "{} embeddings of {}, and {} units in each direction",
            sizes.rows, sizes.embedding, sizes.hidden
        );
        row("network", &network);
    }
    if let Some(trained) = &contents.encoder {
        row("encoder", &trained.encoder.name);
        row(
            "revision",
            trained.encoder.revision.as_deref().unwrap_or_default(),
        );
        row("sha256", &trained.encoder.sha256);
        row("top layers", &format!("{} trained", trained.trained_layers));
    }
    if let Some(segmentation) = &contents.segmentation {
        row("input", "raw text, through the analyser that it carries");
        if let Some((name, _)) = &segmentation.scheme {
            row("scheme", name);
        }
    }
    if contents.glues {
        row("glues", "the unlinked affixes that change a translation");
    }
    if contents.reorders {
        row("reorders", "into the target's order");
    }
    if let Some(training) = &settings.training {
        row("sentences", &with_commas(training.sentences));
        row("tokens", &with_commas(training.tokens));
        if settings.kind == Kind::Crf {
            let variance = training.variance.unwrap_or(f64::INFINITY);
            row("variance", &variance.to_string());
            row("l1", &training.l1.to_string());
        }
        row("min-count", &training.min_count.to_string());
        row("objective", &format!("{:.3}", training.objective));
        let iterations = format!("{}, {}", training.iterations, training.stop);
        row("iterations", &iterations);
    }
    row("templates", settings.templates.trim_end());
    if !description.strongest.is_empty() {
        text += "\nstrongest features\n";
    }
    for strong in &description.strongest {
        text += &format!(
            "{:>8.3}  {:<20}  {}\n",
            strong.weight, strong.label, strong.feature
        );
    }
    text
}
