//! Which unlinked affixes change how their stem is translated (after Talbot and Osborne, 2006).
//!
//! English writes a plural or a superlative inside the stem's own word, so such an affix has no
//! link although it has a meaning. An affix's *host* is its stem with the affixes between them. The
//! affix *matters* if the host has other translations with it than alone. Where the host shows
//! little, its *class* decides: the same affix on all stems with that part of speech. Where the
//! class shows little too, as when an adjective is mistagged, the affix on all stems does.
//!
//! A class *inflects* if it gives the translations of many hosts one ending, such as -s or -er. It
//! then matters on every host, also on one whose bare form can be translated alike.

mod host;
mod table;
mod tally;

pub use host::FreeForm;
pub use table::Glue;
pub use tally::{GlueTally, Translations};
