//! The word aligner: two hidden Markov models, one a direction, trained to agree
//! (Vogel, Ney and Tillmann, 1996; Liang, Taskar and Klein, 2006).
//!
//! In each direction the tokens of one side *choose* among the tokens of the other, or choose
//! the null word. Arrays of two are indexed by side, source first; a direction goes by the side
//! that is chosen from. `docs/alignment.md` gives the method.

mod alignment;
mod attach;
mod bitext;
#[cfg(test)]
mod brute_force_tests;
mod common;
mod counts;
mod distortion;
mod emissions;
mod fertility;
mod file;
mod groups;
mod hmm;
mod inference;
mod lanes;
mod lexicon;
mod model;
mod observations;
mod parameters;
mod shape;
mod spelling;
mod token_cache;
mod train;
mod transitions;
mod viterbi;
mod vocabulary;

pub use alignment::{Alignment, Posterior};
pub use groups::Workspace;
pub use model::{AlignmentModel, Decoding};
pub use shape::{LONG_SENTENCE, LOPSIDED_RATIO, MAX_ALIGNED_TOKENS, PairCounts};
pub use spelling::Casing;
pub use train::{Options, Summary};
pub use vocabulary::TokenPairs;
