//! Joining English stems and affixes into words again.

use super::lexicon::Lexicon;
use super::spelling;
use crate::analysis::{Affix, Person};
use crate::join_table::{JoinBy, JoinTable};

impl Lexicon {
    /// Appends the words of some morphemes, of which each suffix comes with its meaning.
    /// A suffix with no stem before it is dropped.
    pub fn join<'a>(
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

    /// The meaning of an ending that comes without a tag. An `s` is a plural or a verb's, whichever
    /// gives the commoner word.
    pub fn meaning(&self, stem: &str, ending: &str) -> Option<Affix> {
        use Affix::*;
        let stem = stem.to_ascii_lowercase();
        let verbal = Ending(Person::ThirdSingular);
        let is_verb = self.get(&stem).is_some_and(|entry| entry.listed_verb);
        let count = |affix| self.get(&self.inflect(&stem, affix)).map(|word| word.count);
        [verbal, Plural, Ing, Comparative, Superlative]
            .into_iter()
            .filter(|&affix| spelling::suffix(affix) == ending)
            .max_by_key(|&affix| (count(affix), (affix == verbal) == is_verb))
    }

    /// A stem with one affix, unless `by` has no spelling for it.
    pub fn joined(&self, stem: &str, affix: Affix, by: JoinBy<'_>) -> Option<String> {
        let by_table = |table: &JoinTable| table.get(stem, affix).map(str::to_owned);
        let by_rules = || {
            // A translation system may leave a suffix after a mark.
            stem.ends_with(char::is_alphanumeric).then(|| {
                let word = self.inflect(&stem.to_ascii_lowercase(), affix);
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
