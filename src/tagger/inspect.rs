//! Describing a model: its settings, sizes and strongest features.

use crate::{Result, Tagger};
use morphcut_features::{FeatureKey, Order};
use morphcut_models::Header;
use morphcut_models::neural::{Network, Sizes};
use serde::Serialize;

/// All that `inspect` shows.
#[derive(Serialize)]
pub(crate) struct Description {
    #[serde(flatten)]
    pub settings: Header,
    pub weights: u64,
    /// The feature cut-off, unless the model came from elsewhere.
    pub min_count: Option<u32>,
    /// The dimensions of a BiLSTM, which has no features to list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub network: Option<Sizes>,
    pub strongest: Vec<StrongFeature>,
}

/// A feature, the label that it favours most, and by how much over the one it favours least.
#[derive(Serialize)]
pub(crate) struct StrongFeature {
    pub feature: String,
    pub label: String,
    pub weight: f32,
}

pub(crate) fn describe(tagger: &Tagger, count: usize) -> Result<Description> {
    let network = tagger.model.network().map(Network::sizes);
    let strongest = match network {
        Some(_) => Vec::new(),
        None => strongest(tagger, count)?,
    };
    Ok(Description {
        settings: tagger.model.header(&tagger.parts()?),
        weights: tagger.model.weight_count(),
        min_count: tagger.training().map(|training| training.min_count),
        network,
        strongest,
    })
}

fn strongest(tagger: &Tagger, count: usize) -> Result<Vec<StrongFeature>> {
    let labels = tagger.labels();
    let mut strongest: Vec<StrongFeature> = Vec::new();
    let trim = |features: &mut Vec<StrongFeature>| {
        features.sort_by(|a, b| {
            b.weight
                .total_cmp(&a.weight)
                .then_with(|| a.feature.cmp(&b.feature))
        });
        features.truncate(count);
    };
    let mut floor = 0.0;
    tagger.model.crf()?.for_each_feature(|name, weights| {
        // With two labels, the one weight is the second label's lead over the first.
        let pair = [0.0, weights[0]];
        let weights = if weights.len() < labels.len() {
            &pair
        } else {
            weights
        };
        let best = (0..weights.len())
            .max_by(|&a, &b| weights[a].total_cmp(&weights[b]))
            .unwrap_or(0);
        let weight = weights[best] - weights.iter().copied().fold(f32::MAX, f32::min);
        if weight >= floor {
            let label = match FeatureKey::of(name).order() {
                Order::Node => labels[best].clone(),
                Order::Edge => format!(
                    "{} → {}",
                    labels[best / labels.len()],
                    labels[best % labels.len()]
                ),
            };
            let feature = name.to_owned();
            strongest.push(StrongFeature {
                feature,
                label,
                weight,
            });
        }
        if strongest.len() > count.saturating_mul(2) {
            trim(&mut strongest);
            floor = strongest.last().map_or(f32::MAX, |last| last.weight);
        }
        Ok(())
    })?;
    trim(&mut strongest);
    Ok(strongest)
}
