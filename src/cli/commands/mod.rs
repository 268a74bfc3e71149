//! One thin file for each command.

mod align;
mod compare;
mod completions;
mod discover;
mod eval;
mod filter;
mod inspect;
mod join;
mod label;
mod man;
mod phrases;
mod reduce;
mod reorder;
mod run;
mod schemes;
mod score;
mod segment;
mod subsample;
mod tag;
mod train;
mod train_analyser;
mod train_reorder;

use super::arguments::{Global, stdout};
use crate::{Context, Result};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Run(Box<run::Run>),
    Segment(segment::Segment),
    Join(join::Join),
    Align(align::Align),
    Filter(filter::Filter),
    Label(label::Label),
    Train(Box<train::Train>),
    TrainAnalyser(train_analyser::TrainAnalyser),
    Discover(discover::Discover),
    Tag(tag::Tag),
    Reduce(reduce::Reduce),
    Eval(eval::Eval),
    Compare(Box<compare::Compare>),
    Inspect(inspect::Inspect),
    Subsample(subsample::Subsample),
    Schemes(schemes::Schemes),
    Phrases(Box<phrases::Phrases>),
    TrainReorder(train_reorder::TrainReorder),
    Reorder(reorder::Reorder),
    Score(score::Score),
    Completions(completions::Completions),
    Man(man::Man),
    /// Show the licences, and credit the data behind the built-in analysers
    #[command(after_help = "Example:\n  morphcut notice")]
    Notice,
}

impl Command {
    /// `program` describes the whole command line, for the commands that document it.
    pub fn execute(
        self,
        program: fn() -> clap::Command,
        global: &Global,
        context: &Context,
    ) -> Result<()> {
        match self {
            Self::Run(command) => command.execute(global, context),
            Self::Segment(command) => command.execute(global, context),
            Self::Join(command) => command.execute(global, context),
            Self::TrainAnalyser(command) => command.execute(global, context),
            Self::Discover(command) => command.execute(global, context),
            Self::Schemes(command) => command.execute(global, context),
            Self::Align(command) => command.execute(global, context),
            Self::Filter(command) => command.execute(global, context),
            Self::Label(command) => command.execute(global, context),
            Self::Train(command) => command.execute(global, context),
            Self::Tag(command) => command.execute(global, context),
            Self::Reduce(command) => command.execute(global, context),
            Self::Eval(command) => command.execute(global, context),
            Self::Compare(command) => command.execute(global, context),
            Self::Inspect(command) => command.execute(global, context),
            Self::Subsample(command) => command.execute(global, context),
            Self::Phrases(command) => command.execute(global, context),
            Self::TrainReorder(command) => command.execute(global, context),
            Self::Reorder(command) => command.execute(global, context),
            Self::Score(command) => command.execute(global, context),
            Self::Completions(command) => command.execute(program()),
            Self::Man(command) => command.execute(program()),
            Self::Notice => stdout().write(include_bytes!("../../../NOTICE.md")),
        }
    }
}
