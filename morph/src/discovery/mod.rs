//! Finding morphemes in raw text, for languages that have no analyser.
//!
//! [`WordCounts`] reads the text, a method splits each distinct word, and the splits become the
//! lexicon of a [`Discovered`] analyser, which also splits words that it never saw.

mod analyser;
mod chart;
mod classes;
mod counting;
mod examples;
mod file;
mod grammar;
mod letters;
mod lexicon;
mod mdl;
mod methods;
mod resplit;
mod roles;
mod settings;
mod spelling;
mod split;
mod substrings;
mod tuning;
mod words;

pub use analyser::{Affix, Discovered, Summary, Workspace, join};
pub(crate) use classes::is_class;
pub use counting::{Layout, WordCounts};
pub use examples::Examples;
pub use file::KIND;
pub use letters::MAX_LETTERS;
pub use methods::discover;
pub use settings::{Counts, Mdl, Method, Roles, Settings};
pub use tuning::{Tuned, tune};
pub use words::WordList;
