//! English for reordering: the tags of tokens as they stand, their chunks and their clauses.

use super::English;
use crate::analysis::Affix;
use crate::{Analyser, Options, Workspace};
use morphcut_corpus::Upos;
use morphcut_corpus::clause::{ClauseToken, Pause, bare_word};
use morphcut_corpus::normalise::clean;
use morphcut_runtime::Result;

const POSSESSIVES: [&str; 6] = ["my", "your", "his", "its", "our", "their"];
const RELATIVES: [&str; 10] = [
    "that", "who", "whom", "whose", "which", "what", "where", "when", "how", "why",
];

impl English {
    /// Describes each token. The tagger cuts raw text finer, so a token takes the tag of the first
    /// word in it that is no punctuation.
    pub fn clause_tokens(
        &self,
        tokens: &[&str],
        workspace: &mut Workspace,
    ) -> Result<Vec<ClauseToken<'static>>> {
        self.analyse(&tokens.join(" "), Options::default(), workspace)?;
        let mut words = workspace.analysis.words();
        let tagged = tokens.iter().map(|&form| {
            let mut letters = clean(form).chars().count();
            let mut tag = None;
            let mut affix = None;
            while letters > 0
                && let Some(word) = words.next()
            {
                letters = letters.saturating_sub(word.written().chars().count());
                if tag.is_none_or(|tag| tag == Upos::Punctuation) {
                    (tag, affix) = (Some(word.pos), word.affixes().next());
                }
            }
            (form, tag.unwrap_or(Upos::Other), affix)
        });
        Ok(describe(tagged))
    }
}

/// Describes tokens that come with their tags and inflections.
pub fn describe<'a>(
    tagged: impl Iterator<Item = (&'a str, Upos, Option<Affix>)>,
) -> Vec<ClauseToken<'static>> {
    let mut tokens: Vec<ClauseToken<'static>> = Vec::new();
    for (form, tag, affix) in tagged {
        let written = clean(form).to_lowercase().replace('’', "'");
        let form = bare_word(&written);
        let mut token = ClauseToken {
            form: form.to_owned().into(),
            tag,
            inflection: affix.map_or("", Affix::tag),
            is_past: form.ends_with("ed"),
            pause: Pause::after(&written),
            subordinates: tag == Upos::Subordinator
                || RELATIVES.contains(&form) && tag != Upos::Determiner,
            continues_chunk: false,
            in_word: None,
        };
        token.continues_chunk = tokens.last().is_some_and(|last| goes_on(last, &token));
        tokens.push(token);
    }
    tokens
}

fn is_possessive(token: &ClauseToken<'_>) -> bool {
    POSSESSIVES.contains(&&*token.form)
        || matches!(&*token.form, "her" | "s") && token.tag != Upos::Auxiliary
}

/// Whether two neighbours are in one chunk.
fn goes_on(word: &ClauseToken<'_>, next: &ClauseToken<'_>) -> bool {
    use Upos::*;
    let is_noun_part = matches!(next.tag, Adjective | Numeral | Noun | Name);
    word.pause == Pause::None
        && match word.tag {
            _ if is_possessive(word) => is_noun_part,
            Adposition => is_noun_part || matches!(next.tag, Determiner | Pronoun),
            Determiner => is_noun_part || next.tag == Determiner || is_possessive(next),
            Adjective | Numeral => is_noun_part,
            Noun | Name => next.tag.is_nominal() || is_possessive(next) && next.tag == Particle,
            Auxiliary => next.tag.is_verbal() || next.tag == Particle,
            Particle => next.tag.is_verbal(),
            _ => false,
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raw_tokens_take_the_tags_of_their_words() {
        let tokens = [
            "“We", "don’t", "\u{200e}", "like", "the", "ﬁrst", "dogs,”", "—",
        ];
        let english = English::built_in().unwrap();
        let tagged = english
            .clause_tokens(&tokens, &mut Workspace::default())
            .unwrap();
        let tags: Vec<&str> = tagged.iter().map(|token| token.tag.name()).collect();
        assert_eq!(tags.join(" "), "PRON AUX X VERB DET ADJ NOUN PUNCT");
        assert_eq!(tagged[6].inflection, "PL");
    }
}
