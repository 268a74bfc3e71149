//! Reducing text: deciding each affix, and writing what is left.

mod calls;
mod keep;
mod options;
mod reading;
mod reducer;
mod reduction;
mod safeguards;
mod stream;

pub(crate) use keep::{UnusedNames, trimmed};
pub use options::ReduceOptions;
pub(crate) use options::check_threshold;
pub(crate) use reducer::{Buffers, Reducer};
pub(crate) use reduction::Reduced;
pub use reduction::Reduction;
