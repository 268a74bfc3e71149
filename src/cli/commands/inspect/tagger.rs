//! What `inspect` shows of a tagger.

use crate::Kind;
use crate::internal::with_commas;
use crate::tagger::inspect::Description;

pub fn table(description: &Description) -> String {
    let settings = &description.settings;
    let contents = &settings.preparation;
    let preparation = &contents.preparation;
    let mut rows = vec![
        ("kind", settings.kind.to_string()),
        ("task", settings.task.to_string()),
        ("labels", settings.labels.join(" ")),
        ("columns", settings.columns.to_string()),
        ("features", with_commas(settings.features)),
        ("weights", with_commas(description.weights)),
        ("stem tags", preparation.rules.stem_tags.join(",")),
        ("case tags", preparation.rules.case_tags.join(",")),
        ("never deleted", preparation.keep.join(",")),
    ];
    rows.extend(
        preparation
            .threshold
            .map(|threshold| ("threshold", threshold.to_string())),
    );
    if let Some(sizes) = description.network {
        let text = format!(
            "{} embeddings of {}, and {} units in each direction",
            sizes.rows, sizes.embedding, sizes.hidden
        );
        rows.push(("network", text));
    }
    if let Some(segmentation) = &contents.segmentation {
        rows.push((
            "input",
            "raw text, through the analyser that it carries".to_owned(),
        ));
        rows.extend(
            segmentation
                .scheme
                .as_ref()
                .map(|(name, _)| ("scheme", name.clone())),
        );
    }
    rows.extend(contents.glues.then(|| {
        (
            "glues",
            "the unlinked affixes that change a translation".to_owned(),
        )
    }));
    rows.extend(
        contents
            .reorders
            .then(|| ("reorders", "into the target's order".to_owned())),
    );
    if let Some(training) = &settings.training {
        let for_crf = |value: f64| match settings.kind {
            Kind::Crf => value.to_string(),
            _ => String::new(),
        };
        rows.extend([
            ("sentences", with_commas(training.sentences)),
            ("tokens", with_commas(training.tokens)),
            (
                "variance",
                for_crf(training.variance.unwrap_or(f64::INFINITY)),
            ),
            ("l1", for_crf(training.l1)),
            ("min-count", training.min_count.to_string()),
            ("objective", format!("{:.3}", training.objective)),
            (
                "iterations",
                format!("{}, {}", training.iterations, training.stop),
            ),
        ]);
    }
    rows.push((
        "templates",
        settings
            .templates
            .trim_end()
            .replace('\n', "\n            "),
    ));
    let filled = rows.iter().filter(|(_, value)| !value.is_empty());
    let mut text: String = filled
        .map(|(name, value)| format!("{name:<12}{value}\n"))
        .collect();
    text.extend(
        description
            .strongest
            .first()
            .map(|_| "\nstrongest features\n"),
    );
    for strong in &description.strongest {
        text += &format!(
            "{:>8.3}  {:<20}  {}\n",
            strong.weight, strong.label, strong.feature
        );
    }
    text
}
