//! Making a sentence of one line, whatever the lines around it are like.

use crate::{Format, Language, Result, Role, Sentence, Tagger};
use morphcut_corpus::NO_POS;
use morphcut_corpus::analysed::{Parser, not_analysed};
use morphcut_corpus::normalise::trim;
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_morph::tokenise::is_arabic_letter;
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
        match (self.splitter, self.parser.format_of(line)) {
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

    /// Whether a line in that form is raw text.
    pub fn is_raw(&self, format: Format) -> bool {
        self.splitter.is_some() && format == Format::Tokens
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
            None if format == Format::Analysed && self.is_raw_arabic(line) => {
                return Err(not_analysed());
            }
            None => self.parser.parse(line, format, sentence),
        }
        Ok(())
    }

    /// Whether a line has no marks and two stems. Only Arabic's affixes are known well enough to say.
    fn is_raw_arabic(&self, line: &str) -> bool {
        let is_affix = |form, role| (self.parser.is_affix)(form, role);
        let stems = line.split_whitespace().filter(|form| {
            form.chars().filter(|&c| is_arabic_letter(c)).count() > 2
                && !is_affix(form, Role::Prefix)
                && !is_affix(form, Role::Suffix)
        });
        let language = self
            .splitter
            .and_then(|splitter| splitter.analyser.language());
        language == Some(Language::Arabic) && !line.contains('|') && stems.count() > 1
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
