//! An analyser's calls with their usual options.

use morphcut_corpus::Sentence;
use morphcut_morph::join_table::JoinBy;
use morphcut_morph::schemes::{Scheme, TokenLine};
use morphcut_morph::{Analyser, Options, Workspace};

pub trait Calls: Analyser {
    /// A scheme's tokens for a line, or else all its morphemes.
    fn split(&self, line: &str, scheme: Option<&Scheme>, workspace: &mut Workspace) -> Sentence {
        self.analyse(line, Options::default(), workspace).unwrap();
        let analysis = &workspace.analysis;
        let mut sentence = analysis.sentence.clone();
        if let Some(scheme) = scheme {
            scheme.apply(self.language().unwrap(), analysis, &mut sentence);
        }
        sentence
    }

    /// The words for a line of a scheme's tokens.
    fn joined(&self, text: &str, scheme: Option<&Scheme>, by: JoinBy<'_>) -> String {
        let line = TokenLine {
            text,
            format: Some(morphcut_corpus::analysed::Format::Tokens),
            scheme,
        };
        let mut words = String::new();
        assert!(self.join_tokens(line, by, &mut words));
        words
    }
}

impl<T: Analyser> Calls for T {}
