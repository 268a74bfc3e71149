//! Spelling a text of morphemes as words again.

use crate::{Format, Result, Sentence, Source, StemRules};
use morphcut_corpus::analysed::{AnalysedReader, Batch, format_of_line};
use morphcut_corpus::normalise::{Spacing, is_unseen};
use morphcut_morph::arabic::{buckwalter, clitics};
pub(crate) use morphcut_morph::english::{JoinBy, JoinTable};
use morphcut_morph::splitter::Splitter;
use morphcut_morph::{Analyser, affixes};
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
        let scheme = self.splitter.scheme.as_ref();
        let parser = affixes::parser(StemRules::default());
        let mut out = String::new();
        for line in batch.lines().iter() {
            let visible = line.replace(is_unseen, "");
            let tokens = &Spacing::Unicode.clean(&visible);
            let is_of_clitics = |tokens: &str| {
                let is_marked = scheme.is_some()
                    || tokens
                        .split_whitespace()
                        .any(|token| clitics::side_of(token).is_some());
                is_marked
                    && batch.format().is_none()
                    && matches!(format_of_line(tokens), Format::Spaced | Format::Tokens)
            };
            match (&self.splitter.analyser, marks_words(line, batch.format())) {
                (Analyser::Persian(persian), false) => persian.join(tokens, scheme, &mut out),
                (Analyser::English(english), false) => {
                    english.join(tokens, scheme, self.by, &mut out)
                }
                (Analyser::Trainable(own), _) if !self.from_buckwalter && is_of_clitics(tokens) => {
                    own.join_clitics(tokens.split_whitespace(), &mut out)
                }
                (analyser, _) => {
                    batch.parse(line, &parser, sentence);
                    if self.from_buckwalter {
                        sentence.respell(|form| buckwalter::to_arabic(form).into());
                    }
                    analyser.join(sentence, self.by, &mut out);
                }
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

/// Whether a line shows which morphemes make a word. If not, it is a scheme's tokens.
fn marks_words(line: &str, given: Option<Format>) -> bool {
    let is_scheme_token =
        |token: &str| token.len() > 1 && token.starts_with(['*', '+']) && !token[1..].contains('+');
    match given.unwrap_or_else(|| format_of_line(line)) {
        Format::Analysed | Format::Conllu => true,
        Format::Plus => given.is_some() || !line.split_whitespace().any(is_scheme_token),
        _ => false,
    }
}
