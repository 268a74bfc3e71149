//! Counting the words of running text, or reading them from a list with counts.

use super::letters::{for_each_token, is_word};
use morphcut_corpus::normalise::trim;
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::{Budget, Error, Lines, Result, Source, quote};
use rustc_hash::FxHashMap;

const SAMPLE_LINES: usize = 200;
/// Keeps every sum of counts far from overflow.
const MAX_TOKENS: u64 = 1_000_000_000_000_000;
/// The memory that the table needs for a word besides its text, while it grows.
const BYTES_PER_WORD: u64 = 100;

/// How a file gives its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Running text, or a bare list.
    Text,
    /// A word and its count on each line, in either order.
    Counts,
}

impl Layout {
    /// The layout of a file's first lines. A list with a few broken lines is still a list.
    pub fn detect(source: &Source) -> Result<Self> {
        let sample = source.lines()?.take(SAMPLE_LINES)?;
        let filled = || sample.iter().filter(|line| !trim(line).is_empty());
        let entries = filled().filter_map(entry).count();
        Ok(if 4 * entries > 3 * filled().count() {
            Self::Counts
        } else {
            Self::Text
        })
    }
}

/// How often each word occurs.
#[derive(Default)]
pub struct WordCounts {
    pub(super) counts: FxHashMap<Box<str>, u64>,
    tokens: u64,
    bytes: u64,
}

impl WordCounts {
    /// Adds the words of a file. `on_lines` hears how many of its lines are read.
    pub fn read(
        &mut self,
        source: &Source,
        layout: Layout,
        budget: &Budget,
        mut on_lines: impl FnMut(u64) + Send,
    ) -> Result<()> {
        let mut reader = source.lines()?;
        let work = |(): &mut (), lines: Lines| Ok((Self::of(&lines, layout)?, lines));
        let merge = |(part, lines): (Self, Lines)| {
            for (word, &count) in &part.counts {
                self.add(word, count);
            }
            on_lines(lines.first() - 1 + lines.len() as u64);
            self.check(budget).map_err(|e| e.in_file(lines.file()))
        };
        map_in_order(|| reader.next_lines(), work, merge)
    }

    fn of(lines: &Lines, layout: Layout) -> Result<Self> {
        let mut counts = Self::default();
        for (index, line) in lines.iter().enumerate() {
            let (text, count) = match layout {
                Layout::Counts if !trim(line).is_empty() => {
                    entry(line).ok_or_else(|| lines.locate(index, not_an_entry(line)))?
                }
                _ => (line, 1),
            };
            for_each_token(text, |token| {
                if count > 0 && is_word(token) {
                    counts.add(token, count);
                }
            });
            if counts.tokens > MAX_TOKENS {
                return Err(lines.locate(index, too_many_tokens()));
            }
        }
        Ok(counts)
    }

    fn add(&mut self, word: &str, count: u64) {
        self.tokens = self.tokens.saturating_add(count);
        match self.counts.get_mut(word) {
            Some(total) => *total = total.saturating_add(count),
            None => {
                self.bytes += word.len() as u64 + BYTES_PER_WORD;
                self.counts.insert(word.into(), count);
            }
        }
    }

    fn check(&self, budget: &Budget) -> Result<()> {
        if self.tokens > MAX_TOKENS {
            return Err(too_many_tokens());
        }
        if self.bytes > budget.memory {
            return Err(Error::input(
                "the distinct words do not fit in the memory budget",
                "raise the option `memory`, or give a part of the text",
            ));
        }
        Ok(())
    }
}

/// The word and count on a line of a list. If both are numbers the line is not counted anyway.
fn entry(line: &str) -> Option<(&str, u64)> {
    let count = |cell: &str| {
        let is_count = cell.bytes().all(|byte| byte.is_ascii_digit());
        is_count.then(|| cell.parse().unwrap_or(u64::MAX))
    };
    let cells = line.split_whitespace().map(trim);
    let mut cells = cells.filter(|cell| !cell.is_empty());
    let (Some(first), Some(second), None) = (cells.next(), cells.next(), cells.next()) else {
        return None;
    };
    let count_last = count(second).map(|count| (first, count));
    count_last.or_else(|| Some((second, count(first)?)))
}

fn not_an_entry(line: &str) -> Error {
    Error::input(
        format!("{} is not a word and its count", quote(line)),
        "write one word and one whole number on each line, or give the option `input=text`",
    )
}

fn too_many_tokens() -> Error {
    Error::input(
        "the counts add up to more than the limit of 10^15",
        "scale the counts down",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn counts(text: &str, layout: Layout) -> Result<FxHashMap<Box<str>, u64>> {
        let mut counts = WordCounts::default();
        let source = Source::memory("words", text);
        counts.read(&source, layout, &Budget::default(), |_| {})?;
        Ok(counts.counts)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_list_counts_as_the_text_that_it_stands_for(
            entries in prop::collection::vec(("[a-cکتب]{1,4}[.,]?", 0..5usize, any::<bool>()), 1..20)
        ) {
            let mut list = String::new();
            let mut text = String::new();
            for (word, count, count_first) in entries {
                list += &if count_first { format!("  {count} {word}\n") } else { format!("{word}\t{count}\r\n\n") };
                text += &format!("{word} ").repeat(count);
            }
            prop_assert_eq!(Layout::detect(&Source::memory("list", &list))?, Layout::Counts);
            prop_assert_eq!(counts(&list, Layout::Counts)?, counts(&text, Layout::Text)?);
        }
    }
}
