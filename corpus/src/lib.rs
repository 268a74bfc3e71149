//! Sentences, links and trees as values, and every file that holds them.
//!
//! - A [`Sentence`] is words of [`Morpheme`]s. Each word is `prefix* stem suffix*`, and a morpheme's
//!   [`Role`] says which it is. Prefixes and suffixes are *affixes*.
//! - *Analysed text* is a sentence a line with its morphemes marked, in one of the forms of
//!   [`analysed::Format`]. A *case ending* in it is dropped on reading, but keeps its *position*: the
//!   number by which a file of links names a morpheme.
//! - A *pair* is a source sentence, the tokens of its translation (the *target*), and perhaps the
//!   [`Links`] between them. [`pairs`] reads them from files.
//! - [`columns`] are what a tagger sees: a row of cells for each token, as in CRF++.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod analysed;
pub mod attributes;
pub mod bitext;
pub mod clause;
pub mod columns;
pub mod conllu;
pub mod factors;
pub mod limits;
pub mod links;
mod morpheme;
pub mod naacl;
pub mod normalise;
pub mod pairs;
pub mod published;
mod sentence;
pub mod table;
pub mod trees;
pub mod units;
mod upos;
pub mod windows;

pub use attributes::Attributes;
pub use links::{Link, Links};
pub use morpheme::{Label, Morpheme, NO_POS, Role};
pub use sentence::{Sentence, Word};
pub use upos::Upos;
