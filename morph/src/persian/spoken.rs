//! Nouns in everyday writing, as in کتابو, کتابمون and بچه‌ها رو.

use super::compounds::Tagged;
use super::lexicon::{Lexicon, class};
use super::nominals;
use super::reading::Reading;
use crate::schemes::{Affix, Part, Person};
use morphcut_corpus::Upos;

const SUFFIXES: [(Affix, &str); 4] = [
    (Affix::Object, "و"),
    (Affix::Clitic(Person::FirstPlural), "مون"),
    (Affix::Clitic(Person::SecondPlural), "تون"),
    (Affix::Clitic(Person::ThirdPlural), "شون"),
];

/// The reading of `key` as a well-known word with such a suffix. Many names end as these do, so it
/// is only for a word that no list has.
pub(super) fn reading(lexicon: &Lexicon, key: &str) -> Option<Reading> {
    let (affix, form) = SUFFIXES.into_iter().find(|(_, form)| key.ends_with(form))?;
    let host = &key[..key.len() - form.len()];
    if host.len() < 6 || affix == Affix::Object && host.ends_with(['ا', 'و', 'ه']) {
        return None;
    }
    let mut hosts = vec![nominals::whole(lexicon, host)];
    nominals::add_readings(lexicon, host, 0, &mut hosts);
    hosts.extend(reading(lexicon, host).filter(|_| affix == Affix::Object));
    let kinds = Upos::Noun.bit() | Upos::Pronoun.bit() | Upos::Adjective.bit();
    let can_precede = |part: &Part| {
        part.affix == Affix::Plural
            || affix == Affix::Object && matches!(part.affix, Affix::Clitic(_))
    };
    hosts.retain(|host| {
        let entry = lexicon.get(&host.stem);
        let is_known = entry.parts_of_speech() & kinds != 0 && entry.listed & class::OWN == 0;
        is_known && host.parts.iter().all(can_precede)
    });
    let mut best = hosts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
    best.parts.push(Part::new(affix, form));
    best.cost = nominals::whole(lexicon, key).cost - 1.0;
    Some(best)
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
