//! Spelling a text of morphemes as words again.

use crate::{Format, Result, Sentence, Source, StemRules, join_factors};
use morphcut_corpus::analysed::{AnalysedReader, Batch};
use morphcut_corpus::normalise::{Spacing, is_unseen};
use morphcut_morph::arabic::buckwalter;
pub(crate) use morphcut_morph::join_table::{JoinBy, JoinTable};
use morphcut_morph::splitter::Splitter;
use morphcut_morph::{Workspace, affixes};
use morphcut_runtime::Lines;
use morphcut_runtime::output::Output;
use morphcut_runtime::parallel::map_in_order;

/// The splitter whose cuts are undone, and how its input and output are written.
pub(crate) struct Joining<'a> {
    pub splitter: &'a Splitter,
    /// Where English spellings come from.
    pub by: JoinBy<'a>,
    pub format: Option<Format>,
    pub from_buckwalter: bool,
    pub to_buckwalter: bool,
}

impl Joining<'_> {
    /// Writes one line of words for each line of morphemes.
    pub fn write(&self, text: &Source, output: &mut Output) -> Result<()> {
        let mut reader = AnalysedReader::line_by_line(text, self.format)?;
        map_in_order(
            || reader.next_batch(),
            |(workspace, sentence): &mut (Workspace, Sentence), batch| {
                Ok(self.join(&batch, workspace, sentence))
            },
            |text| output.write(text.as_bytes()),
        )
    }

    fn join(&self, batch: &Batch, workspace: &mut Workspace, sentence: &mut Sentence) -> String {
        let parser = affixes::parser(StemRules::default());
        let mut out = String::new();
        for line in batch.lines().iter() {
            let visible = line.replace(is_unseen, "");
            let text = Spacing::Unicode.clean(&visible);
            let format = batch.format();
            // A scheme's tokens are known only in Arabic letters.
            if self.from_buckwalter
                || !self
                    .splitter
                    .join_tokens(&text, format, self.by, workspace, &mut out)
            {
                batch.parse(line, &parser, sentence);
                if self.from_buckwalter {
                    sentence.respell(|form| buckwalter::to_arabic(form).into());
                }
                self.splitter.join(sentence, self.by, workspace, &mut out);
            }
            out.push('\n');
        }
        if self.to_buckwalter {
            buckwalter::from_arabic(&out)
        } else {
            out
        }
    }
}

/// Writes one line of words for each line of factored tokens.
pub(crate) fn write_unfactored(text: &Source, output: &mut Output) -> Result<()> {
    let mut reader = text.lines()?;
    let work = |(): &mut (), lines: Lines| {
        let mut out = String::new();
        for (index, line) in lines.iter().enumerate() {
            out += &join_factors(line).map_err(|error| lines.locate(index, error))?;
            out.push('\n');
        }
        Ok(out)
    };
    map_in_order(
        || reader.next_lines(),
        work,
        |text| output.write(text.as_bytes()),
    )
}
