//! Reducing text: deciding each affix, and writing what is left.

mod calls;
mod keep;
mod lossless;
mod options;
mod reading;
mod reducer;
mod reduction;
mod safeguards;
mod stream;

pub(crate) use keep::{UnusedNames, trimmed};
pub use lossless::join_factors;
pub(crate) use options::check_threshold;
pub use options::{Layout, ReduceOptions};
pub(crate) use reducer::{Buffers, Reducer};
pub(crate) use reduction::Reduced;
pub use reduction::Reduction;
