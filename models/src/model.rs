//! A tagger of any kind, with its settings.

use crate::crf::{Crf, CrfBuilder};
use crate::lattice::Lattice;
use crate::neural::Network;
use crate::packing::rounded;
use crate::{Kind, Preparation, Settings, Workspace};
use morphcut_corpus::columns::{ROLE_COLUMN, Rows};
use morphcut_corpus::limits::check_lattice;
use morphcut_corpus::{Label, Role};
use morphcut_features::{FeatureKey, Task, Templates};
use morphcut_runtime::{Error, Result, Source};
use std::sync::Arc;

/// A tagger's weights and settings.
#[derive(Clone)]
pub struct Model {
    pub(crate) settings: Settings,
    pub(crate) weights: Weights,
    /// For the deletion task, the label of every stem.
    pub(crate) stem_label: Option<usize>,
}

#[derive(Clone)]
pub(crate) enum Weights {
    Linear(Arc<Crf>),
    Neural(Arc<Network>),
}

impl Model {
    /// Joins a linear tagger to its settings.
    pub fn new(settings: Settings, crf: Crf) -> Self {
        Self::with(settings, Weights::Linear(Arc::new(crf)))
    }

    /// Joins a BiLSTM to its settings.
    pub fn neural(settings: Settings, network: Network) -> Self {
        Self::with(settings, Weights::Neural(Arc::new(network)))
    }

    fn with(settings: Settings, weights: Weights) -> Self {
        let retained = settings
            .labels
            .iter()
            .position(|label| label == Label::Retained.name());
        Self {
            stem_label: retained.filter(|_| settings.task == Task::Deletion),
            settings,
            weights,
        }
    }

    /// The same tagger made to compress well: without its features' names, so that it cannot be
    /// inspected, and with 8 significant bits in each weight.
    pub fn compact(&self) -> Result<Self> {
        let mut builder = CrfBuilder::new(self.settings.labels.len(), 0);
        self.crf()?.for_each_feature(|name, weights| {
            let key = FeatureKey::of(name);
            let row: Vec<f32> = weights
                .iter()
                .map(|&weight| rounded(weight).to_f32())
                .collect();
            let value = builder.add_row(key.order(), &row);
            builder.add_key(key, value);
            Ok(())
        })?;
        Ok(Self::new(
            self.settings.clone(),
            builder.finish(self.crf()?.templates.clone()),
        ))
    }

    /// The tagger's kind, task, labels and templates.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// How text is prepared for the tagger and reduced by it.
    pub fn preparation_mut(&mut self) -> &mut Preparation {
        &mut self.settings.preparation
    }

    /// A deletion tagger that keeps every morpheme.
    pub fn keeping_all() -> Result<Self> {
        let templates = Templates::read(&Source::memory("", "U"))?;
        let mut builder = CrfBuilder::new(2, 1);
        builder.add_feature("U", &[100.0]);
        let settings = Settings {
            kind: Kind::Crf,
            task: Task::Deletion,
            labels: [Label::Deleted, Label::Retained]
                .map(|label| label.name().to_owned())
                .into(),
            columns: ROLE_COLUMN + 1,
            templates: templates.text().to_owned(),
            features: builder.features(),
            preparation: Preparation::default(),
            training: None,
        };
        Ok(Self::new(settings, builder.finish(templates)))
    }

    /// Its features and their weights, unless it is a network.
    pub fn crf(&self) -> Result<&Crf> {
        match &self.weights {
            Weights::Linear(crf) => Ok(crf),
            Weights::Neural(_) => Err(Error::model(
                "this needs a tagger with features, and the model is a BiLSTM or a transformer",
                "give a model of the kind crf or perceptron",
            )),
        }
    }

    /// Its network, if it is a BiLSTM or a transformer.
    pub fn network(&self) -> Option<&Network> {
        match &self.weights {
            Weights::Linear(_) => None,
            Weights::Neural(network) => Some(network),
        }
    }

    /// How many weights it has. As in CRF++, a feature has one for each label.
    pub fn weight_count(&self) -> u64 {
        let crf = match &self.weights {
            Weights::Linear(crf) => crf,
            Weights::Neural(network) => {
                let trained = network
                    .encoder()
                    .map_or(0, |encoder| encoder.stored().len() / 2);
                return (network.sizes().total() + trained) as u64;
            }
        };
        let labels = self.settings.labels.len() as u64;
        let edge_features = (crf.rows[1].len() / 4 / crf.widths.edge) as u64;
        let node_features = self.settings.features.saturating_sub(edge_features);
        node_features
            .saturating_mul(labels)
            .saturating_add(edge_features * labels * labels)
    }

    /// The scored lattice of a sentence. In the deletion task its stems are pinned.
    pub fn lattice<'a>(
        &self,
        rows: Rows<'_>,
        workspace: &'a mut Workspace,
    ) -> Result<&'a mut Lattice> {
        let columns = match &self.weights {
            Weights::Linear(crf) if self.stem_label.is_none() => crf.templates.columns_read(),
            _ => self.settings.columns,
        };
        check_width(rows, columns)?;
        check_lattice(rows.len() * self.settings.labels.len())
            .map_err(|error| rows.locate(0, error))?;
        rows.cleaned(self.settings.task == Task::Deletion, |rows| {
            self.fill(rows, workspace)
        })?;
        Ok(&mut workspace.lattice)
    }

    fn fill(&self, rows: Rows<'_>, workspace: &mut Workspace) -> Result<()> {
        workspace.reset(rows.len(), self.settings.labels.len());
        if let Some(label) = self.stem_label {
            for row in 0..rows.len() {
                if rows.role(row)? == Role::Stem {
                    workspace.pinned[row] = true;
                    workspace.lattice.pin(row, label);
                }
            }
        }
        match &self.weights {
            Weights::Linear(crf) => crf.score(rows, workspace),
            Weights::Neural(network) => network.score(rows, workspace),
        }
    }
}

pub(crate) fn check_width(rows: Rows<'_>, columns: usize) -> Result<()> {
    if rows.width() < columns && !rows.is_empty() {
        let cause = format!(
            "the row has {} columns, but the model reads {columns}",
            rows.width()
        );
        let remedy = "give the columns that the model was trained on";
        return Err(rows.locate(0, Error::input(cause, remedy)));
    }
    Ok(())
}
