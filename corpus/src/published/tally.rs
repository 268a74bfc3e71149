//! Counting the pairs of a corpus as they are copied, for the message that says how it was read.

use super::script::Script;
use morphcut_runtime::wording::with_commas;
use morphcut_runtime::{Error, Result, quote};

/// What the pairs of a corpus are like.
#[derive(Default)]
pub(super) struct Tally {
    pairs: u64,
    halves: u64,
    first: Option<[String; 2]>,
    /// For the source and the target: in how many pairs it alone is in Latin letters, and the first.
    latin: [(u64, u64); 2],
}

impl Tally {
    pub fn add(&mut self, pair: &[String; 2]) {
        self.pairs += 1;
        self.halves += u64::from(pair.iter().any(String::is_empty));
        self.first
            .get_or_insert_with(|| pair.each_ref().map(|text| quote(text)));
        let scripts = pair.each_ref().map(|text| Script::of(text));
        for side in (0..2)
            .filter(|&side| scripts[side] == Script::Latin && scripts[1 - side] > Script::Latin)
        {
            let (count, first) = self.latin[side];
            self.latin[side] = (count + 1, if count == 0 { self.pairs } else { first });
        }
    }

    pub fn has_two_scripts(&self) -> bool {
        10 * self.latin[0].0.max(self.latin[1].0) >= 9 * self.pairs
    }

    /// A warning if the sides change places in some pairs, and an error if they do in many.
    pub fn swapped(&self) -> Result<Option<String>> {
        let (count, first) = self.latin[0].min(self.latin[1]);
        let text = format!(
            "the sides change places in {} of the pairs, first in pair {first}",
            with_commas(count)
        );
        if 10 * count > self.pairs {
            return Err(Error::input(text, "keep each language in one field"));
        }
        Ok((count > 0).then_some(text))
    }

    pub fn describe(&self, names: &[String; 2]) -> String {
        let halves = match self.halves {
            0 => String::new(),
            count => format!(", {} with an empty side", with_commas(count)),
        };
        let [source, target] = self.first.clone().unwrap_or_default();
        let source = format!(
            "{} pairs{halves}\n  the source is field {}, from {source}",
            with_commas(self.pairs),
            names[0]
        );
        if names[0] == names[1] && source.ends_with(&target) {
            return source;
        }
        format!(
            "{source}\n  the target is field {}, from {target}",
            names[1]
        )
    }
}
