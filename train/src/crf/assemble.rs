//! From the optimiser's vector to a CRF, and from an earlier CRF back to a vector.

use super::Layout;
use morphcut_corpus::columns::Rows;
use morphcut_features::{Dataset, Expander, Feature, FeatureKey, Order, Widths};
use morphcut_models::crf::{CrfBuilder, for_each_name};
use morphcut_models::{Kind, Model, Preparation, Settings, Training};
use morphcut_runtime::Result;
use rustc_hash::FxHashSet;

/// Adds features to a builder, each with its share of its row.
struct Assembler<'a> {
    layout: Layout<'a>,
    weights: &'a [f32],
    least_weight: f32,
    builder: CrfBuilder,
    /// The last row added, and its value: a group's members come one after another.
    last: Option<(usize, u32)>,
    row: Vec<f32>,
}

impl<'a> Assembler<'a> {
    fn new(dataset: &'a Dataset, weights: &'a [f32], features: usize) -> Self {
        Self {
            layout: Layout::of(dataset),
            weights,
            least_weight: 0.0,
            builder: CrfBuilder::new(dataset.labels.len(), features),
            last: None,
            row: Vec::new(),
        }
    }

    /// Adds a feature unless all its weights are too small, and says whether it did.
    #[inline]
    fn add(&mut self, feature: Feature) -> bool {
        let (range, members) = self.layout.place(feature);
        let value = match self.last {
            Some((start, value)) if start == range.start => value,
            _ => {
                self.row.clear();
                self.row.extend(
                    self.weights[range.clone()]
                        .iter()
                        .map(|sum| sum / f32::from(members)),
                );
                if self
                    .row
                    .iter()
                    .all(|&weight| weight.abs() <= self.least_weight)
                {
                    return false;
                }
                self.builder.add_row(feature.key.order(), &self.row)
            }
        };
        self.last = Some((range.start, value));
        self.builder.add_key(feature.key, value);
        true
    }

    fn finish(self, dataset: &Dataset, kind: Kind, training: Option<Training>) -> Model {
        let settings = Settings {
            kind,
            task: dataset.shape.task,
            labels: dataset.labels.clone(),
            columns: dataset.shape.columns(),
            templates: dataset.templates.text().to_owned(),
            features: self.builder.features(),
            preparation: Preparation::default(),
            training,
        };
        Model::new(settings, self.builder.finish(dataset.templates.clone()))
    }
}

/// The model with these weights. It keeps what `earlier` knew of features that the data lacks.
pub(crate) fn assemble(
    dataset: &Dataset,
    (weights, least_weight): (&[f32], f32),
    (kind, training): (Kind, Training),
    earlier: Option<&Model>,
) -> Result<Model> {
    let grouped: usize = dataset
        .group_sizes
        .iter()
        .map(|&size| usize::from(size))
        .sum();
    let mut assembler = Assembler::new(
        dataset,
        weights,
        dataset.edge_rows + dataset.shared_rows() + grouped,
    );
    assembler.least_weight = least_weight;
    let (mut added, mut in_data) = (Vec::new(), Vec::new());
    dataset.feature_list.for_each_page(|features, names| {
        added.clear();
        added.extend(features.iter().map(|&feature| assembler.add(feature)));
        if earlier.is_some() {
            in_data.extend(features.iter().map(|feature| feature.key));
        }
        if !added.contains(&false) {
            assembler.builder.add_packed_names(names);
            return Ok(());
        }
        let mut added = added.iter();
        for_each_name(names, |name| {
            if added.next() == Some(&true) {
                assembler.builder.add_name(name);
            }
            Ok(())
        })
    })?;
    if let Some(earlier) = earlier {
        in_data.sort_unstable();
        let relabelling = Relabelling::new(earlier, dataset);
        earlier.crf()?.for_each_feature(|name, old| {
            let key = FeatureKey::of(name);
            if in_data.binary_search(&key).is_err() {
                let mut row = vec![0.0; relabelling.widths.of(key.order())];
                relabelling.add(key.order(), old.iter().copied(), &mut row);
                assembler.builder.add_feature(name, &row);
            }
            Ok(())
        })?;
    }
    Ok(assembler.finish(dataset, kind, Some(training)))
}

/// The vector that gives each of the dataset's features the weights that it has in `earlier`.
pub(super) fn start_from(earlier: &Model, dataset: &Dataset) -> Result<Vec<f32>> {
    let (layout, old) = (Layout::of(dataset), earlier.crf()?.weights());
    let relabelling = Relabelling::new(earlier, dataset);
    let mut weights = vec![0.0; layout.size()];
    dataset.feature_list.for_each_page(|features, _| {
        for &feature in features {
            if let Some(row) = old.of(feature.key) {
                relabelling.add(
                    feature.key.order(),
                    row,
                    &mut weights[layout.place(feature).0],
                );
            }
        }
        Ok(())
    })?;
    Ok(weights)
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

/// Makes small models that tag a few known sentences as the whole model would,
/// so that a dev set can be scored at every iteration.
#[derive(Default)]
pub struct Probe {
    wanted: FxHashSet<FeatureKey>,
    features: Vec<Feature>,
}

impl Probe {
    /// Notes the features of one sentence.
    pub fn watch(&mut self, dataset: &Dataset, rows: Rows<'_>) -> Result<()> {
        let (mut expander, mut keys) = (Expander::default(), Vec::new());
        expander.load(&dataset.templates, rows)?;
        for row in 0..rows.len() {
            expander.keys(&dataset.templates, Order::Node, row, &mut keys);
            expander.keys(&dataset.templates, Order::Edge, row, &mut keys);
        }
        self.wanted.extend(keys);
        Ok(())
    }

    /// Finds the noted features in the dataset.
    pub fn locate(&mut self, dataset: &Dataset) -> Result<()> {
        let wanted = std::mem::take(&mut self.wanted);
        dataset.feature_list.for_each_page(|features, _| {
            self.features.extend(
                features
                    .iter()
                    .filter(|feature| wanted.contains(&feature.key)),
            );
            Ok(())
        })
    }

    /// A model with only the located features.
    pub fn model(&self, dataset: &Dataset, weights: &[f32]) -> Model {
        let mut assembler = Assembler::new(dataset, weights, self.features.len());
        for &feature in &self.features {
            assembler.add(feature);
        }
        assembler.finish(dataset, Kind::Crf, None)
    }
}
