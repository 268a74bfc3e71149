//! The whole job: split, align, label, train, reduce and report. `job.rs` has the steps in order.

mod cache;
mod examples;
mod folder;
mod held_out;
mod identity;
mod job;
mod labelling;
mod learning;
mod memory;
pub(crate) mod misalignment;
mod options;
mod ordering;
#[cfg(feature = "cli")]
pub(crate) mod parts;
mod reduction;
mod report;
mod stored;
mod target;

pub use job::run;
pub use options::RunOptions;
pub use report::RunReport;
