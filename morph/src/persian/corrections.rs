//! Rules that correct the tagger where treebanks have too few examples to teach it: whether a verb
//! such as بروید means "you" or "he", and whether رو marks an object.

use super::compounds::Tagged;
use super::labels::Shape;
use super::profile::Profile;
use morphcut_corpus::Upos;

/// What can be the subject of روییدن, whose third person is spelt as the second of رفتن.
const GROWING: &str = "گیاه گل درخت علف سبزه دانه بذر تخم مو خار جوانه قارچ شاخه بوته نهال گندم";
const POLITE: &str = "لطفا خواهشا";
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
        let has = |list: &str| {
            words.iter().any(|word| {
                let stem = word.reading_of(Shape::Plain).map(|reading| &*reading.stem);
                list.split(' ')
                    .any(|listed| listed == word.key() || Some(listed) == stem)
            })
        };
        // Most sentences have no such verb, and need no search.
        let is_needed = words
            .iter()
            .any(|word| word.reading_of(Shape::SecondPlural).is_some());
        let has = |list| is_needed && has(list);
        Self {
            addresses: words.iter().any(|word| word.addresses) || trusts_costs && has(POLITE),
            has_plant: has(GROWING),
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

/// Tags رو as را is, where it follows a noun and is not the "face" of رو به or رو کرد.
pub(super) fn mark_objects(words: &mut [Tagged<'_>]) {
    for index in 1..words.len() {
        let follows_noun =
            words[index - 1].pos.is_nominal() || words[index - 1].pos == Upos::Pronoun;
        let faces = words
            .get(index + 1)
            .is_some_and(|next| next.key == "به" || next.reading.verb == "کرد");
        if words[index].key == "رو" && follows_noun && !faces && !words[index].reading.is_verb() {
            words[index].pos = Upos::Adposition;
        }
    }
}
