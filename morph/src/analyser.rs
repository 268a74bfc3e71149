//! The contract that every analyser keeps.

use crate::Language;
use crate::analysis::{Affix, AffixKind, Analysis};
use crate::join_table::JoinBy;
use crate::schemes::TokenLine;
use morphcut_corpus::{Morpheme, Sentence, Upos};
use morphcut_runtime::{Result, Source};
use std::any::Any;
use std::sync::Arc;

/// Splits the words of one language into morphemes, and joins them again. Threads share one.
pub trait Analyser: Any + Send + Sync {
    /// The language, unless that is one with no built-in analyser.
    fn language(&self) -> Option<Language>;

    /// Replaces `out` with `line` in the language's normal letters. No word is split or joined.
    fn normalise(&self, line: &str, out: &mut String);

    /// Replaces the workspace's [`Analysis`] with that of a raw line.
    fn analyse(&self, line: &str, options: Options, workspace: &mut Workspace) -> Result<()>;

    /// Appends the words of a sentence that it has split.
    fn join(&self, sentence: &Sentence, by: JoinBy<'_>, out: &mut String);

    /// Appends the words of a line if it consists of a scheme's tokens, and says whether it does.
    fn join_tokens(&self, _line: TokenLine<'_>, _by: JoinBy<'_>, _out: &mut String) -> bool {
        false
    }

    /// What one of its affixes does in a sentence.
    fn affix_kind(&self, affix: Morpheme<'_>) -> AffixKind {
        Affix::from_tag(affix.pos).map_or(AffixKind::Other, Affix::kind)
    }

    /// Whether it gives any morpheme this tag.
    fn has_tag(&self, tag: &str) -> bool {
        Upos::from_name(tag).is_some() || Affix::from_tag(tag).is_some()
    }

    /// How often a word occurs in the raw text that it has counted, if it has counted any.
    fn count(&self, _word: &str) -> u32 {
        0
    }

    /// A copy that never cuts into any of `words`, if it has a lexicon to add them to.
    fn with_words(&self, _words: &[String]) -> Option<Arc<dyn Analyser>> {
        None
    }

    /// A copy that has also counted the words of a raw text, if it has a use for such counts.
    fn adapted(&self, _text: &Source) -> Result<Option<Arc<dyn Analyser>>> {
        Ok(None)
    }

    /// The bytes of its model file, which [`registry::open`](crate::registry::open) reads.
    fn to_bytes(&self) -> Result<Vec<u8>>;
}

/// Choices in how deep to cut. An analyser ignores those that its language has no use for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Also cut the person prefixes of verbs.
    pub verb_agreement: bool,
    /// Drop case endings, as reading an analysed file does.
    pub drop_case: bool,
    /// Never make one word of tokens that white space parts.
    pub pretokenised: bool,
}

/// One thread's buffers, which any number of analysers can use in turn.
#[derive(Default)]
pub struct Workspace {
    /// The analysis of the last line.
    pub analysis: Analysis,
    buffers: Vec<Box<dyn Any + Send>>,
}

impl Workspace {
    /// The buffers of one kind of analyser, which are made on first use, and the analysis to fill.
    pub(crate) fn open<T: Any + Default + Send>(&mut self) -> (&mut T, &mut Analysis) {
        if !self.buffers.iter().any(|buffers| buffers.is::<T>()) {
            self.buffers.push(Box::<T>::default());
        }
        let found = self.buffers.iter_mut().find_map(|any| any.downcast_mut());
        (found.expect("they were just made"), &mut self.analysis)
    }
}
