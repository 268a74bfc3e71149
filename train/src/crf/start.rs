//! An earlier model as the start of training.

use super::Layout;
use morphcut_features::{Dataset, FeatureKey, Order, Widths};
use morphcut_models::Model;
use morphcut_models::crf::Weights;
use morphcut_runtime::Result;

/// An earlier model's weights, under a dataset's labels.
pub(super) struct Start<'a> {
    /// The optimiser's vector that has them.
    pub vector: Vec<f32>,
    weights: Weights<'a>,
    relabelling: Relabelling,
}

impl<'a> Start<'a> {
    pub fn new(earlier: &'a Model, dataset: &Dataset) -> Result<Self> {
        let layout = Layout::of(dataset);
        let mut vector = vec![0.0; layout.size()];
        let start = Self {
            vector: Vec::new(),
            weights: earlier.crf()?.weights(),
            relabelling: Relabelling::new(earlier, dataset),
        };
        dataset.feature_list.for_each_page(|features, _| {
            features
                .iter()
                .for_each(|&feature| start.add(feature.key, &mut vector[layout.place(feature).0]));
            Ok(())
        })?;
        Ok(Self { vector, ..start })
    }

    /// Adds a feature's weights to `row`, if it had any.
    pub fn add(&self, key: FeatureKey, row: &mut [f32]) {
        if let Some(old) = self.weights.of(key) {
            self.relabelling.add(key.order(), old, row);
        }
    }

    /// A feature's weights.
    pub fn row(&self, key: FeatureKey) -> Vec<f32> {
        let mut row = vec![0.0; self.relabelling.widths.of(key.order())];
        self.add(key, &mut row);
        row
    }
}

/// Moves an earlier model's weights to the dataset's labels, which include its own.
struct Relabelling {
    places: Vec<usize>,
    labels: usize,
    widths: Widths,
}

impl Relabelling {
    fn new(earlier: &Model, dataset: &Dataset) -> Self {
        let place = |old| {
            dataset
                .labels
                .iter()
                .take_while(|&label| label != old)
                .count()
        };
        Self {
            places: earlier.settings().labels.iter().map(place).collect(),
            labels: dataset.labels.len(),
            widths: Widths::new(dataset.labels.len()),
        }
    }

    fn add(&self, order: Order, old: impl Iterator<Item = f32>, row: &mut [f32]) {
        let count = self.places.len();
        for (index, weight) in old.enumerate() {
            let mut add_node = |label: usize, weight: f32| match (self.labels, self.places[label]) {
                (2, 0) => row[0] -= weight,
                (2, _) => row[0] += weight,
                (_, place) => row[place] += weight,
            };
            match order {
                Order::Node if count == 2 => {
                    add_node(0, -weight / 2.0);
                    add_node(1, weight / 2.0);
                }
                Order::Node => add_node(index, weight),
                Order::Edge => {
                    row[self.places[index / count] * self.labels + self.places[index % count]] +=
                        weight
                }
            }
        }
    }
}
