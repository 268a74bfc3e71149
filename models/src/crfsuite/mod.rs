//! CRFsuite's binary model, read and written.
//!
//! All is little-endian. A header of 48 bytes gives the offsets of five parts: the features, a table
//! of labels, a table of attributes, and the numbers of each label's and each attribute's features.
//! After those we add our settings as JSON, which CRFsuite never looks at.

mod read;
mod strings;
mod write;

pub use read::read;
pub use strings::push_name;
pub use write::write;

/// What the file starts with.
pub const MAGIC: &[u8; 4] = b"lCRF";
/// Its kind of model: a first-order Markov chain.
const CHAIN: &[u8; 4] = b"FOMC";
const VERSION: u32 = 100;
const HEADER_BYTES: usize = 48;
/// A part opens with its name, its size and its number of entries.
const PART_HEADER_BYTES: usize = 12;
/// A feature is its kind, its attribute or earlier label, its label, and its weight as a double.
const FEATURE_BYTES: usize = 20;
const STATE: u32 = 0;
const TRANSITION: u32 = 1;

/// The number at byte `at`, if the bytes reach so far.
fn number(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// Appends some numbers. The caller checks that the file stays within their range.
fn push_numbers(numbers: impl IntoIterator<Item = usize>, out: &mut Vec<u8>) {
    out.extend(
        numbers
            .into_iter()
            .flat_map(|number| (number as u32).to_le_bytes()),
    );
}
