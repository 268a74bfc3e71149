//! CRFsuite's attributes, which have real values, as training data.

mod assemble;
mod descent;
mod kernel;

pub use assemble::assemble;
pub use descent::Descent;

use crate::data::{Chain, Fit, Kernel, Occurrence, Outline, Start, ToModel, TrainingData};
use crate::layout::Layout;
use crate::lbfgs::vectors::sum_of_squares;
use crate::regime::Regime;
use morphcut_features::attributes::AttributeDataset;
use morphcut_features::shard::chains;
use morphcut_models::attributes::AttributeModel;
use morphcut_models::lattice::Lattice;
use morphcut_runtime::store::ReadBuffer;
use morphcut_runtime::{Budget, Result};

impl TrainingData for AttributeDataset {
    fn outline(&self) -> Outline<'_> {
        Outline {
            layout: Layout::flat(self.weight_labels.len()),
            regime: Regime::RealValued,
            sentences: self.sentences,
            tokens: self.tokens,
            nodes: self.tokens,
            node_features: self.weight_labels.len(),
            shards: self.shard_count(),
            min_count: 1,
            kernel_bytes: None,
        }
    }

    fn kernel(&self) -> Kernel<'_> {
        let mut kernel = kernel::Kernel::default();
        let mut buffer = ReadBuffer::default();
        Box::new(move |pass, shard| Ok(kernel.run(self, pass, &self.shard(shard, &mut buffer)?)))
    }

    fn for_each_chain(
        &self,
        shard: usize,
        choose: &mut dyn FnMut(usize) -> Vec<usize>,
        visit: &mut dyn FnMut(&Chain),
    ) -> Result<()> {
        let mut buffer = ReadBuffer::default();
        let shard = self.shard(shard, &mut buffer)?;
        let sentences = chains(shard.edges);
        let mut chain = Chain::default();
        for index in choose(sentences.len()) {
            chain.clear();
            chain.weight = shard.weights.get(sentences[index].start).copied();
            for (node, token) in sentences[index].clone().enumerate() {
                chain.gold.push(shard.labels[token] as usize);
                for (density, rows) in shard.attributes.iter().enumerate() {
                    let features = shard.at(density, token);
                    chain
                        .features
                        .extend(features.map(|(index, value)| Occurrence {
                            node,
                            row: rows[index],
                            value,
                        }));
                }
            }
            visit(&chain);
        }
        Ok(())
    }

    fn score(&self, chain: &Chain, weights: &[f32], scale: f32, lattice: &mut Lattice) {
        lattice.reset(chain.gold.len(), self.labels.len());
        let class = lattice.transitions.add_class();
        (lattice.transitions).add_matrix(&self.matrix(weights), |weight| scale * weight);
        lattice.edges[1..].fill(class);
        for features in chain.features.chunk_by(|a, b| a.node == b.node) {
            let scores = lattice.node_mut(features[0].node);
            for feature in features {
                let row = self.row(feature.row);
                for (&label, weight) in self.weight_labels[row.clone()].iter().zip(&weights[row]) {
                    scores[usize::from(label)] += scale * feature.value * weight;
                }
            }
        }
    }

    fn difference(&self, chain: &Chain, found: &[usize], terms: &mut Vec<(usize, f32)>) {
        let gold = &chain.gold[..];
        for (path, sign) in [(gold, 1.0), (found, -1.0)] {
            for &Occurrence { node, row, value } in &chain.features {
                if found[node] != gold[node] {
                    terms.extend(
                        self.state(row, path[node])
                            .map(|place| (place, sign * value)),
                    );
                }
            }
            for node in 1..path.len() {
                if found[node - 1..=node] != gold[node - 1..=node] {
                    let pair = [path[node - 1] as u32, path[node] as u32];
                    terms.extend(
                        self.transitions
                            .binary_search(&pair)
                            .map(|place| (place, sign)),
                    );
                }
            }
        }
    }

    /// CRFsuite's c₂Σw².
    fn penalty(&self, weights: &[f32], precision: f32) -> Option<f64> {
        Some(f64::from(precision / 2.0) * sum_of_squares(weights))
    }
}

impl ToModel for AttributeDataset {
    type Model = AttributeModel;

    fn identity(&self) -> Vec<(&'static str, String)> {
        let weights = self.weight_labels.len();
        vec![
            (
                "input",
                format!("{} attributes {:x}", self.tokens, self.fingerprint),
            ),
            (
                "number of features that min-count and the memory allow",
                weights.to_string(),
            ),
        ]
    }

    fn start(&self, earlier: &AttributeModel) -> Result<Start> {
        Ok(Start {
            weights: assemble::weights_of(self, earlier),
            anchored: assemble::anchored(self, earlier),
            features: earlier.states.iter().count() as u64,
            // CRFsuite's models do not say how they were trained.
            training: Some(earlier.settings.training.clone())
                .filter(|training| training.tokens > 0),
        })
    }

    fn into_model(
        mut self,
        fit: Fit,
        earlier: Option<&AttributeModel>,
        budget: &Budget,
    ) -> Result<AttributeModel> {
        self.drop_shards(budget);
        let mut model = assemble(&self, &fit.weights, earlier, None)?;
        model.settings.kind = fit.kind;
        model.settings.training = fit.training;
        Ok(model)
    }
}
