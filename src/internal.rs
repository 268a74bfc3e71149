//! What the command line needs of the library beyond its public calls: files that are written
//! whole or not at all, signals, and the wording and records of reports.
//!
//! `cli/` imports no inner crate, so this list is all that it depends on there.

pub(crate) use morphcut_corpus::links::Numbering;
pub(crate) use morphcut_eval::ratio;
pub(crate) use morphcut_eval::report::Example;
pub(crate) use morphcut_runtime::budget::parse_size;
pub(crate) use morphcut_runtime::hangup;
pub(crate) use morphcut_runtime::input::require_one_stdin;
pub(crate) use morphcut_runtime::output::{Output, discard_unfinished};
pub(crate) use morphcut_runtime::parallel::lock;
pub(crate) use morphcut_runtime::wording::{harmless, size, with_commas};
