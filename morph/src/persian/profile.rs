//! All that can be said of a word out of context: its readings, and the tagger's view of them.

use super::grammar::Grammar;
use super::labels::{Label, Shape};
use super::lexicon::{CONTENT, Entry, VERBAL, class};
use super::marks::Marks;
use super::normalise::{HAMZA, Spelling, bit_at, half_spaces, key};
use super::reading::{MAX_WORD, Reading};
use super::version2;
use crate::analysis::{Affix, Person};
use crate::tokenise::is_arabic_letter;
use morphcut_corpus::{Role, Upos};

/// A reading that costs this much more than the best is not considered.
const BEAM: f32 = 12.0;
const ADJECTIVE_STARTS: [&str; 11] = [
    "بی", "نا", "با", "پر", "کم", "هم", "غیر", "خوش", "بد", "ضد", "نیمه",
];
const ADJECTIVE_ENDS: [&str; 9] = [
    "انه", "مند", "ناک", "وار", "گین", "گون", "آسا", "زاده", "پور",
];
/// Names the treebank whose conventions the analyser follows.
pub(super) const MAIN: &str = "main";
const CELLS: usize = 17;
pub(super) const WIDTH: usize = CELLS + 2;

/// The columns: 0 the word; 1 its stem; 2 to 4 its last letters; 5 its first two; 6 its likeliest
/// class; 7 to 9 its plain reading by treebanks, by lists and by raw text; 10 to 12 its readings
/// with an indefinite, with a copula and as a verb; 13 that verb; 14 the company that it keeps;
/// 15 its Arabic pattern; 16 the halves of a compound; 17 the treebank; 18 whether the line addresses several people.
pub(super) const TEMPLATES: &str = "\
U0:%x[0,0]
U1:%x[0,1]
U2:%x[0,2]
U3:%x[0,3]
U4:%x[0,4]
U5:%x[0,5]
U6:%x[0,6]
U7:%x[0,7]
U8:%x[0,8]
U9:%x[0,9]
Ua:%x[0,10]
Ub:%x[0,11]
Uc:%x[0,12]
Ud:%x[0,13]
Ue:%x[0,14]
Uf:%x[0,7]/%x[0,8]
Ug:%x[-1,0]
Uh:%x[1,0]
Ui:%x[-1,6]
Uj:%x[1,6]
Uk:%x[-2,6]
Ul:%x[2,6]
Um:%x[-1,6]/%x[0,6]
Un:%x[0,6]/%x[1,6]
Uo:%x[0,0]/%x[1,6]
Up:%x[-1,6]/%x[0,0]
Uq:%x[1,13]
Ur:%x[0,17]/%x[0,6]
Us:%x[0,17]/%x[0,1]
Ut:%x[0,18]/%x[0,12]
Uu:%x[-1,2]/%x[0,2]
Uv:%x[0,6]/%x[1,0]
Uw:%x[0,17]
Ux:%x[0,15]
Uy:%x[0,16]
Uz:%x[-1,6]/%x[0,6]/%x[1,6]
UA:%x[-1,8]
UB:%x[1,8]
UC:%x[-1,0]/%x[0,6]
UD:%x[0,10]/%x[-1,6]
UE:%x[0,10]/%x[1,6]
UF:%x[0,11]/%x[1,6]
UG:%x[0,12]/%x[1,6]
B
";

pub(super) struct Profile {
    /// The cheapest reading of each [`Shape`].
    readings: [Option<Reading>; 5],
    /// The whole word, if that is its reading as a name but not its cheapest plain one.
    as_name: Option<Reading>,
    /// The parts of speech that the word or its stem is known to have.
    known: u32,
    cells: [Box<str>; CELLS],
    /// Whether it surely addresses several people.
    pub addresses: bool,
    is_only_verb: bool,
    /// Whether its vowel marks show an adverb.
    is_adverb: bool,
    /// Whether its vowel marks rule out the verb that its letters spell.
    is_never_verb: bool,
    /// Like هدیهای, which has lost its half-space but is no plural of هدی, or انتهایی, whose
    /// ها belongs to its stem.
    is_only_indefinite: bool,
}

impl Profile {
    /// Describes a normalised word, which may have its vowel marks.
    pub fn new(grammar: &Grammar, vocalised: &str) -> Self {
        let (word, marks) = Marks::read(vocalised);
        let word = word.as_str();
        let mut all = grammar.readings(word);
        let had_verb = all.iter().any(Reading::is_verb);
        all.retain(|reading| marks.allow(reading));
        let mut readings = Shape::ALL.map(|shape| {
            let reading = all.iter().find(|reading| Shape::of(reading) == shape);
            reading
                .filter(|r| shape == Shape::Plain || r.cost < all[0].cost + BEAM)
                .cloned()
        });
        let key = key(word);
        let cells = View {
            grammar,
            key: &key,
            readings: &readings,
            best: &all[0],
        }
        .cells();
        let known = |key: &str| grammar.lexicon.get(key).parts_of_speech();
        let stems = readings
            .iter()
            .flatten()
            .filter(|reading| !reading.is_verb());
        let known = stems.fold(known(&key), |bits, reading| {
            bits | known(&reading.stem) & !VERBAL
        });
        let plain = readings[Shape::Plain as usize].as_ref();
        let has_doubtful_cut = plain.is_some_and(|plain| is_doubtful_in_name(grammar, word, plain));
        let mut as_name = has_doubtful_cut.then(|| super::nominals::whole(&grammar.lexicon, &key));
        for reading in readings.iter_mut().flatten().chain(&mut as_name) {
            respell(grammar, word, reading);
        }
        let indefinite = readings[Shape::Indefinite as usize].as_ref();
        let is_listed = |key: &str| grammar.lexicon.get(key).is_listed();
        let ends_like_plural = grammar.spelling == Spelling::AsTyped
            && indefinite
                .is_some_and(|reading| reading.stem.ends_with("ها") && is_listed(&reading.stem))
            && !is_listed(&key);
        let is_sure = readings[Shape::Verb as usize].is_none();
        Self {
            addresses: key == "شما" || is_sure && all[0].has(Affix::Ending(Person::SecondPlural)),
            is_only_verb: all[0].is_verb()
                && all[0].parts.len() > 1
                && all
                    .iter()
                    .all(|other| other.is_verb() || other.cost > all[0].cost + 7.0),
            is_only_indefinite: ends_like_plural
                || Shape::of(&all[0]) == Shape::Indefinite
                    && key.ends_with("های")
                    && all.iter().all(|other| {
                        Shape::of(other) != Shape::Plain || other.cost > all[0].cost + 2.0
                    }),
            cells: cells.map(String::into_boxed_str),
            readings,
            as_name,
            known,
            is_adverb: marks.show_adverb(),
            is_never_verb: had_verb && !all.iter().any(Reading::is_verb),
        }
    }

    pub fn key(&self) -> &str {
        &self.cells[0]
    }

    /// Whether the word can have `label`.
    pub fn allows(&self, label: Label) -> bool {
        let has = |shape: Shape| self.readings[shape as usize].is_some();
        let is_known = self.known & label.pos.bit() != 0;
        match label.shape {
            _ if self.is_adverb => label.pos == Upos::Adverb && label.shape == Shape::Plain,
            _ if self.is_never_verb && label.pos.is_verbal() => false,
            // است is a verb with no affixes to read.
            Shape::Verb => has(Shape::Verb) || is_known && !has(Shape::SecondPlural),
            shape if !self.key().starts_with(is_arabic_letter) => {
                let is_mark = matches!(label.pos, Upos::Punctuation | Upos::Symbol);
                shape == Shape::Plain && is_mark != self.key().contains(char::is_alphanumeric)
            }
            // No sentence makes a noun of نمی‌توانم.
            _ if self.is_only_verb => false,
            Shape::Plain if self.is_only_indefinite => false,
            shape => {
                let is_open = label.pos.bit() & (CONTENT | VERBAL | Upos::Adverb.bit()) != 0;
                has(shape) && (is_open || is_known)
            }
        }
    }

    /// Its cheapest reading of a shape.
    pub fn reading_of(&self, shape: Shape) -> Option<&Reading> {
        self.readings[shape as usize].as_ref()
    }

    /// The reading that goes with `label`.
    pub fn reading(&self, label: Label) -> &Reading {
        if let Some(whole) = self
            .as_name
            .as_ref()
            .filter(|_| label.pos == Upos::Name && label.shape == Shape::Plain)
        {
            return whole;
        }
        let [shaped, plain] =
            [label.shape, Shape::Plain].map(|s| self.readings[s as usize].as_ref());
        shaped.or(plain).expect("the whole word is a plain reading")
    }
}

/// Whether a reading's suffixes may only be the last letters of a foreign name, as in هافنهایم.
fn is_doubtful_in_name(grammar: &Grammar, word: &str, reading: &Reading) -> bool {
    let Some(last) = reading.parts.last() else {
        return false;
    };
    let stem = grammar.lexicon.get(&reading.stem);
    let is_set_off = half_spaces(word) & bit_at(reading.bound_stem.len()) != 0;
    let is_pronoun = matches!(last.affix, Affix::Clitic(_) | Affix::Object);
    grammar.spelling == Spelling::AsTyped
        && !is_set_off
        && !word.ends_with(HAMZA)
        && stem.parts_of_speech() & Upos::Name.bit() == 0
        && (is_pronoun || !grammar.lexicon.exists(&reading.stem))
}

/// Gives a reading of `word`, which was found by its key, the spelling in which it is written out.
fn respell(grammar: &Grammar, word: &str, reading: &mut Reading) {
    let is_as_typed = grammar.spelling == Spelling::AsTyped;
    let typed = if is_as_typed { half_spaces(word) } else { 0 };
    let mut offset = reading.prefix_length() + reading.bound_stem.len();
    match grammar.spelling {
        _ if reading.is_verb() => {}
        Spelling::Version2 => version2::spell_stem(grammar, word, reading),
        Spelling::AsTyped => grammar.spell_stem(word, reading),
    }
    let mut before = reading.bound_stem.as_str();
    for part in &mut reading.parts {
        if part.affix == Affix::Ezafe && before.ends_with('ه') {
            part.written = HAMZA;
        }
        part.half_space = grammar.spelling.sets_off(before, part.affix, part.form);
        // The spoken میاد is written solid.
        part.half_space &= !(is_as_typed && part.affix == Affix::Imperfective && before == "ا");
        if part.affix.role() == Role::Suffix {
            // These are right with a half-space too, as in هدف‌شان and بیش‌تر.
            let may_stand_off = ["مان", "تان", "شان", "ست", "تر", "ترین"].contains(&part.form);
            part.half_space |= may_stand_off && typed & bit_at(offset) != 0;
            offset += part.form.len();
            before = part.written;
        }
    }
}

/// The tagger's cells for some words, from the treebank named `origin`.
pub(super) fn cells<'a>(words: &[&'a Profile], origin: &'a str) -> Vec<&'a str> {
    let addresses = words.iter().any(|word| word.addresses);
    let mut cells = Vec::with_capacity(words.len() * WIDTH);
    for word in words {
        cells.extend(word.cells.iter().map(|cell| &**cell));
        cells.extend([origin, if addresses { "you" } else { "-" }]);
    }
    cells
}

/// Describes a word to the tagger.
struct View<'a> {
    grammar: &'a Grammar,
    key: &'a str,
    readings: &'a [Option<Reading>; 5],
    best: &'a Reading,
}

impl View<'_> {
    fn cells(&self) -> [String; CELLS] {
        let [plain, indefinite, copula, verb, second] =
            self.readings.each_ref().map(Option::as_ref);
        let plain = plain.unwrap_or(self.best);
        let stem = self.entry(&plain.stem);
        let whole = self.entry(self.key);
        let suffix = plain.parts.first().map_or("", |part| family(part.affix));
        let with_stem = |reading: Option<&Reading>| {
            reading.map_or("-".to_owned(), |reading| {
                format!(
                    "{}/{:x}",
                    self.gap(reading),
                    self.class(&self.entry(&reading.stem))
                )
            })
        };
        let as_verb = |reading: Option<&Reading>| {
            reading.map_or("-".to_owned(), |reading| {
                let is_perfect = reading.stem.ends_with('ه');
                format!(
                    "{}/{}/{is_perfect}",
                    self.gap(reading),
                    reading.parts.len().min(1)
                )
            })
        };
        let letters = || self.key.char_indices().map(|(start, _)| start);
        let last = |count: usize| {
            if self.key.starts_with(is_arabic_letter) {
                self.key[letters().nth_back(count - 1).unwrap_or(0)..].to_owned()
            } else {
                script(self.key).to_owned()
            }
        };
        [
            self.key.to_owned(),
            plain.stem.clone(),
            last(1),
            last(2),
            last(3),
            self.key[..letters().nth(2).unwrap_or(self.key.len())].to_owned(),
            self.summary(),
            format!(
                "{:x}/{:x}/{suffix}",
                stem.usual,
                stem.tagged | whole.tagged & VERBAL
            ),
            format!(
                "{:x}/{suffix}",
                stem.listed & !class::USER
                    | u32::from(self.grammar.lexicon.classes(&plain.stem)) << 28
            ),
            format!(
                "{}/{suffix}/{}",
                self.gap(plain),
                self.paradigm(&plain.stem)
            ),
            with_stem(indefinite),
            with_stem(copula),
            format!("{}/{}", as_verb(verb), as_verb(second)),
            verb.or(second)
                .map_or("-".to_owned(), |reading| reading.verb.clone()),
            format!(
                "{}/{}",
                share(whole.after_function, whole.seen),
                share(whole.before_verb, whole.seen)
            ),
            pattern(&plain.stem),
            self.halves(&plain.stem),
        ]
    }

    fn entry(&self, key: &str) -> Entry {
        self.grammar.lexicon.get(key)
    }

    /// The parts of speech that are likeliest for a stem.
    fn class(&self, entry: &Entry) -> u32 {
        match entry.usual & !VERBAL {
            0 => entry.parts_of_speech() & !VERBAL | entry.listed & class::INFINITIVE,
            usual => usual,
        }
    }

    fn summary(&self) -> String {
        let last = self.best.parts.last().map_or("", |part| family(part.affix));
        match self.class(&self.entry(&self.best.stem)) {
            _ if !self.key.starts_with(is_arabic_letter) => script(self.key).to_owned(),
            _ if self.entry(self.key).usual == Upos::Auxiliary.bit() => "aux".to_owned(),
            _ if self.best.is_verb() => format!("verb/{}", self.key.ends_with('ه')),
            class => format!(
                "{class:x}/{last}/{}",
                last.is_empty() && self.key.ends_with('ی')
            ),
        }
    }

    /// How much more `reading` costs than the best, in a few steps.
    fn gap(&self, reading: &Reading) -> usize {
        let gap = reading.cost - self.best.cost;
        [0.0, 2.0, 5.0, 8.0]
            .iter()
            .filter(|&&step| gap > step)
            .count()
    }

    /// The classes of the two known halves of a stem, as in خوش‌بو or نمازخوان.
    fn halves(&self, stem: &str) -> String {
        let seams = stem.char_indices().take(MAX_WORD).skip(2);
        let mut halves = seams
            .map(|(seam, _)| stem.split_at(seam))
            .filter(|(_, end)| end.len() >= 4);
        let described = halves.find_map(|(start, end)| {
            let first = match self.class(&self.entry(start)) {
                _ if ADJECTIVE_STARTS.contains(&start) => start.to_owned(),
                0 => return None,
                _ if start.len() < 6 => return None,
                class => format!("{:x}", class & CONTENT),
            };
            let verbs = &self.grammar.verbs;
            let second = match self.class(&self.entry(end)) {
                _ if ADJECTIVE_ENDS.contains(&end) => return Some(end.to_owned()),
                _ if verbs.has_stem("", end) => format!("verb/{}", end.ends_with('ه')),
                _ if end
                    .strip_suffix('ی')
                    .is_some_and(|end| verbs.has_stem("", end)) =>
                {
                    "action".to_owned()
                }
                0 => return None,
                class => format!("{:x}", class & CONTENT),
            };
            Some(format!("{first}/{second}"))
        });
        described.unwrap_or_else(|| "-".to_owned())
    }

    /// Which telling suffixes raw text has on `stem`.
    fn paradigm(&self, stem: &str) -> String {
        let has = |suffixes: &[&str]| {
            suffixes
                .iter()
                .any(|s| self.entry(&[stem, s].concat()).seen > 0)
        };
        let found = [
            has(&["ها", "های", "ش"]),
            has(&["تر", "ترین"]),
            self.entry(stem).is_stem(),
        ];
        found
            .iter()
            .map(|&found| if found { 'y' } else { 'n' })
            .collect()
    }
}

/// An affix without its person.
pub(super) fn family(affix: Affix) -> &'static str {
    affix.tag().split('_').next().unwrap_or_default()
}

/// A stem's weak letters, which tell an Arabic verbal noun from a participle.
pub(super) fn pattern(stem: &str) -> String {
    let weak = |c| if "اتمویه".contains(c) { c } else { '-' };
    stem.chars().take(7).map(weak).collect()
}

/// `part` as a share of `whole`, in a few steps.
pub(super) fn share(part: u32, whole: u32) -> &'static str {
    match u64::from(part) * 10 / u64::from(whole.max(1)) {
        _ if whole < 2 => "?",
        0 => "0",
        1..=2 => "1",
        3..=5 => "2",
        _ => "3",
    }
}

fn script(word: &str) -> &'static str {
    match word {
        "." | "!" | "؟" | "?" | "؛" => "stop",
        _ if word.starts_with(char::is_numeric) => "digit",
        _ if word.starts_with(char::is_alphabetic) => "foreign",
        _ => "mark",
    }
}
