//! Labelled sentences that a caller hands over one by one, and then trains on as often as it likes.

use super::crfsuite::Instance;
use crate::{Attributes, Budget, Result};
use morphcut_runtime::store::Store;
use morphcut_runtime::values::Values;

const MEMORY_PERCENT: u64 = 10;
const BLOCK_BYTES: usize = 1 << 20;

/// Sentences, each in a numbered group. They are compressed, and past a share of the budget they
/// go to scratch.
pub struct Instances {
    blocks: Store,
    open: Values,
}

impl Instances {
    /// None yet.
    pub fn new(budget: &Budget) -> Self {
        Self {
            blocks: Store::new(budget, MEMORY_PERCENT),
            open: Values::default(),
        }
    }

    /// Adds a sentence, which must have a label for each token.
    pub fn push(&mut self, sentence: &Attributes, labels: &[String], group: i32) -> Result<()> {
        assert_eq!(sentence.len(), labels.len());
        sentence.check()?;
        if self.open.bytes() >= BLOCK_BYTES {
            self.blocks.push(&self.open.compressed())?;
            self.open = Values::default();
        }
        self.open.push_number(group.cast_unsigned() as usize);
        sentence.store(&mut self.open);
        labels.iter().for_each(|label| self.open.push_text(label));
        Ok(())
    }

    /// The sentences of the groups that are `wanted`, in order.
    pub fn read(&self, wanted: impl Fn(i32) -> bool) -> impl Iterator<Item = Result<Instance>> {
        (0..=self.blocks.len()).flat_map(move |index| {
            let stored = (index < self.blocks.len()).then(|| self.blocks.values(index));
            match stored.transpose() {
                Ok(stored) => unpacked(stored.as_ref().unwrap_or(&self.open), &wanted),
                Err(error) => vec![Err(error)],
            }
        })
    }
}

fn unpacked(block: &Values, wanted: impl Fn(i32) -> bool) -> Vec<Result<Instance>> {
    let (mut values, mut instances) = (block.reader(), Vec::new());
    while !values.is_empty() {
        let group = (values.number() as u32).cast_signed();
        let sentence = Attributes::load(&mut values);
        let labels = (0..sentence.len())
            .map(|_| values.text().to_owned())
            .collect();
        if wanted(group) {
            instances.push(Ok((sentence, labels)));
        }
    }
    instances
}
