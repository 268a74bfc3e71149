//! Splitting raw text into morphemes, and spelling those as words again.

pub(crate) mod join;
pub(crate) mod language;
mod options;
mod segmenter;
mod stream;
mod train;

pub use options::SegmentOptions;
pub(crate) use options::scheme;
pub use segmenter::Segmenter;
pub(crate) use stream::Segmenting;
pub use stream::segment;
pub use train::AnalyserOptions;
