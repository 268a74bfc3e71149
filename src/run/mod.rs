//! The whole job: label, train, score, reduce and report.

mod folder;
mod held_out;
mod job;
mod labelling;
mod learning;
mod options;
mod ordering;
mod reduction;
mod report;
mod resuming;
mod steps;

pub use job::run;
pub use options::RunOptions;
pub use report::RunReport;
