//! Undoing a splitter's cuts.

use super::Splitter;
use crate::Language;
use crate::Workspace;
use crate::arabic::detokenise::{self, Detokeniser, Hosts};
use crate::join_table::JoinBy;
use crate::schemes::TokenLine;
use crate::tokenise::restore_spaces;
use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::Format;

impl Splitter {
    /// Appends the words of a sentence that it has split.
    pub fn join(
        &self,
        sentence: &Sentence,
        by: JoinBy<'_>,
        workspace: &mut Workspace,
        out: &mut String,
    ) {
        let start = out.len();
        let is_marked = || {
            sentence
                .morphemes()
                .any(|morpheme| detokenise::is_marked(morpheme.form))
        };
        if self.is_arabic() && (self.scheme.is_some() || is_marked()) {
            self.detokeniser(Hosts::Base, workspace).join(sentence, out);
        } else {
            self.analyser.join(sentence, by, out);
        }
        restore_spaces(out, start);
    }

    /// Appends the words of a line if it consists of a scheme's tokens, and says whether it does.
    pub fn join_tokens(
        &self,
        text: &str,
        format: Option<Format>,
        by: JoinBy<'_>,
        workspace: &mut Workspace,
        out: &mut String,
    ) -> bool {
        let start = out.len();
        let line = TokenLine {
            text,
            format,
            scheme: self.scheme.as_ref(),
        };
        let has_tokens = if self.is_arabic() {
            let hosts = line.scheme.map_or(Hosts::Unknown, |_| Hosts::Base);
            self.detokeniser(hosts, workspace).join_tokens(line, out)
        } else {
            self.analyser.join_tokens(line, by, out)
        };
        restore_spaces(out, start);
        has_tokens
    }

    fn is_arabic(&self) -> bool {
        self.analyser.language() == Some(Language::Arabic)
    }

    fn detokeniser<'a>(&'a self, hosts: Hosts, workspace: &'a mut Workspace) -> Detokeniser<'a> {
        Detokeniser {
            analyser: &*self.analyser,
            hosts: if self.base_forms {
                hosts
            } else {
                Hosts::Written
            },
            workspace,
        }
    }
}
