//! The trainable analyser behind the [`Analyser`] contract, with Arabic's rules for joining.

use crate::analysis::AffixKind;
use crate::arabic::{self, clitics};
use crate::join_table::JoinBy;
use crate::schemes::TokenLine;
use crate::trainable::{self, Orthography};
use crate::{Analyser, Language, Options, Workspace, affixes};
use morphcut_corpus::analysed::{Format, format_of_line};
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
        let forms = sentence.morphemes().map(|morpheme| morpheme.form);
        if forms.clone().any(is_clitic) {
            self.join_clitics(forms, out);
        } else {
            arabic::join(sentence, out);
        }
    }

    fn join_tokens(&self, line: TokenLine<'_>, _by: JoinBy<'_>, out: &mut String) -> bool {
        let tokens = line.text.split_whitespace();
        let has_clitics = (line.scheme.is_some() || tokens.clone().any(is_clitic))
            && line.format.is_none()
            && matches!(format_of_line(line.text), Format::Spaced | Format::Tokens);
        if has_clitics {
            self.join_clitics(tokens, out);
        }
        has_clitics
    }

    fn affix_kind(&self, affix: Morpheme<'_>) -> AffixKind {
        affixes::affix_kind(affix)
    }

    fn has_tag(&self, tag: &str) -> bool {
        Self::has_tag(self, tag)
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

fn is_clitic(token: &str) -> bool {
    clitics::side_of(token).is_some()
}
