//! A trained tagger, and applying it to rows of features.

mod built_in;
mod evaluate;
pub(crate) mod export;
pub(crate) mod inspect;
mod model;
mod rows;
mod tag;

pub(crate) use evaluate::require_label_column;
pub use model::Tagger;
pub(crate) use rows::with_rows;
pub use tag::TagOptions;
pub(crate) use tag::{check_paths, write_paths};
