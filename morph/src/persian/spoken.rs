//! Nouns in everyday writing, as in کتابو, کتابمون and بچه‌ها رو.

use super::lexicon::{Lexicon, class};
use super::nominals;
use super::reading::Reading;
use crate::analysis::{Affix, Part, Person};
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
        let is_known = entry.parts_of_speech() & kinds != 0 && entry.listed & class::USER == 0;
        is_known && host.parts.iter().all(can_precede)
    });
    let mut best = hosts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
    best.parts.push(Part::new(affix, form));
    best.cost = nominals::whole(lexicon, key).cost - 1.0;
    Some(best)
}
