//! The flags that several commands share.

mod comparing;
mod corpus;
mod files;
mod global;
mod learning;
mod links;
mod named;
mod reducing;
mod running;
mod sides;

pub use comparing::Comparing;
pub use corpus::{
    AnalyserTraining, Analysing, Buckwalter, Decoding, FORMATS, FormatFlag, KeepCase, Labelling,
    LinksFor, RawSource, Tags,
};
pub use files::{
    Applying, Destination, Filtering, attribute_tagger, require_stdout_for_json, stdout,
    with_model, write_json, write_result,
};
pub use learning::Learning;
pub use links::LinkedCorpus;
pub use reducing::Reducing;
pub use running::Running;
pub use sides::{Published, Sides};

pub use global::Global;
pub use named::{Named, one_of};
