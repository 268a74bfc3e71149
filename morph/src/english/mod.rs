//! English: tokens, parts of speech, inflections split off and joined again.

mod analyser;
mod clauses;
mod features;
mod irregular;
mod join;
mod lexicon;
mod spelling;
mod table;
mod target;
mod train;
mod words;

pub use analyser::{English, Workspace};
pub use clauses::describe;
pub use join::JoinBy;
pub use spelling::inflect;
pub use table::JoinTable;
pub use target::{is_negation, is_tokenised, looks_inflected, tokenise};
pub(crate) use words::normalise;
