//! The places where a Persian affix only repeats what another word says.

use super::verbs::PREVERBS;
use crate::analysis::{Affix, Person};
use crate::tags::opens_clause;
use morphcut_corpus::{Morpheme, Word};

/// The subject pronouns. The third person singular is missing, since a verb without its د would
/// read as a command.
const SUBJECTS: [(Person, &[&str]); 5] = [
    (Person::FirstSingular, &["من"]),
    (Person::SecondSingular, &["تو"]),
    (Person::FirstPlural, &["ما"]),
    (Person::SecondPlural, &["شما"]),
    (Person::ThirdPlural, &["آنها", "آن‌ها", "آنان", "ایشان"]),
];

/// With ی each of these nouns is another word: وقت is "time", and وقتی is "when".
const CHANGED_BY_YE: &str = "وقت زمان هنگام گاه حال صورت رو تو سو پا کس چیز جا قدر";

/// Whether `stem` may be another word with `affix`. On an adjective, what looks like the indefinite
/// ی often makes a noun, as in دارایی, "asset".
pub fn makes_another_word(affix: Affix, stem: Morpheme<'_>) -> bool {
    let is_listed = || CHANGED_BY_YE.split(' ').any(|word| word == stem.form);
    match affix {
        Affix::Indefinite => stem.pos == "ADJ" || is_listed(),
        Affix::Ezafe => is_listed(),
        _ => false,
    }
}

/// Whether the sentence says the same without `affix`, which belongs to `words[at]`.
pub fn is_redundant(affix: Affix, words: &[Word<'_>], at: usize) -> bool {
    match affix {
        Affix::Ending(person) => has_subject(person, words, at),
        // English has no word or ending for these in most sentences.
        Affix::Imperfective | Affix::Subjunctive | Affix::Ezafe | Affix::Object => true,
        _ => false,
    }
}

/// Whether a verb may have a preverb, inside which its prefixes belong, as in برمی‌گردد.
pub fn may_have_preverb(stem: &str) -> bool {
    let mut rests = PREVERBS
        .iter()
        .filter_map(|preverb| stem.strip_prefix(preverb));
    rests.any(|rest| rest.chars().count() > 1)
}

/// Whether the verb's clause opens with the pronoun of that person. Later in a clause, a pronoun
/// may be an owner or an object.
fn has_subject(person: Person, words: &[Word<'_>], verb: usize) -> bool {
    let Some(first) =
        (0..verb).rfind(|&index| opens_clause(words, index) || is_conjunction(words[index - 1]))
    else {
        return false;
    };
    let pronoun: String = words[first]
        .morphemes()
        .map(|morpheme| morpheme.form)
        .collect();
    let has_earlier_verb = words[first..verb]
        .iter()
        .any(|word| word.stem().pos == "VERB");
    let agrees =
        |&(subject, forms): &(Person, &[&str])| subject == person && forms.contains(&&*pronoun);
    !opens_clause(words, verb)
        && !has_earlier_verb
        && words[first + 1].stem().form != "را"
        && SUBJECTS.iter().any(agrees)
}

fn is_conjunction(word: Word<'_>) -> bool {
    ["CCONJ", "SCONJ"].contains(&word.stem().pos)
}
