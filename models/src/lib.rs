//! Taggers as they are applied: the lattice, linear models, the BiLSTM, and model files.
//!
//! - A *lattice* holds the score of each label at each token (a *node*) and of each pair of
//!   neighbouring labels (a *transition*). A *path* is one label for each token.
//! - A *marginal* is a label's probability at one token, by the forward-backward algorithm.
//! - A [`Model`] fills a lattice: as a linear-chain CRF (Lafferty, McCallum and Pereira, 2001), or
//!   as a BiLSTM-CRF (Huang, Xu and Yu, 2015). Its [`Preparation`] says how text reaches it.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod attribute_file;
pub mod attributes;
pub mod crf;
pub mod crfpp;
pub mod crfsuite;
mod file;
pub mod lattice;
mod model;
pub mod neural;
mod packing;
mod scoring;
mod settings;
mod workspace;

pub use file::{Contents, Header, OpenEncoder, Parts, refuse_encoder};
pub use model::Model;
pub use settings::{CarriedAnalyser, Kind, Preparation, Segmentation, Settings, Stop, Training};
pub use workspace::Workspace;
