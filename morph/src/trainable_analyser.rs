//! The trainable analyser behind the [`Analyser`] contract, with Arabic's rules for joining.

use crate::analysis::AffixKind;
use crate::join_table::JoinBy;
use crate::trainable::{self, Orthography};
use crate::{Analyser, Language, Options, Workspace, affixes, arabic};
use morphcut_corpus::{Morpheme, Sentence};
use morphcut_runtime::{Result, Source};
use std::sync::Arc;

impl Analyser for trainable::Analyser {
    fn language(&self) -> Option<Language> {
        (self.orthography() == Orthography::ARABIC).then_some(Language::Arabic)
    }

    fn normalise(&self, line: &str, out: &mut String) {
        self.orthography().normalise(line, out);
    }

    fn analyse(&self, line: &str, options: Options, workspace: &mut Workspace) -> Result<()> {
        let (buffers, analysis) = workspace.open::<trainable::Workspace>();
        analysis.clear();
        Self::analyse(self, line, options, buffers, &mut analysis.sentence);
        analysis.text.push_str(buffers.text());
        Ok(())
    }

    fn join(&self, sentence: &Sentence, _by: JoinBy<'_>, out: &mut String) {
        arabic::join(sentence, out);
    }

    fn affix_kind(&self, affix: Morpheme<'_>) -> AffixKind {
        affixes::affix_kind(affix)
    }

    fn has_tag(&self, tag: &str) -> bool {
        Self::has_tag(self, tag)
    }

    fn count(&self, word: &str) -> u32 {
        Self::count(self, word)
    }

    fn with_words(&self, words: &[String]) -> Option<Arc<dyn Analyser>> {
        Some(Arc::new(Self::with_words(self, words)))
    }

    fn adapted(&self, text: &Source) -> Result<Option<Arc<dyn Analyser>>> {
        Ok(Some(Arc::new(Self::adapted(self, text)?)))
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        Self::to_bytes(self)
    }
}
