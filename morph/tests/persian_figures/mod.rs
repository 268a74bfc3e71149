//! Scoring the Persian analyser against a treebank, from raw text.

use morphcut_corpus::Upos;
use morphcut_morph::analysis::{Affix, Analysis, Person, Word};
use morphcut_morph::persian::{Persian, normalise};
use morphcut_morph::treebank::{self, Row};
use morphcut_morph::{Analyser, Options, Workspace};
use morphcut_runtime::Source;
use std::collections::BTreeSet;

const PERSONS: [(Person, &str, &str); 6] = [
    (Person::FirstSingular, "Person=1", "Number=Sing"),
    (Person::SecondSingular, "Person=2", "Number=Sing"),
    (Person::ThirdSingular, "Person=3", "Number=Sing"),
    (Person::FirstPlural, "Person=1", "Number=Plur"),
    (Person::SecondPlural, "Person=2", "Number=Plur"),
    (Person::ThirdPlural, "Person=3", "Number=Plur"),
];

/// The claims of the treebank and of the analyser: a word's place and a value.
#[derive(Default)]
pub struct Claims {
    gold: BTreeSet<(usize, usize)>,
    found: BTreeSet<(usize, usize)>,
}

impl Claims {
    /// The share of the treebank's claims that the analyser makes too.
    pub fn recall(&self) -> f64 {
        self.gold.intersection(&self.found).count() as f64 / self.gold.len() as f64
    }

    pub fn f1(&self) -> f64 {
        2.0 * self.recall() * self.gold.len() as f64 / (self.gold.len() + self.found.len()) as f64
    }
}

#[derive(Default)]
pub struct Scores {
    pub upos: Claims,
    pub negation: Claims,
    pub person: Claims,
    pub second_person: Claims,
    /// Plurals that end in a plural suffix.
    pub plural: Claims,
    /// Broken plurals and collective nouns too, which have nothing to split off.
    pub any_plural: Claims,
    pub compound: Claims,
    /// The letters so far, by which words are matched.
    place: usize,
}

pub fn score(analyser: &Persian, conllu: &str) -> Scores {
    let texts = conllu
        .lines()
        .filter_map(|line| line.strip_prefix("# text = "));
    let sentences = treebank::read(&Source::memory("treebank", conllu)).unwrap();
    let (mut workspace, mut scores) = (Workspace::default(), Scores::default());
    for (text, rows) in texts.zip(sentences) {
        analyser
            .analyse(text, Options::default(), &mut workspace)
            .unwrap();
        scores.add_gold(&rows);
        scores.add_found(&workspace.analysis);
        scores.place += text.len();
    }
    let second = |claims: &BTreeSet<(usize, usize)>| {
        let persons = [
            Person::SecondSingular as usize,
            Person::SecondPlural as usize,
        ];
        claims
            .iter()
            .copied()
            .filter(|claim| persons.contains(&claim.1))
            .collect()
    };
    scores.second_person = Claims {
        gold: second(&scores.person.gold),
        found: second(&scores.person.found),
    };
    scores
}

/// Normal spelling, less what two right spellings can differ in.
fn letters(text: &str) -> String {
    let mut normal = String::new();
    normalise(text, &mut normal);
    normal
        .replace("ه\u{200c}ی", "ه")
        .replace(['\u{200c}', '\u{654}', ' '], "")
}

fn places(start: usize, words: impl Iterator<Item = String>) -> Vec<usize> {
    let lengths = words.map(|word| letters(&word).chars().count());
    lengths
        .scan(start, |end, length| {
            Some(std::mem::replace(end, *end + length))
        })
        .collect()
}

impl Scores {
    fn add_gold(&mut self, rows: &[Row]) {
        let mut places = places(self.place, rows.iter().map(|row| row.form.clone()));
        for (index, row) in rows.iter().enumerate() {
            let is_clitic = row.attached && row.pos != Upos::Punctuation;
            if is_clitic {
                places[index] = places[index - 1];
            }
            let place = places[index];
            self.upos
                .gold
                .insert((place, row.pos as usize + if is_clitic { 100 } else { 0 }));
            if row.pos.is_verbal() {
                if row.has("Polarity=Neg") {
                    self.negation.gold.insert((place, 0));
                }
                let person = PERSONS
                    .iter()
                    .find(|(_, person, number)| row.has(person) && row.has(number));
                self.person
                    .gold
                    .extend(person.map(|row| (place, row.0 as usize)));
            } else if matches!(row.pos, Upos::Noun | Upos::Name) && row.has("Number=Plur") {
                self.any_plural.gold.insert((place, 0));
                let form = letters(&row.form);
                let ends = |suffix: &&str| form.trim_end_matches('ی').ends_with(suffix);
                if ["ها", "ان", "ات", "ون", "ین"].iter().any(ends) {
                    self.plural.gold.insert((place, 0));
                }
            }
        }
        for (row, &place) in rows
            .iter()
            .zip(&places)
            .filter(|(row, _)| row.relation == "compound:lvc")
        {
            self.compound
                .gold
                .extend(row.head.map(|verb| (place, places[verb])));
        }
    }

    fn add_found(&mut self, analysis: &Analysis) {
        let places = places(self.place, analysis.words().map(|word| word.written()));
        for (word, &place) in analysis.words().zip(&places) {
            self.upos.found.insert((place, word.pos as usize));
            for affix in word.affixes() {
                // The treebank has clitics as words, and of the copulas only ست as an auxiliary.
                let pos = match affix {
                    Affix::Clitic(_) => Upos::Pronoun,
                    Affix::Copula(Person::ThirdSingular) => Upos::Auxiliary,
                    Affix::Copula(_) => Upos::Verb,
                    _ => continue,
                };
                self.upos.found.insert((place, pos as usize + 100));
            }
            let has = |affix| word.affixes().any(|found| found == affix);
            if word.pos.is_verbal() && has(Affix::Negation) {
                self.negation.found.insert((place, 0));
            }
            self.person
                .found
                .extend(person(word).map(|person| (place, person as usize)));
            if matches!(word.pos, Upos::Noun | Upos::Name) && has(Affix::Plural) {
                self.plural.found.insert((place, 0));
                self.any_plural.found.insert((place, 0));
            }
            let verb = word
                .partner
                .map(|verb| places[verb])
                .filter(|&verb| verb > place);
            self.compound.found.extend(verb.map(|verb| (place, verb)));
        }
    }
}

/// A word's person: its ending's, or what the lack of one means.
fn person(word: Word<'_>) -> Option<Person> {
    let ending = word.affixes().find_map(|affix| match affix {
        Affix::Ending(person) | Affix::Copula(person) => Some(person),
        _ => None,
    });
    if ending.is_some() || !word.pos.is_verbal() || ["باید", "بایست", "توان"].contains(&word.stem)
    {
        return ending;
    }
    // Every past stem ends in a dental, and a bare present stem is an imperative.
    let is_past = word.stem != "ده" && word.stem.trim_end_matches('ه').ends_with(['د', 'ت']);
    Some(if is_past {
        Person::ThirdSingular
    } else {
        Person::SecondSingular
    })
}
