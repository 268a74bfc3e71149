//! The one reader of text: any compression, encoding and line ending in, UTF-8 lines out.

mod decode;
mod lines;
mod reader;
mod source;

pub use decode::Encoding;
pub use lines::Lines;
pub use reader::{LineReader, MAX_LINE_BYTES, MAX_SENTENCE_ROWS, check_length};
pub use source::{Source, for_each_line, require_equal_lengths, require_one_stdin};
