//! Analysed text, in each form that analysers write it.

mod conllu;
mod detect;
mod format;
mod length;
mod parse;
mod reader;
mod stems;
mod tags;
mod write;
mod write_conllu;

pub use detect::format_of_line;
pub use format::Format;
pub use reader::{AnalysedReader, Batch, not_analysed};
pub use stems::{Parser, StemRules};
pub use tags::DERIVATIONAL;
pub(crate) use tags::upos_of;
pub use write::{write_analysed, write_plus, write_spaced, write_tokens};
pub use write_conllu::{universal_tag, write_conllu};
