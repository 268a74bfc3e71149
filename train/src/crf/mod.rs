//! Training a CRF: its objective, and the way from a dataset to a model.

mod assemble;
mod kernel;
mod layout;
mod objective;
mod piece;
mod pruning;
mod regime;
mod start;
mod totals;
mod trainer;

pub use assemble::Probe;
pub(crate) use assemble::assemble;
pub(crate) use kernel::Derivative;
pub use layout::Layout;
pub use objective::CrfObjective;
pub use regime::default_tolerance;
pub(crate) use totals::Stripes;
pub use trainer::{
    BYTES_PER_WEIGHT, INIT_BYTES_PER_WEIGHT, Options, Step, predates_pruning, train,
};
