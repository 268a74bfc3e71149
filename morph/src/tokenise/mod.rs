//! The one tokeniser, for any script.
//!
//! What must stay whole and as it was typed is found in the raw line (`whole`), and hidden from the
//! analyser behind a placeholder (`mask`). The rest is normalised and then cut into [`tokens`].

mod markup;
mod mask;
mod tokens;
mod whole;

pub use markup::{SPACE, restore_spaces};
pub(crate) use mask::{Mask, PLACEHOLDER};
pub use tokens::{is_arabic_letter, tokens};
pub use whole::Protection;
pub(crate) use whole::latin_abbreviation;
