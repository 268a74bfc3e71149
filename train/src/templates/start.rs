//! An earlier model as the start of training.

use crate::layout::Layout;
use morphcut_features::{Dataset, FeatureKey, Order, Widths};
use morphcut_models::Model;
use morphcut_models::crf::Weights;
use morphcut_runtime::Result;

/// An earlier model's weights, under a dataset's labels.
pub(super) struct Earlier<'a> {
    /// The optimiser's vector that has them.
    pub vector: Vec<f32>,
    weights: Weights<'a>,
    /// For each of the model's labels, its number in the dataset.
    places: Vec<usize>,
    /// How many labels the dataset has.
    labels: usize,
}

impl<'a> Earlier<'a> {
    pub fn new(model: &'a Model, dataset: &Dataset) -> Result<Self> {
        let layout = Layout::of(dataset);
        let place = |old| {
            dataset
                .labels
                .iter()
                .take_while(|&label| label != old)
                .count()
        };
        let earlier = Self {
            vector: Vec::new(),
            weights: model.crf()?.weights(),
            places: model.settings().labels.iter().map(place).collect(),
            labels: dataset.labels.len(),
        };
        let mut vector = vec![0.0; layout.size()];
        dataset.feature_list.for_each_page(|features, _| {
            for &feature in features {
                earlier.add(feature.key, &mut vector[layout.place(feature).0]);
            }
            Ok(())
        })?;
        Ok(Self { vector, ..earlier })
    }

    /// A feature's weights.
    pub fn row(&self, key: FeatureKey) -> Vec<f32> {
        let mut row = vec![0.0; Widths::new(self.labels).of(key.order())];
        self.add(key, &mut row);
        row
    }

    /// Adds a feature's weights to `row`, if it had any.
    pub fn add(&self, key: FeatureKey, row: &mut [f32]) {
        let count = self.places.len();
        for (index, weight) in self.weights.of(key).into_iter().flatten().enumerate() {
            // With two labels a node feature has only the second's weight less the first's.
            let mut add_node = |label: usize, weight: f32| match (self.labels, self.places[label]) {
                (2, 0) => row[0] -= weight,
                (2, _) => row[0] += weight,
                (_, place) => row[place] += weight,
            };
            match key.order() {
                Order::Node if count == 2 => {
                    add_node(0, -weight / 2.0);
                    add_node(1, weight / 2.0);
                }
                Order::Node => add_node(index, weight),
                Order::Edge => {
                    let before = self.places[index / count];
                    row[before * self.labels + self.places[index % count]] += weight;
                }
            }
        }
    }
}
