//! The one reader of text: any compression, encoding and line ending in, UTF-8 lines out.

mod decode;
mod lines;
mod parallel_files;
mod reader;
mod source;

pub use decode::Encoding;
pub use lines::Lines;
pub use parallel_files::match_lengths;
pub use reader::{LineReader, MAX_LINE_BYTES, MAX_SENTENCE_ROWS, check_length};
pub use source::{Source, for_each_line, require_one_stdin};
