//! Spelling a text of morphemes as words again.

use crate::{Format, Result, Sentence, Source, StemRules};
use morphcut_corpus::analysed::{AnalysedReader, Batch};
use morphcut_corpus::normalise::{Spacing, is_unseen};
use morphcut_morph::affixes;
use morphcut_morph::arabic::buckwalter;
pub(crate) use morphcut_morph::join_table::{JoinBy, JoinTable};
use morphcut_morph::schemes::TokenLine;
use morphcut_morph::splitter::Splitter;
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
            |sentence: &mut Sentence, batch| Ok(self.join(&batch, sentence)),
            |text| output.write(text.as_bytes()),
        )
    }

    fn join(&self, batch: &Batch, sentence: &mut Sentence) -> String {
        let Splitter {
            analyser, scheme, ..
        } = self.splitter;
        let parser = affixes::parser(StemRules::default());
        let mut out = String::new();
        for line in batch.lines().iter() {
            let visible = line.replace(is_unseen, "");
            let tokens = TokenLine {
                text: &Spacing::Unicode.clean(&visible),
                format: batch.format(),
                // A scheme's tokens are known only in Arabic letters.
                scheme: scheme.as_ref().filter(|_| !self.from_buckwalter),
            };
            if !analyser.join_tokens(tokens, self.by, &mut out) {
                batch.parse(line, &parser, sentence);
                if self.from_buckwalter {
                    sentence.respell(|form| buckwalter::to_arabic(form).into());
                }
                analyser.join(sentence, self.by, &mut out);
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
