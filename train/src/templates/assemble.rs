//! From the optimiser's vector to a CRF.

use super::start::Earlier;
use crate::data::Fit;
use crate::layout::Layout;
use morphcut_corpus::columns::Rows;
use morphcut_features::{Dataset, Expander, Feature, FeatureKey, Order};
use morphcut_models::crf::{CrfBuilder, for_each_name};
use morphcut_models::{Kind, Model, Preparation, Settings};
use morphcut_runtime::Result;
use rustc_hash::FxHashSet;

/// Adds features to a builder, each with its share of its row.
struct Assembler<'a> {
    layout: Layout<'a>,
    weights: &'a [f32],
    earlier: Option<&'a Earlier<'a>>,
    builder: CrfBuilder,
    /// The last row added, and its value: a group's members come one after another.
    last: Option<(usize, u32)>,
    row: Vec<f32>,
}

impl<'a> Assembler<'a> {
    fn new(
        dataset: &'a Dataset,
        weights: &'a [f32],
        earlier: Option<&'a Earlier<'a>>,
        features: usize,
    ) -> Self {
        Self {
            layout: Layout::of(dataset),
            weights,
            earlier,
            builder: CrfBuilder::new(dataset.labels.len(), features),
            last: None,
            row: Vec::new(),
        }
    }

    /// Adds a feature unless all its weights are zero, and says whether it did.
    #[inline]
    fn add(&mut self, feature: Feature) -> bool {
        let (range, members) = self.layout.place(feature);
        let value = match self.last {
            Some((start, value)) if start == range.start && self.earlier.is_none() => value,
            _ => {
                self.row.clear();
                self.row.extend(&self.weights[range.clone()]);
                // A group's members share what was learnt, and each keeps what it knew.
                let members = f32::from(members);
                match self.earlier {
                    Some(earlier) => {
                        for (sum, before) in self.row.iter_mut().zip(&earlier.vector[range.clone()])
                        {
                            *sum = (*sum - before) / members;
                        }
                        earlier.add(feature.key, &mut self.row);
                    }
                    None => self.row.iter_mut().for_each(|sum| *sum /= members),
                }
                if self.row.iter().all(|&weight| weight == 0.0) {
                    return false;
                }
                self.builder.add_row(feature.key.order(), &self.row)
            }
        };
        self.last = Some((range.start, value));
        self.builder.add_key(feature.key, value);
        true
    }

    fn finish(self, dataset: &Dataset, fit: Option<&Fit>) -> Model {
        let settings = Settings {
            kind: fit.map_or(Kind::Crf, |fit| fit.kind),
            task: dataset.shape.task,
            labels: dataset.labels.clone(),
            columns: dataset.shape.columns(),
            templates: dataset.templates.text().to_owned(),
            features: self.builder.features(),
            preparation: Preparation::default(),
            training: fit.map(|fit| fit.training.clone()),
        };
        let crf = self.builder.finish(dataset.templates.clone());
        let packed = fit.filter(|fit| fit.is_pruned).and_then(|_| crf.packed());
        Model::new(settings, packed.unwrap_or(crf))
    }
}

/// The model with these weights. It keeps what `earlier` knew of features that the data lacks.
pub(crate) fn assemble(dataset: &Dataset, fit: Fit, earlier: Option<&Model>) -> Result<Model> {
    let start = earlier
        .map(|model| Earlier::new(model, dataset))
        .transpose()?;
    let features = dataset.edge_rows + dataset.node_features();
    let mut assembler = Assembler::new(dataset, &fit.weights, start.as_ref(), features);
    let mut added = Vec::new();
    let mut in_data = Vec::new();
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
    if let Some((earlier, start)) = earlier.zip(start.as_ref()) {
        in_data.sort_unstable();
        earlier.crf()?.for_each_feature(|name, _| {
            let key = FeatureKey::of(name);
            if in_data.binary_search(&key).is_err() {
                assembler.builder.add_feature(name, &start.row(key));
            }
            Ok(())
        })?;
    }
    Ok(assembler.finish(dataset, Some(&fit)))
}

/// Makes small models that tag a few known sentences as the whole model would,
/// so that a dev set can be scored at every iteration.
#[derive(Default)]
pub struct Probe<'a> {
    earlier: Option<Earlier<'a>>,
    wanted: FxHashSet<FeatureKey>,
    features: Vec<Feature>,
}

impl<'a> Probe<'a> {
    /// Notes the features of one sentence.
    pub fn watch(&mut self, dataset: &Dataset, rows: Rows<'_>) -> Result<()> {
        let mut expander = Expander::default();
        let mut keys = Vec::new();
        expander.load(&dataset.templates, rows)?;
        let all: Vec<usize> = (0..rows.len()).collect();
        for order in [Order::Node, Order::Edge] {
            expander.keys(&dataset.templates, order, &all, &mut keys);
        }
        self.wanted.extend(keys);
        Ok(())
    }

    /// Finds the noted features in the dataset. The rest are taken from `earlier`, if it has them.
    pub fn locate(&mut self, dataset: &Dataset, earlier: Option<&'a Model>) -> Result<()> {
        self.earlier = earlier
            .map(|model| Earlier::new(model, dataset))
            .transpose()?;
        dataset.feature_list.for_each_page(|features, _| {
            let is_wanted = |feature: &&Feature| self.wanted.remove(&feature.key);
            self.features.extend(features.iter().filter(is_wanted));
            Ok(())
        })
    }

    /// A model with only the located features.
    pub fn model(&self, dataset: &Dataset, weights: &[f32]) -> Model {
        let mut assembler =
            Assembler::new(dataset, weights, self.earlier.as_ref(), self.features.len());
        if let Some(start) = &self.earlier {
            for &key in &self.wanted {
                let value = assembler.builder.add_row(key.order(), &start.row(key));
                assembler.builder.add_key(key, value);
            }
        }
        for &feature in &self.features {
            assembler.add(feature);
        }
        assembler.finish(dataset, None)
    }
}
