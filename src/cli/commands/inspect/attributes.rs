//! What `inspect` shows of a tagger over attributes.

use crate::cli::arguments::{Destination, write_json};
use crate::{AttributeTagger, Result, Source};
use serde_json::json;

/// Writes the settings, and the `top` strongest features.
pub fn list(model: &Source, top: usize, json: bool, destination: &Destination) -> Result<()> {
    let tagger = AttributeTagger::open(model)?;
    let mut features: Vec<_> = tagger.state_features().collect();
    let kind = tagger.0.settings.kind;
    let weights = tagger.weight_count();
    features.sort_by(|a, b| b.2.total_cmp(&a.2));
    features.truncate(top);
    let text = || {
        let labels = tagger.labels().join(" ");
        let mut text = format!("kind        {kind}\ninput       attributes\n");
        text += &format!("labels      {labels}\nweights     {weights}\n\nstrongest features\n");
        for (feature, label, weight) in &features {
            text += &format!("{weight:>8.3}  {label:<20}  {feature}\n");
        }
        text
    };
    destination.write([model], |output| {
        if !json {
            return output.write(text().as_bytes());
        }
        let strongest = features.iter().map(|(feature, label, weight)| {
            json!({"feature": feature, "label": label, "weight": weight})
        });
        let description = json!({
            "kind": kind,
            "input": "attributes",
            "labels": tagger.labels(),
            "weights": weights,
            "training": tagger.training(),
            "strongest": strongest.collect::<Vec<_>>(),
        });
        write_json(&description, output)
    })
}
