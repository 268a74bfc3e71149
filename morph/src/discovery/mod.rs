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
mod learner;
mod letters;
mod lexicon;
mod mdl;
mod settings;
mod spelling;
mod split;
mod substrings;
mod tuning;
mod unfuse;
mod words;

pub use analyser::{Affix, Discovered, Summary, Workspace, join};
pub use counting::{Layout, WordCounts};
pub use examples::Examples;
pub use file::KIND;
pub use letters::MAX_LETTERS;
pub use settings::{Counts, Mdl, Method, Roles, Settings};
pub use tuning::{Tuned, tune};
pub use words::WordList;

/// Learns an analyser from `words`. `on_pass` hears the number of each pass over them, from 1.
pub fn discover(words: &WordList, settings: Settings, on_pass: &dyn Fn(usize)) -> Discovered {
    let words = words.shuffled(settings.seed);
    let splits = match &settings.method {
        Method::Roles(roles) => learner::learn(&words, roles, on_pass),
        Method::Mdl(mdl) | Method::Rewarded(mdl) => mdl::learn(&words, mdl, on_pass),
    };
    Discovered::new(&words, &splits, settings)
}
