//! What a learner needs of a corpus, whatever its features are made from.

use crate::layout::Layout;
use crate::regime::Regime;
use crate::totals::Totals;
use morphcut_features::shard::NO_EDGE;
use morphcut_models::lattice::Lattice;
use morphcut_models::{Kind, Training};
use morphcut_runtime::{Budget, Result};
use std::ops::Range;

/// A corpus in shards, whose features have places in a vector of weights. CRFsuite's `encoder_t`
/// has the same job.
pub trait TrainingData: Sync {
    /// The sizes of the corpus and of its vector.
    fn outline(&self) -> Outline<'_>;

    /// A kernel for one thread.
    fn kernel(&self) -> Kernel<'_>;

    /// Visits chains of one shard. `choose` gets their number, and lists the ones to visit.
    fn for_each_chain(
        &self,
        shard: usize,
        choose: &mut dyn FnMut(usize) -> Vec<usize>,
        visit: &mut dyn FnMut(&Chain),
    ) -> Result<()>;

    /// Fills the lattice of a chain from `weights` multiplied by `scale`.
    fn score(&self, chain: &Chain, weights: &[f32], scale: f32, lattice: &mut Lattice);

    /// Appends the features of a chain's gold path less those of the path `found`, each as a place
    /// in the vector and an amount. A place may come more than once.
    fn difference(&self, chain: &Chain, found: &[usize], terms: &mut Vec<(usize, f32)>);

    /// The Gaussian prior's penalty, for data that sums it in its own way. The order of a sum
    /// decides a model's last bits, and those stay the same from one release to the next.
    fn penalty(&self, _weights: &[f32], _precision: f32) -> Option<f64> {
        None
    }
}

/// Training data whose vector of weights goes to and from a model.
pub trait ToModel: TrainingData + Sized {
    /// The model that is learnt from it.
    type Model;

    /// What tells it from other data in a checkpoint, by the names that a user knows.
    fn identity(&self) -> Vec<(&'static str, String)>;

    /// An earlier model as the start of training. The data must have all of its labels.
    fn start(&self, earlier: &Self::Model) -> Result<Start>;

    /// The trained model. It keeps what `earlier` knew of features that the data lacks.
    fn into_model(
        self,
        fit: Fit,
        earlier: Option<&Self::Model>,
        budget: &Budget,
    ) -> Result<Self::Model>;
}

/// The sizes of some training data.
#[derive(Clone, Copy)]
pub struct Outline<'a> {
    pub layout: Layout<'a>,
    pub regime: Regime,
    pub sentences: u64,
    pub tokens: u64,
    /// The tokens that have a label to decide.
    pub nodes: u64,
    pub node_features: usize,
    pub shards: usize,
    pub min_count: u32,
    /// The memory of one kernel, if it is enough to limit the number of threads.
    pub kernel_bytes: Option<usize>,
}

impl Outline<'_> {
    /// The record of a run on this data that has not begun.
    pub fn training(&self, variance: Option<f64>, l1: f64) -> Training {
        Training::new(self.sentences, self.tokens, variance, l1, self.min_count)
    }
}

/// Takes a shard's number, adds its derivative to the pass's totals, and returns its negative
/// log-likelihood. It keeps its buffers from one shard to the next.
pub type Kernel<'a> = Box<dyn FnMut(&Pass<'_>, usize) -> Result<f64> + Send + 'a>;

/// What is the same for every shard in one pass over the corpus.
pub struct Pass<'a> {
    pub layout: Layout<'a>,
    pub weights: &'a [f32],
    pub totals: &'a Totals<'a>,
    pub derivative: Derivative,
}

/// Which derivative of the negative log-likelihood a pass sums.
#[derive(Clone, Copy, PartialEq)]
pub enum Derivative {
    Gradient,
    /// An estimate of the Hessian's diagonal.
    Curvature,
}

/// Cuts a shard's nodes at breaks in the chain, into pieces whose scores stay in the cache.
/// A node has `stride` scores.
pub fn pieces(edges: &[u32], stride: usize) -> impl Iterator<Item = Range<usize>> {
    const PIECE_SCORES: usize = 1 << 11;
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        let mut later = start + PIECE_SCORES.div_ceil(stride)..edges.len();
        end = later
            .find(|&node| edges[node] == NO_EDGE)
            .unwrap_or(edges.len());
        (start < end).then_some(start..end)
    })
}

/// An unbroken run of nodes, copied out of its shard for an online learner.
#[derive(Clone, Default)]
pub struct Chain {
    /// Each node's right label.
    pub gold: Vec<usize>,
    /// In the order of the nodes.
    pub features: Vec<Occurrence>,
    /// Only templates list their edges, since only they give edges features.
    pub edges: Vec<Edge>,
    /// The rows of the edges' features.
    pub edge_rows: Vec<usize>,
    /// How many times it counts, unless that is once.
    pub weight: Option<f32>,
}

impl Chain {
    pub fn clear(&mut self) {
        self.gold.clear();
        self.features.clear();
        self.edges.clear();
        self.edge_rows.clear();
    }
}

/// A feature at a node.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub node: usize,
    /// The feature's row of weights.
    pub row: u32,
    pub value: f32,
}

/// An edge of a chain.
#[derive(Clone)]
pub struct Edge {
    /// The nodes before and after. An end that is no node is a stem.
    pub ends: [Option<usize>; 2],
    /// Where its features stand in [`Chain::edge_rows`].
    pub rows: Range<usize>,
}

/// An earlier model, as a vector of weights for new data.
pub struct Start {
    pub weights: Vec<f32>,
    /// The places of weights that are zero, and which the earlier data holds there all the same.
    pub anchored: Vec<usize>,
    /// How many features the model has.
    pub features: u64,
    /// How the model was trained, if that is known.
    pub training: Option<Training>,
}

/// What a learner found.
pub struct Fit {
    pub kind: Kind,
    pub weights: Vec<f32>,
    pub training: Training,
    /// Whether the least useful features were held at zero.
    pub is_pruned: bool,
}

/// The figures of one iteration.
#[derive(Clone, Copy)]
pub struct Iteration {
    /// The iterations done.
    pub number: u32,
    /// The value that the learner lowers.
    pub objective: f64,
    /// The length of its gradient, if the learner follows one.
    pub gradient_norm: Option<f64>,
}

/// Where training stands, as a learner shows it to its observer.
pub struct Step<'a, Data> {
    /// The figures of the last iteration.
    pub iteration: Iteration,
    /// The training data.
    pub data: &'a Data,
    /// The weights that the model would have if training ended here.
    pub weights: &'a [f32],
}
