//! Splitting a whole text, line by line, on all threads.

use super::language::warn_of_language;
use crate::{Context, Error, Format, Language, Result, SegmentOptions, Sentence, Source};
use morphcut_corpus::analysed::{
    write_analysed, write_conllu, write_plus, write_spaced, write_tokens,
};
use morphcut_corpus::normalise::push_moses_escaped;
use morphcut_morph::affixes;
use morphcut_morph::arabic::buckwalter;
use morphcut_morph::join_table::JoinTable;
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_runtime::Lines;
use morphcut_runtime::output::write_all;
use morphcut_runtime::parallel::map_in_order;
use std::io::Write;

/// Writes one line of morphemes for each line of raw text: as analysed text or, with a scheme, as
/// its tokens.
///
/// # Errors
///
/// As [`Segmenter::new`](crate::Segmenter::new), and if the text cannot be read or `out` written.
///
/// # Examples
///
/// ```
/// use morphcut::{Context, Language, Source};
///
/// let (text, mut out) = (Source::memory("text", "الكتاب"), Vec::new());
/// morphcut::segment(&text, &Language::Arabic.into(), &Context::default(), &mut out)?;
/// assert_eq!(out, "ال|DET كتاب|NOUN\n".as_bytes());
/// # Ok::<(), morphcut::Error>(())
/// ```
pub fn segment(
    text: &Source,
    options: &SegmentOptions,
    context: &Context,
    out: impl Write + Send,
) -> Result<()> {
    context.job(|context| {
        Segmenting::new(options, context)?
            .write(text, context, out)
            .map(drop)
    })
}

/// A splitter, and how its input and output are written.
pub(crate) struct Segmenting {
    pub splitter: Splitter,
    format: Format,
    pub from_buckwalter: bool,
    pub to_buckwalter: bool,
    pub escape_moses: bool,
    /// Whether to note how inflected English words were spelt.
    pub records: bool,
}

impl Segmenting {
    pub fn new(options: &SegmentOptions, context: &Context) -> Result<Self> {
        let splitter = options.splitter(&context.budget)?;
        Ok(Self {
            format: if splitter.scheme.is_some() {
                Format::Tokens
            } else {
                Format::Analysed
            },
            splitter,
            from_buckwalter: false,
            to_buckwalter: false,
            escape_moses: false,
            records: false,
        })
    }

    pub fn set_format(&mut self, format: Format) -> Result<()> {
        let is_arabic = self.splitter.analyser.language() == Some(Language::Arabic);
        if format == Format::Spaced && self.splitter.scheme.is_some() && !is_arabic {
            let cause = "this scheme's tokens have marks of their own, so they cannot be `spaced`";
            return Err(Error::options(
                cause,
                "leave out the option `format`, or the option `scheme`",
            ));
        }
        if format == Format::Conllu && self.splitter.joins_words() {
            let cause = "this scheme makes one token of two words, which CoNLL-U cannot show";
            return Err(Error::options(cause, "choose another scheme, such as all"));
        }
        // The other formats have their own way to show a clitic.
        self.splitter.marks_clitics = matches!(format, Format::Analysed | Format::Tokens);
        self.format = format;
        Ok(())
    }

    pub fn write(
        &self,
        text: &Source,
        context: &Context,
        mut out: impl Write + Send,
    ) -> Result<JoinTable> {
        let work = |(workspace, sentence): &mut (Workspace, Sentence), lines: Lines| {
            if !self.from_buckwalter {
                warn_of_language(&self.splitter, &lines, context);
            }
            let mut text = String::new();
            let mut table = JoinTable::default();
            for (line, number) in lines.iter().zip(lines.first()..) {
                let arabic = self.from_buckwalter.then(|| buckwalter::to_arabic(line));
                let line = arabic.as_deref().unwrap_or(line);
                let table = self.records.then_some(&mut table);
                let purpose = match self.format {
                    Format::Conllu => Purpose::Showing,
                    _ => Purpose::Writing(table),
                };
                self.splitter.split(line, purpose, workspace, sentence)?;
                self.write_line(sentence, line, number, &mut text);
            }
            Ok((text, table, lines.len() as u64))
        };
        let mut reader = text.lines()?;
        let mut table = JoinTable::default();
        let mut done = 0;
        map_in_order(
            || reader.next_lines(),
            work,
            |(text, part, lines)| {
                table.merge(part);
                done += lines;
                context.advance("segmenting", done, None)?;
                write_all(&mut out, &text)
            },
        )?;
        Ok(table)
    }

    /// Appends the sentence of a raw line with that number.
    fn write_line(&self, sentence: &mut Sentence, line: &str, number: u64, out: &mut String) {
        if self.to_buckwalter || self.escape_moses {
            sentence.respell(|form| self.respelt(form).into());
        }
        match self.format {
            Format::Conllu => {
                return write_conllu(sentence, line, number, |typed| self.respelt(typed), out);
            }
            Format::Plus => write_plus(sentence, out),
            Format::Spaced => {
                write_spaced(sentence, affixes::parser(Default::default()).is_affix, out)
            }
            Format::Tokens => write_tokens(sentence, out),
            _ => write_analysed(sentence, out),
        }
        out.push('\n');
    }

    fn respelt(&self, form: &str) -> String {
        let form = if self.to_buckwalter {
            buckwalter::from_arabic(form)
        } else {
            form.to_owned()
        };
        if !self.escape_moses {
            return form;
        }
        let mut escaped = String::new();
        push_moses_escaped(&form, &mut escaped);
        escaped
    }
}
