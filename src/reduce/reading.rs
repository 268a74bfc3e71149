//! Making a sentence of one line, whatever the lines around it are like.

use crate::{Format, Result, Sentence, Tagger};
use morphcut_corpus::NO_POS;
use morphcut_corpus::analysed::{Parser, format_of_line};
use morphcut_corpus::normalise::trim;
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_morph::{Analyser, affixes};

/// How a tagger reads its input.
pub(super) struct LineParser<'a> {
    pub splitter: Option<&'a Splitter>,
    parser: Parser,
}

impl<'a> LineParser<'a> {
    pub fn new(tagger: &'a Tagger) -> Self {
        Self {
            splitter: tagger.segmenter().map(|segmenter| &*segmenter.0),
            parser: affixes::parser(tagger.model.settings().preparation.rules.clone()),
        }
    }

    /// The form in which a line is read, if none is given. `Tokens` is raw text to a splitter.
    pub fn format_of(&self, line: &str) -> Format {
        match (self.splitter, format_of_line(line)) {
            (Some(splitter), Format::Analysed) if bears_its_tags(line, &*splitter.analyser) => {
                Format::Analysed
            }
            (Some(_), _) => Format::Tokens,
            (None, Format::Tokens)
                if line.trim().contains(' ') && self.parser.is_bare_word(line) =>
            {
                Format::Analysed
            }
            (None, format) => format,
        }
    }

    pub fn parse(
        &self,
        line: &str,
        format: Format,
        purpose: Purpose<'_>,
        workspace: &mut Workspace,
        sentence: &mut Sentence,
    ) -> Result<()> {
        match self.splitter.filter(|_| format == Format::Tokens) {
            Some(splitter) => splitter.split(line, purpose, workspace, sentence)?,
            None => self.parser.parse(line, format, sentence),
        }
        Ok(())
    }
}

/// Whether a line has morphemes, each with one of the analyser's tags. Raw text has bars too.
fn bears_its_tags(line: &str, analyser: &dyn Analyser) -> bool {
    let tokens = line.split_whitespace().map(trim);
    let mut morphemes = tokens
        .filter(|token| !matches!(*token, "" | "|||"))
        .peekable();
    morphemes.peek().is_some()
        && morphemes.all(|morpheme| {
            let tagged = morpheme
                .rsplit_once('|')
                .filter(|(form, _)| !form.is_empty());
            analyser.has_tag(tagged.map_or(NO_POS, |(_, tag)| tag))
        })
}
