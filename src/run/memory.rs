//! How much of a run's memory is left for its steps.

use crate::corpus::Prepared;
use crate::{Context, Error, Result};

/// What stays in memory through all steps: the program, the analyser with the words that it has
/// met, and the tagger that training starts from.
const RESIDENT: u64 = 80 << 20;
/// What a run needs at least, once its corpus has so many pairs that all buffers fill.
const LEAST: u64 = 150 << 20;
const FILLING_PAIRS: u64 = 5000;

/// The context in which the steps run. A budget that they could not keep is refused.
pub(super) fn for_steps(corpus: &Prepared, context: &Context) -> Result<Context> {
    let memory = context.budget.memory;
    if memory < LEAST && corpus.pairs.count >= FILLING_PAIRS {
        let cause = format!(
            "the whole job needs at least {} MiB, and the budget is {}",
            LEAST >> 20,
            memory >> 20
        );
        return Err(Error::options(cause, "raise the option `memory`"));
    }
    let mut left = context.clone();
    left.budget.memory -= RESIDENT.min(memory * 3 / 5);
    Ok(left)
}
