//! The words that were split, by stem and affix, so that they can be joined exactly.

use crate::analysis::{Affix, Analysis};
use morphcut_corpus::normalise::clean;
use morphcut_runtime::{Error, Result, Source};
use std::collections::BTreeMap;

/// Where the spelling of a joined English word comes from.
#[derive(Clone, Copy, Debug)]
pub enum JoinBy<'a> {
    /// The table alone. A stem whose pair it lacks stays bare.
    Table(&'a JoinTable),
    /// Irregular forms and spelling rules, preferring a known word.
    Rules,
    /// The table, or else the rules.
    TableThenRules(&'a JoinTable),
}

/// How often each stem and affix came from each word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct JoinTable(BTreeMap<String, Vec<Form>>);

/// A stem's forms are kept sorted, so that the order of counting leaves no trace.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Form {
    tag: &'static str,
    word: String,
    count: u64,
}

impl JoinTable {
    /// Counts the inflected words of an English analysis.
    pub fn record(&mut self, analysis: &Analysis) {
        for word in analysis.words() {
            for affix in word.affixes() {
                self.add(word.stem, affix.tag(), word.written(), 1);
            }
        }
    }

    /// Adds the counts of another thread's table.
    pub fn merge(&mut self, other: Self) {
        for (stem, forms) in other.0 {
            for form in forms {
                self.add(&stem, form.tag, form.word, form.count);
            }
        }
    }

    /// The text of its file: a stem, an affix's tag, a word and a count on each line, separated by tabs.
    pub fn to_text(&self) -> String {
        let lines = self.0.iter().flat_map(|(stem, forms)| {
            let line =
                move |Form { tag, word, count }: &Form| format!("{stem}\t{tag}\t{word}\t{count}\n");
            forms.iter().map(line)
        });
        lines.collect()
    }

    /// Reads what [`Self::to_text`] wrote.
    pub fn read(source: &Source) -> Result<Self> {
        let mut table = Self::default();
        let mut reader = source.lines()?;
        while let Some(lines) = reader.next_lines()? {
            for (index, line) in lines.iter().enumerate() {
                table.add_line(&clean(line)).ok_or_else(|| {
                    let cause = "expected a stem, an affix's tag, a word and a count";
                    let remedy = "write it as `idea PL ideas 3`, or save the table again";
                    lines.locate(index, Error::input(cause, remedy))
                })?;
            }
        }
        Ok(table)
    }

    /// The commonest word with this stem and affix.
    pub(crate) fn get(&self, stem: &str, affix: Affix) -> Option<&str> {
        let forms = self
            .0
            .get(stem)?
            .iter()
            .filter(|form| form.tag == affix.tag());
        Some(&forms.max_by_key(|form| form.count)?.word)
    }

    fn add_line(&mut self, line: &str) -> Option<()> {
        match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
            [] => {}
            [stem, tag, word, count] => {
                let tag = Affix::from_tag(tag)?.tag();
                self.add(stem, tag, word.to_owned(), count.parse().ok()?);
            }
            _ => return None,
        }
        Some(())
    }

    fn add(&mut self, stem: &str, tag: &'static str, word: String, count: u64) {
        let forms = self.0.entry(stem.to_owned()).or_default();
        match forms.binary_search_by(|form| (form.tag, &form.word).cmp(&(tag, &word))) {
            Ok(index) => forms[index].count = forms[index].count.saturating_add(count),
            Err(index) => forms.insert(index, Form { tag, word, count }),
        }
    }
}
