//! Columns under CRF++'s templates as training data.

mod assemble;
mod chain;
mod kernel;
mod piece;
mod start;

pub use assemble::Probe;
pub(crate) use assemble::assemble;

use crate::data::{Chain, Fit, Kernel, Outline, Start, ToModel, TrainingData};
use crate::layout::Layout;
use crate::regime::Regime;
use morphcut_features::Dataset;
use morphcut_features::shard::chains;
use morphcut_models::Model;
use morphcut_models::lattice::{Lattice, stride};
use morphcut_runtime::store::ReadBuffer;
use morphcut_runtime::{Budget, Result};

/// About how many rows of weights a shard uses.
const SHARD_ROWS: usize = 1 << 16;

impl TrainingData for Dataset {
    fn outline(&self) -> Outline<'_> {
        let rows = SHARD_ROWS.min(self.shared_rows() + self.group_sizes.len() + 1);
        let row_bytes = 2 * size_of::<f32>() * stride(self.labels.len()) + 16;
        Outline {
            layout: Layout::of(self),
            regime: Regime::of(self),
            sentences: self.sentences,
            tokens: self.tokens,
            nodes: self.nodes,
            node_features: self.node_features(),
            shards: self.shard_count(),
            min_count: self.min_count,
            kernel_bytes: Some(rows * row_bytes + self.transition_bytes as usize),
        }
    }

    fn kernel(&self) -> Kernel<'_> {
        let mut kernel = kernel::Kernel::new(self);
        let mut buffer = ReadBuffer::default();
        Box::new(move |pass, shard| Ok(kernel.run(pass, &self.shard(shard, &mut buffer)?)))
    }

    fn for_each_chain(
        &self,
        shard: usize,
        choose: &mut dyn FnMut(usize) -> Vec<usize>,
        visit: &mut dyn FnMut(&Chain),
    ) -> Result<()> {
        let mut buffer = ReadBuffer::default();
        let shard = self.shard(shard, &mut buffer)?;
        let nodes = chains(shard.edges);
        let mut chain = Chain::default();
        for index in choose(nodes.len()) {
            chain::load(self, &shard, nodes[index].clone(), &mut chain);
            visit(&chain);
        }
        Ok(())
    }

    fn score(&self, chain: &Chain, weights: &[f32], scale: f32, lattice: &mut Lattice) {
        chain::score(self, chain, weights, scale, lattice);
    }

    fn difference(&self, chain: &Chain, found: &[usize], terms: &mut Vec<(usize, f32)>) {
        chain::difference(self, chain, found, terms);
    }
}

impl ToModel for Dataset {
    type Model = Model;

    fn identity(&self) -> Vec<(&'static str, String)> {
        vec![
            ("input", format!("{} {:x}", self.tokens, self.fingerprint)),
            ("task", self.shape.task.to_string()),
            ("template", self.templates.text().to_owned()),
            (
                "min-count that the memory allows",
                self.min_count.to_string(),
            ),
        ]
    }

    fn start(&self, earlier: &Model) -> Result<Start> {
        Ok(Start {
            weights: start::Earlier::new(earlier, self)?.vector,
            anchored: Vec::new(),
            features: earlier.settings().features,
            training: earlier.settings().training.clone(),
        })
    }

    fn into_model(mut self, fit: Fit, earlier: Option<&Model>, budget: &Budget) -> Result<Model> {
        self.drop_shards(budget);
        assemble(&self, fit, earlier)
    }
}
