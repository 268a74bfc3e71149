//! The readings of verbs: `preverb? (negation | subjunctive)? imperfective? stem ending? clitic?`.

use super::nominals::{SUFFIXES, UNKNOWN};
use super::reading::Reading;
use crate::analysis::{Affix, Part, Person};
use rustc_hash::FxHashMap;

pub(super) const PREVERBS: [&str; 8] = ["", "بر", "در", "باز", "فرا", "فرو", "وا", "ور"];

/// The prefixes that can stand together. نی and بی have a glide, for a stem with a vowel first.
const PREFIXES: &[&[Part]] = {
    const NOT: Part = Part::new(Affix::Negation, "ن");
    const MI: Part = Part::new(Affix::Imperfective, "می");
    const fn glide(affix: Affix, form: &'static str) -> Part {
        Part {
            fuses: true,
            ..Part::new(affix, form)
        }
    }
    &[
        &[],
        &[MI],
        &[NOT, MI],
        &[NOT],
        &[Part::new(Affix::Subjunctive, "ب")],
        &[glide(Affix::Negation, "نی")],
        &[glide(Affix::Subjunctive, "بی")],
        &[Part::new(Affix::Negation, "م")],
        &[glide(Affix::Negation, "می")],
    ]
};

/// Each person's ending on a finite stem and on a participle.
pub(super) const ENDINGS: [(Person, &str, &str); 6] = [
    (Person::FirstSingular, "م", "ام"),
    (Person::SecondSingular, "ی", "ای"),
    (Person::ThirdSingular, "د", ""),
    (Person::FirstPlural, "یم", "ایم"),
    (Person::SecondPlural, "ید", "اید"),
    (Person::ThirdPlural, "ند", "اند"),
];

/// The endings of everyday speech that differ from the written ones.
pub(super) const SPOKEN_ENDINGS: [(Person, &str); 3] = [
    (Person::ThirdSingular, "ه"),
    (Person::SecondPlural, "ین"),
    (Person::ThirdPlural, "ن"),
];
const SPOKEN_COST: f32 = 1.5;

const MAX_LIST_BYTES: usize = 256 << 10;
const MAX_ENTRY_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tense {
    Past,
    Participle,
    Present,
    /// A present stem that ends in a vowel, which needs its glide before any ending.
    Imperative,
    /// A present stem as it is spoken, such as ر for رو.
    Spoken,
}

#[derive(Clone)]
struct Stem {
    tense: Tense,
    verb: Box<str>,
    cost: f32,
}

/// The verbs of a list, by each of their stems.
#[derive(Clone)]
pub(super) struct Verbs {
    text: String,
    stems: FxHashMap<Box<str>, Vec<Stem>>,
    /// For each past stem, the [`PREVERBS`] that it takes, as bits.
    preverbs: FxHashMap<Box<str>, u8>,
}

impl Verbs {
    /// The written list, and `more` lines of its kind.
    pub fn listed(more: &str) -> Option<Self> {
        Self::parse(&[include_str!("lists/verbs.txt"), more].concat())
    }

    /// The lines that came from published lexicons.
    pub fn published(&self) -> String {
        let lines = self.text.split_inclusive('\n');
        lines
            .filter(|line| line.starts_with("rare:") || line.starts_with("spoken:"))
            .collect()
    }

    /// Reads a list, whose format its first lines give.
    pub fn parse(text: &str) -> Option<Self> {
        // Each entry is copied into several stems, so a forged list could fill the memory.
        if text.len() > MAX_LIST_BYTES
            || text
                .split_whitespace()
                .any(|entry| entry.len() > MAX_ENTRY_BYTES)
        {
            return None;
        }
        let mut verbs = Self {
            text: text.to_owned(),
            stems: FxHashMap::default(),
            preverbs: FxHashMap::default(),
        };
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let (head, entries) = line.split_once(':')?;
            for entry in entries.split_whitespace() {
                match PREVERBS.iter().position(|&preverb| preverb == head) {
                    Some(index) => *verbs.preverbs.entry(entry.into()).or_default() |= 1 << index,
                    None if head == "spoken" => verbs.add_spoken(entry),
                    None if head == "rare" && verbs.knows(entry.split('/').next()?) => {}
                    None if head == "rare" => verbs.add(entry, 1.0),
                    None => verbs.add(entry, -f32::from(head.parse::<u16>().ok()?.max(1)).ln()),
                }
            }
        }
        Some(verbs)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each infinitive, with and without preverbs.
    pub fn infinitives(&self) -> impl Iterator<Item = String> {
        let stems = self
            .stems
            .iter()
            .flat_map(|(text, stems)| stems.iter().map(move |stem| (text, stem)));
        stems
            .filter(|(_, stem)| stem.tense == Tense::Participle)
            .flat_map(|(text, stem)| {
                let past = text.strip_suffix('ه').unwrap_or(text);
                let preverbs = PREVERBS
                    .iter()
                    .filter(|preverb| self.takes(&stem.verb, preverb));
                preverbs.map(move |preverb| format!("{preverb}{past}ن"))
            })
    }

    /// Whether `text` is a stem of a verb that takes `preverb`.
    pub fn has_stem(&self, preverb: &str, text: &str) -> bool {
        let mut stems = self.stems.get(text).into_iter().flatten();
        stems.any(|stem| stem.tense != Tense::Spoken && self.takes(&stem.verb, preverb))
    }

    /// Whether `text` is a verb's present stem.
    pub fn is_present(&self, text: &str) -> bool {
        let mut stems = self.stems.get(text).into_iter().flatten();
        stems.any(|stem| stem.tense == Tense::Present)
    }

    pub fn takes(&self, verb: &str, preverb: &str) -> bool {
        let index = PREVERBS
            .iter()
            .position(|&listed| listed == preverb)
            .unwrap_or(0);
        // Any preverb can go with the future's خواه, ahead of its own verb.
        index == 0
            || verb == "خواست"
            || self
                .preverbs
                .get(verb)
                .is_some_and(|bits| bits & 1 << index != 0)
    }

    fn add(&mut self, entry: &str, cost: f32) {
        let mut forms = entry.split('/');
        let past = forms.next().unwrap_or(entry);
        let regular = past.strip_suffix("ید").or(past.strip_suffix('د'));
        let presents = forms.chain(regular.filter(|_| !entry.contains('/')));
        let mut add = |text: &str, tense: Tense, verb: &str| {
            let stems = self.stems.entry(text.into()).or_default();
            // Two pasts can share a present, and no list can make look-ups slow.
            if stems.len() < 8 {
                stems.push(Stem {
                    tense,
                    verb: verb.into(),
                    cost,
                });
            }
        };
        add(past, Tense::Past, past);
        for present in presents.filter(|present| !present.is_empty()) {
            add(present, Tense::Present, past);
            let bare = present.strip_suffix('ی');
            if let Some(bare) = bare.filter(|bare| bare.ends_with(['ا', 'آ', 'و'])) {
                add(bare, Tense::Imperative, past);
            }
        }
        if !entry.ends_with('/') {
            add(&format!("{past}ه"), Tense::Participle, past);
        }
        // Every causative has a longer twin: رساند and رسانید.
        if let Some(present) = past
            .strip_suffix('د')
            .filter(|stem| stem.ends_with("ان") && stem.len() > 6)
        {
            let twin = format!("{present}ید");
            add(&twin, Tense::Past, past);
            add(&format!("{twin}ه"), Tense::Participle, past);
        }
    }

    /// Whether a past stem is listed, perhaps without its preverb.
    pub fn knows(&self, past: &str) -> bool {
        let mut bare = PREVERBS
            .iter()
            .filter_map(|preverb| past.strip_prefix(preverb));
        bare.any(|stem| self.stems.contains_key(stem))
    }

    fn add_spoken(&mut self, entry: &str) {
        let (past, present) = entry.split_once('/').unwrap_or_default();
        let mut known = self.stems.get(past).into_iter().flatten();
        let cost = known
            .find(|stem| stem.tense == Tense::Past)
            .map_or(1.0, |stem| stem.cost);
        let stems = self.stems.entry(present.into()).or_default();
        if stems.len() < 8 {
            stems.push(Stem {
                tense: Tense::Spoken,
                verb: past.into(),
                cost,
            });
        }
    }

    /// Adds each reading of `key` as a verb, with or without those of everyday speech.
    pub fn add_readings(&self, key: &str, may_be_spoken: bool, readings: &mut Vec<Reading>) {
        let known = readings.len();
        for preverb in PREVERBS {
            let Some(text) = key.strip_prefix(preverb) else {
                continue;
            };
            for &prefixes in PREFIXES {
                let rest = prefixes
                    .iter()
                    .try_fold(text, |text, part| text.strip_prefix(part.form));
                if let Some(rest) = rest {
                    self.add_with_prefixes(preverb, prefixes, rest, readings);
                }
            }
        }
        readings.retain(|reading| may_be_spoken || !reading.is_spoken);
        if readings.len() == known {
            readings.extend(guess(key));
        }
    }

    fn add_with_prefixes(
        &self,
        preverb: &'static str,
        prefixes: &[Part],
        rest: &str,
        readings: &mut Vec<Reading>,
    ) {
        let ends = rest.char_indices().map(|(start, c)| start + c.len_utf8());
        for (bound_stem, tail) in ends.map(|end| rest.split_at(end)) {
            for free in free_spellings(prefixes, bound_stem) {
                let stems = self.stems.get(free.as_str()).into_iter().flatten();
                for stem in stems.filter(|stem| self.takes(&stem.verb, preverb)) {
                    for_each_tail(stem.tense, &free, tail, |suffixes| {
                        let Some(cost) = cost_of(prefixes, stem, suffixes) else {
                            return;
                        };
                        let is_spoken = stem.tense == Tense::Spoken
                            || suffixes.iter().any(|part| {
                                SPOKEN_ENDINGS.iter().any(|listed| listed.1 == part.form)
                            });
                        if is_spoken && !can_be_spoken(prefixes, stem, suffixes) {
                            return;
                        }
                        let cost = cost + if is_spoken { SPOKEN_COST } else { 0.0 };
                        let mut parts = [prefixes, suffixes].concat();
                        // نیافت is far more often from یافت than a misspelt نیفت.
                        let is_misspelt =
                            free == bound_stem && prefixes.iter().any(|part| part.fuses);
                        let doubts = usize::from(is_misspelt) + usize::from(!preverb.is_empty());
                        if free != bound_stem {
                            parts[prefixes.len() - 1].fuses = true;
                        }
                        readings.push(Reading {
                            preverb,
                            stem: free.clone(),
                            bound_stem: bound_stem.to_owned(),
                            parts,
                            verb: [preverb, &stem.verb].concat(),
                            cost: cost + 2.0 * doubts as f32,
                            is_spoken,
                        });
                    });
                }
            }
        }
    }
}

/// How a stem that follows `prefixes` may be spelt alone: بیاید has آی, and بیفتد has افت.
fn free_spellings(prefixes: &[Part], bound: &str) -> Vec<String> {
    let with_madda = || bound.strip_prefix('ا').map(|rest| format!("آ{rest}"));
    match prefixes.last() {
        Some(part) if part.fuses => {
            let plain = if bound.starts_with(['ا', 'آ']) {
                bound.to_owned()
            } else {
                format!("ا{bound}")
            };
            with_madda().into_iter().chain([plain]).collect()
        }
        Some(part) if part.form == "ن" && bound == "یست" => vec!["هست".to_owned()],
        Some(part) if part.form == "می" => {
            with_madda().into_iter().chain([bound.to_owned()]).collect()
        }
        _ => vec![bound.to_owned()],
    }
}

/// Calls `visit` with each way in which `tail` is an ending and an object clitic, or either.
fn for_each_tail(tense: Tense, stem: &str, tail: &str, mut visit: impl FnMut(&[Part])) {
    let endings = ENDINGS.iter().filter_map(|&(person, finite, perfect)| {
        let form = match tense {
            Tense::Participle => perfect,
            Tense::Past if person == Person::ThirdSingular => "",
            // A consonant takes ه instead.
            Tense::Spoken if person == Person::ThirdSingular && !stem.ends_with(['ا', 'آ']) => "",
            Tense::Past | Tense::Present | Tense::Spoken => finite,
            // Older texts write بگوئید for بگویید.
            Tense::Imperative => match person {
                Person::SecondSingular => "ئی",
                Person::FirstPlural => "ئیم",
                Person::SecondPlural => "ئید",
                _ => "",
            },
        };
        (!form.is_empty()).then_some(Some(Part::new(Affix::Ending(person), form)))
    });
    let spoken = SPOKEN_ENDINGS.iter().filter(|(person, _)| match tense {
        Tense::Present | Tense::Spoken => true,
        Tense::Past => *person != Person::ThirdSingular,
        Tense::Participle | Tense::Imperative => false,
    });
    let spoken = spoken.map(|&(person, form)| Some(Part::new(Affix::Ending(person), form)));
    for ending in endings.chain(spoken).chain([None]) {
        let form = ending.map_or("", |part| part.form);
        let Some(rest) = tail.strip_prefix(form) else {
            continue;
        };
        if rest.is_empty() {
            visit(ending.as_slice());
        }
        let before = if form.is_empty() { stem } else { form };
        let clitics = SUFFIXES
            .iter()
            .filter(|suffix| matches!(suffix.affix, Affix::Clitic(_)));
        for clitic in clitics.filter(|suffix| suffix.form == rest && suffix.follows(before)) {
            let parts: Vec<Part> = ending
                .into_iter()
                .chain([Part::new(clitic.affix, clitic.form)])
                .collect();
            visit(&parts);
        }
    }
}

/// Spoken stems and endings are short, so they need other signs of a verb. رفتن is an infinitive.
fn can_be_spoken(prefixes: &[Part], stem: &Stem, suffixes: &[Part]) -> bool {
    let ending = suffixes
        .first()
        .filter(|part| matches!(part.affix, Affix::Ending(_)));
    let is_imperfective = prefixes
        .iter()
        .any(|part| part.affix == Affix::Imperfective);
    ending.is_some_and(|ending| match stem.tense {
        Tense::Past => is_imperfective || ending.form != "ن" || &*stem.verb == "هست",
        Tense::Present => !prefixes.is_empty() || ["داشت", "کرد", "بود"].contains(&&*stem.verb),
        _ => !prefixes.is_empty(),
    })
}

/// The cost of a stem with its affixes; none if they cannot go together.
fn cost_of(prefixes: &[Part], stem: &Stem, suffixes: &[Part]) -> Option<f32> {
    let inner = prefixes.last().map(|part| part.affix);
    let person = suffixes.iter().find_map(|part| match part.affix {
        Affix::Ending(person) => Some(person),
        _ => None,
    });
    let is_past = matches!(stem.tense, Tense::Past | Tense::Participle);
    let is_prohibitive = inner == Some(Affix::Negation) && prefixes[0].form.starts_with('م');
    let form = match (inner, person) {
        _ if is_prohibitive && is_past => return None,
        (_, None | Some(Person::SecondPlural)) if is_prohibitive => 4.0,
        _ if is_prohibitive => return None,
        (Some(Affix::Subjunctive), _) if stem.tense == Tense::Participle => return None,
        (Some(Affix::Subjunctive), _) if is_past => 5.0,
        (Some(Affix::Imperfective), _) if stem.tense == Tense::Participle => 4.0,
        (Some(_), _) if is_past => 1.5,
        (None, _) if is_past => 0.0,
        // The impersonal می‌توان is the one present that needs no ending.
        (Some(Affix::Imperfective), None) if &*stem.verb != "توانست" => return None,
        (Some(_), None) => 2.0,
        (Some(_), Some(_)) => 1.0,
        (None, None) => 4.0,
        (None, Some(_)) => 2.0,
    };
    let rarity = suffixes.iter().map(|part| match part.affix {
        Affix::Clitic(Person::ThirdSingular | Person::ThirdPlural) => 5.0,
        Affix::Clitic(_) => 7.0,
        Affix::Ending(Person::SecondSingular) => 1.5,
        _ => 0.0,
    });
    Some(stem.cost + form + rarity.sum::<f32>())
}

/// A verb that is not listed, but has the imperfective prefix and an ending.
fn guess(key: &str) -> Option<Reading> {
    let (prefixes, rest) = match key.strip_prefix("نمی") {
        Some(rest) => (PREFIXES[2], rest),
        None => (PREFIXES[1], key.strip_prefix("می")?),
    };
    // Backwards, so that ند is tried before د.
    let (person, form, stem) = ENDINGS.iter().rev().find_map(|&(person, form, _)| {
        Some((
            person,
            form,
            rest.strip_suffix(form).filter(|stem| stem.len() >= 4)?,
        ))
    })?;
    Some(Reading {
        preverb: "",
        stem: stem.to_owned(),
        bound_stem: stem.to_owned(),
        parts: [prefixes, &[Part::new(Affix::Ending(person), form)]].concat(),
        verb: format!("{stem}ید"),
        cost: UNKNOWN - 1.0,
        is_spoken: false,
    })
}
