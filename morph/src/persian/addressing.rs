//! Telling "you" in the plural from "he" where a verb has both readings, as بروید does.
//! Treebanks have too few such verbs to teach the tagger this.

use super::labels::Shape;
use super::profile::Profile;

/// What can be the subject of روییدن, whose third person is spelt as the second of رفتن.
const GROWING: [&str; 16] = [
    "گیاه",
    "گل",
    "درخت",
    "علف",
    "سبزه",
    "دانه",
    "بذر",
    "تخم",
    "مو",
    "خار",
    "جوانه",
    "قارچ",
    "شاخه",
    "بوته",
    "نهال",
    "گندم",
];
const POLITE: [&str; 2] = ["لطفا", "خواهشا"];
/// A reading that is so much cheaper wins with no sign from the sentence.
const FAR_CHEAPER: f32 = 2.5;

/// What a stretch of words shows of whom it is about.
pub(super) struct Signs {
    addresses: bool,
    has_plant: bool,
    /// An analyser of version 1 went by the sentence alone.
    trusts_costs: bool,
}

impl Signs {
    pub fn of(words: &[&Profile], trusts_costs: bool) -> Self {
        let has = |list: &[&str]| {
            words.iter().any(|word| {
                list.contains(&word.key())
                    || word
                        .reading_of(Shape::Plain)
                        .is_some_and(|own| list.contains(&&*own.stem))
            })
        };
        Self {
            addresses: words.iter().any(|word| word.addresses) || trusts_costs && has(&POLITE),
            has_plant: has(&GROWING),
            trusts_costs,
        }
    }

    /// Whether a word that the tagger takes for a third person is a second person plural.
    pub fn is_addressed(&self, word: &Profile) -> bool {
        let (Some(second), third) = (
            word.reading_of(Shape::SecondPlural),
            word.reading_of(Shape::Verb),
        ) else {
            return false;
        };
        let is_far_cheaper = third.is_some_and(|third| {
            second.cost + FAR_CHEAPER < third.cost && !(self.has_plant && third.verb != second.verb)
        });
        second.parts.len() > 1 && (self.addresses || is_far_cheaper && self.trusts_costs)
    }
}
