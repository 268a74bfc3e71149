//! English: tokens, parts of speech, inflections split off and joined again.

mod analyser;
mod clauses;
mod features;
mod function_words;
mod glue;
mod irregular;
mod join;
mod lexicon;
mod spelling;
mod target;
mod train;
mod words;

pub use analyser::English;
pub use clauses::describe;
pub use function_words::is_pronoun_or_preposition;
pub use glue::spell;
pub use spelling::inflect;
pub use target::{is_english, is_negation, looks_inflected};
pub(crate) use words::{normalise, words};
