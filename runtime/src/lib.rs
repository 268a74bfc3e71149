//! What every step needs, and what knows nothing of language.
//!
//! - A [`Source`] is something to read. A [`LineReader`] cuts it into *batches* of [`Lines`], and
//!   [`parallel::map_in_order`] sends batches through all threads and keeps their order.
//! - A [`Budget`] is the memory that a job may use. What does not fit goes to *scratch*: files with
//!   no name, which hold a [`store::Store`] of records or the runs of a [`sorter::Sorter`].
//! - An [`output::Output`] appears whole or not at all. Models are written to one as a
//!   [`container`]: numbered *sections* under a kind, a format version and a checksum.
//! - An [`Error`] has a file, a line, a cause and a remedy.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod budget;
mod compression;
pub mod container;
mod draft;
mod error;
pub mod hangup;
pub mod hash;
pub mod huge_pages;
pub mod input;
pub mod output;
pub mod parallel;
pub mod positioned;
pub mod prefetch;
pub mod random;
pub mod sorter;
pub mod store;
pub mod values;
pub mod wording;

pub use budget::Budget;
pub use error::{Error, ErrorKind, Result};
pub use input::{LineReader, Lines, Source};
pub use wording::quote;
