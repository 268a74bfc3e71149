//! What `inspect` shows of a tagger over attributes.

use crate::cli::arguments::{Destination, write_json};
use crate::{AttributeTagger, Result, Source};

/// Writes the settings, and the `top` strongest features.
pub fn list(model: &Source, top: usize, json: bool, destination: &Destination) -> Result<()> {
    let tagger = AttributeTagger::open(model)?;
    let mut features: Vec<_> = tagger.state_features().collect();
    let kind = tagger.0.settings.kind;
    let weights = features.len() + tagger.transition_features().count();
    features.sort_by(|a, b| b.2.total_cmp(&a.2));
    features.truncate(top);
    destination.write([model], |output| {
        if json {
            let strongest = features.iter().map(|(feature, label, weight)| serde_json::json!({"feature": feature, "label": label, "weight": weight}));
            let description = serde_json::json!({
                "kind": kind,
                "input": "attributes",
                "labels": tagger.labels(),
                "weights": weights,
                "training": tagger.training(),
                "strongest": strongest.collect::<Vec<_>>(),
            });
            return write_json(&description, output);
        }
        let labels = tagger.labels().join(" ");
        let mut text = format!("kind        {kind}\ninput       attributes\nlabels      {labels}\nweights     {weights}\n\nstrongest features\n");
        text.extend(features.iter().map(|(feature, label, weight)| format!("{weight:>8.3}  {label:<20}  {feature}\n")));
        output.write(text.as_bytes())
    })
}
