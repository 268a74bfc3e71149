//! Phrase tables from word links. `docs/phrases.md` gives the methods.
//!
//! A *phrase* is any run of tokens. A pair of phrases is *consistent* with the links if one joins
//! them and none leaves them (Koehn, Och and Marcu, 2003). A [`Table`] counts and scores such pairs.
//! [`bootstrap`] finds pairs from a dictionary instead.
//!
//! Arrays of two are indexed by side, source first.

pub mod bootstrap;
mod entries;
mod extract;
mod filter;
mod lexicon;
mod line;
mod pair;
mod record;
mod table;
mod text;
mod vocabulary;

pub use extract::{MAX_PHRASE_WORDS, Spans, consistent_spans};
pub use filter::Filter;
pub use table::{Progress, Table, TableSize};
pub use text::{Batch, KnownLinks, LinkedText};
pub use vocabulary::Escaping;
