//! Joining English stems and affixes into words again.

use super::{English, JoinTable, spelling};
use crate::Language;
use crate::schemes::{Affix, Scheme};
use morphcut_corpus::Sentence;

/// Where the spelling of a joined word comes from.
#[derive(Clone, Copy, Debug)]
pub enum JoinBy<'a> {
    /// The table alone. A stem whose pair it lacks stays bare.
    Table(&'a JoinTable),
    /// Irregular forms and spelling rules, preferring a known word.
    Rules,
    /// The table, or else the rules.
    TableThenRules(&'a JoinTable),
}

impl English {
    /// Appends the words for a line of a scheme's tokens: by default, any built-in scheme's.
    /// A suffix with no stem before it is dropped.
    pub fn join(&self, line: &str, scheme: Option<&Scheme>, by: JoinBy<'_>, out: &mut String) {
        let scheme = scheme.unwrap_or(Scheme::union());
        let affix = |token| scheme.meanings(Language::English, token).next();
        self.join_pairs(line.split_whitespace().map(|t| (t, affix(t))), by, out);
    }

    /// Appends the words of a sentence that has this analyser's tags.
    pub fn join_analysed(&self, sentence: &Sentence, by: JoinBy<'_>, out: &mut String) {
        let morphemes = sentence.morphemes();
        self.join_pairs(morphemes.map(|m| (m.form, Affix::from_tag(m.pos))), by, out);
    }

    fn join_pairs<'a>(
        &self,
        morphemes: impl Iterator<Item = (&'a str, Option<Affix>)>,
        by: JoinBy<'_>,
        out: &mut String,
    ) {
        let mut morphemes = morphemes.peekable();
        let mut separator = "";
        while let Some((stem, _)) = morphemes.find(|(_, affix)| affix.is_none()) {
            out.push_str(std::mem::replace(&mut separator, " "));
            let affix = morphemes.peek().and_then(|&(_, affix)| affix);
            let word = affix.and_then(|affix| self.joined(stem, affix, by));
            out.push_str(word.as_deref().unwrap_or(stem));
        }
    }

    fn joined(&self, stem: &str, affix: Affix, by: JoinBy<'_>) -> Option<String> {
        let by_table = |table: &JoinTable| table.get(stem, affix).map(str::to_owned);
        let by_rules = || {
            // A translation system may leave a suffix after a mark.
            stem.ends_with(char::is_alphanumeric).then(|| {
                let word = self.lexicon.inflect(&stem.to_ascii_lowercase(), affix);
                spelling::in_case_of(stem, &word)
            })
        };
        match by {
            JoinBy::Table(table) => by_table(table),
            JoinBy::Rules => by_rules(),
            JoinBy::TableThenRules(table) => by_table(table).or_else(by_rules),
        }
    }
}
