//! Making tokens of the translation in a corpus.

use crate::{Language, Result, Role, Sentence, Source};
use morphcut_morph::english;
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_morph::target::{TargetTokeniser, is_tokenised};
use morphcut_morph::tokenise::Protection;
use morphcut_runtime::Lines;

/// So many lines show the target's language, and whether it is tokenised.
const SAMPLE_LINES: usize = 2000;

/// What is done to the target.
pub(crate) enum Target {
    /// Nothing: it is tokenised, or given links count its tokens.
    AsItStands,
    Tokenised(TargetTokeniser),
    /// It is English, and is split by the source's scheme.
    Split(Box<Splitter>),
}

/// One thread's buffers.
#[derive(Default)]
pub(crate) struct TargetBuffers {
    workspace: Workspace,
    sentence: Sentence,
    tokens: String,
}

fn sample(text: &Source) -> Result<Lines> {
    text.lines()?.take(SAMPLE_LINES)
}

/// Whether a translation is in English, as far as its start shows.
pub(crate) fn is_english(text: &Source) -> Result<bool> {
    Ok(english::is_english(sample(text)?.text()))
}

impl Target {
    /// What suits a `text` whose source is cut by `splitter`.
    pub fn choose(text: &Source, splitter: Option<&Splitter>) -> Result<Self> {
        let sample = sample(text)?;
        let is_english = english::is_english(sample.text());
        let patterns = Vec::from_iter(splitter.into_iter().flat_map(Splitter::patterns));
        let scheme = splitter.and_then(|source| source.scheme.clone());
        if let Some(scheme) = scheme.filter(|scheme| is_english && scheme.suits(Language::English))
        {
            let mut english = Splitter::built_in(Language::English)?;
            english.scheme = Some(scheme);
            english.protect(&patterns, &[])?;
            return Ok(Self::Split(english.into()));
        }
        if is_tokenised(sample.text()) {
            return Ok(Self::AsItStands);
        }
        Ok(Self::Tokenised(TargetTokeniser {
            protection: Protection::new(&patterns)?,
            is_english,
        }))
    }

    /// A line's tokens, with white space between them.
    pub fn tokens<'a>(
        &self,
        line: &'a str,
        keep_case: bool,
        buffers: &'a mut TargetBuffers,
    ) -> Result<&'a str> {
        let TargetBuffers {
            workspace,
            sentence,
            tokens,
        } = buffers;
        tokens.clear();
        match self {
            Self::AsItStands => return Ok(line),
            Self::Tokenised(tokeniser) => tokeniser.tokenise(line, keep_case, tokens),
            Self::Split(splitter) => {
                splitter.split(line, Purpose::Tagging, workspace, sentence)?;
                for morpheme in sentence.morphemes() {
                    // A scheme's own tokens, such as `*Plu`, and addresses always keep their case.
                    if keep_case || morpheme.role != Role::Stem || morpheme.pos == "X" {
                        tokens.push_str(morpheme.form);
                    } else {
                        tokens.push_str(&morpheme.form.to_lowercase());
                    }
                    tokens.push(' ');
                }
            }
        }
        Ok(tokens)
    }
}
