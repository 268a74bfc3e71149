//! Joining Persian morphemes into words again.
//!
//! A scheme's token does not say how its affix was spelt, so the commonest known word wins.

use super::grammar::Grammar;
use super::lexicon::class;
use super::nominals::{SUFFIXES, before_arabic_plural};
use super::normalise::{HALF_SPACE, HAMZA, Spelling, key};
use super::reading::MAX_WORD;
use super::verbs::{ENDINGS, PREVERBS, SPOKEN_ENDINGS};
use crate::Language;
use crate::analysis::Affix;
use crate::schemes::Scheme;
use crate::tokenise::is_arabic_letter;
use morphcut_corpus::{NO_POS, Role, Sentence, Upos};
use std::cmp::Ordering;

/// One affix to put back.
struct Loose<'a> {
    /// What it may mean: `*Ashj` is an ending, a clitic or a copula.
    meanings: Vec<Affix>,
    /// Its spelling, where the text gives one.
    form: Option<&'a str>,
}

/// A stem with the affixes around it.
#[derive(Default)]
struct Group<'a> {
    prefixes: Vec<Loose<'a>>,
    stem: &'a str,
    /// Whether the stem is a verb's, where the text says.
    is_verb: Option<bool>,
    suffixes: Vec<Loose<'a>>,
}

enum Piece<'a> {
    Stem(&'a str, Option<bool>),
    Affix(Role, Loose<'a>),
}

impl Grammar {
    /// Appends the words for a line of a scheme's tokens: by default, any built-in scheme's.
    /// An affix with no stem on its side is dropped.
    pub fn join_tokens(&self, line: &str, scheme: Option<&Scheme>, out: &mut String) {
        let scheme = scheme.unwrap_or(Scheme::union());
        let pieces = line.split_whitespace().map(|token| piece(scheme, token));
        self.join_pieces(pieces, out);
    }

    /// Appends the words of a sentence that has this analyser's tags, or no tags.
    pub fn join(&self, sentence: &Sentence, out: &mut String) {
        if sentence.morphemes().all(|morpheme| morpheme.pos == NO_POS) {
            let words = sentence.word_ranges().map(|word| {
                word.map(|index| sentence.morpheme(index).form)
                    .collect::<Vec<_>>()
            });
            return self.join_pieces(words.flat_map(|forms| untagged(&forms)), out);
        }
        let pieces = sentence
            .morphemes()
            .map(|morpheme| match Affix::from_tag(morpheme.pos) {
                Some(affix) => {
                    let form =
                        Some(morpheme.form).filter(|form| form.starts_with(is_arabic_letter));
                    Piece::Affix(
                        affix.role(),
                        Loose {
                            meanings: vec![affix],
                            form,
                        },
                    )
                }
                None => Piece::Stem(
                    morpheme.form,
                    Upos::from_name(morpheme.pos).map(Upos::is_verbal),
                ),
            });
        self.join_pieces(pieces, out);
    }

    fn join_pieces<'a>(&self, pieces: impl Iterator<Item = Piece<'a>>, out: &mut String) {
        let mut pieces = pieces.peekable();
        let mut group = Group::default();
        let mut separator = "";
        // Where the last word starts, if it is the auxiliary of the future.
        let mut future = None;
        while let Some(piece) = pieces.next() {
            match piece {
                Piece::Affix(Role::Prefix, loose) => group.prefixes.push(loose),
                Piece::Affix(..) => {}
                Piece::Stem(stem, is_verb) => {
                    (group.stem, group.is_verb) = (stem, is_verb);
                    let is_suffix =
                        |piece: &Piece<'_>| matches!(piece, Piece::Affix(Role::Suffix, _));
                    while let Some(Piece::Affix(_, loose)) = pieces.next_if(is_suffix) {
                        group.suffixes.push(loose);
                    }
                    out.push_str(std::mem::replace(&mut separator, " "));
                    let start = out.len();
                    let is_future = self.spelling == Spelling::AsTyped && group.is_future();
                    std::mem::take(&mut group).write(self, future.unwrap_or(start), out);
                    future = is_future.then_some(start);
                }
            }
        }
    }
}

/// A word's pieces by their spelling alone. Only verbs have prefixes, and those are few.
fn untagged<'a>(forms: &[&'a str]) -> Vec<Piece<'a>> {
    let prefix = |form: &str| match form {
        "می" => Some(Affix::Imperfective),
        "ب" | "بی" => Some(Affix::Subjunctive),
        "ن" | "نی" | "م" => Some(Affix::Negation),
        _ => None,
    };
    let leading = forms[..forms.len() - 1].iter();
    let stem = leading.take_while(|form| prefix(form).is_some()).count();
    let piece = |(index, &form): (usize, &&'a str)| {
        let (role, meanings) = match index.cmp(&stem) {
            Ordering::Less => (Role::Prefix, prefix(form).into_iter().collect()),
            Ordering::Equal => return Piece::Stem(form, None),
            Ordering::Greater => {
                let endings = ENDINGS.iter().filter(|row| form == row.1 || form == row.2);
                let endings = endings.map(|row| Affix::Ending(row.0));
                (Role::Suffix, endings.chain(suffixes_spelt(form)).collect())
            }
        };
        Piece::Affix(
            role,
            Loose {
                meanings,
                form: Some(form),
            },
        )
    };
    forms.iter().enumerate().map(piece).collect()
}

fn suffixes_spelt(form: &str) -> impl Iterator<Item = Affix> {
    let suffixes = SUFFIXES.iter().filter(move |suffix| suffix.form == form);
    suffixes.map(|suffix| suffix.affix)
}

fn piece<'a>(scheme: &Scheme, token: &'a str) -> Piece<'a> {
    let meanings: Vec<Affix> = scheme.meanings(Language::Persian, token).collect();
    if let Some(affix) = meanings.first() {
        return Piece::Affix(
            affix.role(),
            Loose {
                meanings,
                form: None,
            },
        );
    }
    // An affix that its scheme gave no token goes by its spelling.
    let spelt = |marker: char| {
        token
            .strip_prefix(marker)
            .filter(|form| form.starts_with(is_arabic_letter))
    };
    let (role, meanings) = match (spelt('+'), spelt('*')) {
        (Some("می"), _) => (Role::Prefix, vec![Affix::Imperfective]),
        (Some(_), _) => (Role::Prefix, vec![Affix::Negation]),
        (_, Some(form)) => (Role::Suffix, suffixes_spelt(form).collect()),
        _ => return Piece::Stem(token, None),
    };
    Piece::Affix(
        role,
        Loose {
            meanings,
            form: Some(&token[1..]),
        },
    )
}

impl Group<'_> {
    /// Whether it is a form of خواه with no prefix but a negation.
    fn is_future(&self) -> bool {
        let negates = |prefix: &Loose<'_>| prefix.meanings == [Affix::Negation];
        self.stem == "خواه" && self.prefixes.iter().all(negates) && self.suffixes.len() == 1
    }

    /// Appends the word. The first part of a compound verb goes in at `first_at`, which is ahead of
    /// any auxiliary: تلاش خواهیم کرد.
    fn write(mut self, grammar: &Grammar, first_at: usize, out: &mut String) {
        let compound = self.stem.split_once('_');
        let compound = compound.filter(|(first, _)| first.starts_with(is_arabic_letter));
        if let Some((first, _)) = compound {
            // The verb's object most often came from its first part, as in دوستش دارم.
            let is_object = |suffix: &mut Loose<'_>| {
                let is_pronoun = |affix: &Affix| matches!(affix, Affix::Clitic(_));
                grammar.spelling == Spelling::AsTyped
                    && !suffix.meanings.is_empty()
                    && suffix.meanings.iter().all(is_pronoun)
            };
            let first = match self.suffixes.pop_if(is_object) {
                Some(object) => with_suffix(grammar, first, &object, Some(false)),
                None => first.to_owned(),
            };
            out.insert_str(first_at, &(first + " "));
        }
        let stem = compound.map_or(self.stem, |(_, verb)| verb);
        // Of the plural suffixes, only ها has a written ezafe.
        if let [.., plural, ezafe] = &mut self.suffixes[..]
            && plural.meanings == [Affix::Plural]
            && ezafe.meanings == [Affix::Ezafe]
            && grammar.spelling == Spelling::AsTyped
        {
            plural.form.get_or_insert("ها");
        }
        let mut word = stem.to_owned();
        // No word has more affixes than these, and more would take quadratic time.
        for prefix in self.prefixes.iter().rev().take(2) {
            word = with_prefix(grammar, &word, prefix);
        }
        let is_verb = self
            .is_verb
            .or((compound.is_some() || !self.prefixes.is_empty()).then_some(true));
        for (index, suffix) in self.suffixes.iter().take(4).enumerate() {
            let takes_ending = if index == 0 { is_verb } else { Some(false) };
            word = with_suffix(grammar, &word, suffix, takes_ending);
        }
        out.push_str(&word);
    }
}

fn with_prefix(grammar: &Grammar, word: &str, prefix: &Loose<'_>) -> String {
    let (preverb, verb) = word.split_at(preverb_length(grammar, word));
    let letter = match (prefix.meanings[0], prefix.form) {
        // The spoken میاد is written solid.
        (Affix::Imperfective, _) if verb == "آ" && grammar.spelling == Spelling::AsTyped => {
            return format!("{preverb}میا");
        }
        (Affix::Imperfective, _) => return format!("{preverb}می{HALF_SPACE}{verb}"),
        (_, Some(form)) => &form[..form.ceil_char_boundary(1)],
        (Affix::Subjunctive, None) => "ب",
        (_, None) => "ن",
    };
    let fused = if let Some(rest) = verb.strip_prefix("هست").filter(|_| letter == "ن") {
        format!("یست{rest}")
    } else if let Some(rest) = verb.strip_prefix('آ') {
        format!("یا{rest}")
    } else if let Some(rest) = verb.strip_prefix('ا').filter(|rest| !rest.starts_with('ی')) {
        format!("ی{rest}")
    } else {
        verb.to_owned()
    };
    [preverb, letter, &fused].concat()
}

/// The length of the preverb of a verb, or of a verb's stem.
fn preverb_length(grammar: &Grammar, word: &str) -> usize {
    let key = key(word);
    if grammar.verbs.has_stem("", &key) || key.len() > MAX_WORD {
        return 0;
    }
    let starts = |preverb: &&str| {
        word.strip_prefix(preverb).is_some_and(|rest| {
            rest.starts_with("می\u{200c}") || grammar.verbs.has_stem(preverb, rest)
        })
    };
    let read = || {
        grammar
            .readings(word)
            .iter()
            .find(|r| r.is_verb())
            .map_or("", |r| r.preverb)
    };
    let preverb = PREVERBS.into_iter().find(starts).unwrap_or_else(read);
    if word.starts_with(preverb) {
        preverb.len()
    } else {
        0
    }
}

/// The best spelling of `word` with a suffix, which may be known to be a verb's ending or not.
fn with_suffix(
    grammar: &Grammar,
    word: &str,
    suffix: &Loose<'_>,
    takes_ending: Option<bool>,
) -> String {
    let verb = &word[preverb_length(grammar, word)..];
    let bare = verb.trim_start_matches('ن').strip_prefix("می\u{200c}");
    let is_as_typed = grammar.spelling == Spelling::AsTyped;
    let reads_as = |word: &str, affix| grammar.readings(word).iter().any(|r| r.has(affix));
    let mut spellings = Vec::new();
    for &affix in &suffix.meanings {
        let Affix::Ending(person) = affix else {
            continue;
        };
        let Some(&(_, finite, perfect)) = ENDINGS.iter().find(|row| row.0 == person) else {
            continue;
        };
        let is_participle =
            word.ends_with("ته") || word.ends_with("ده") && !is_present(grammar, word);
        let form = suffix
            .form
            .unwrap_or(if is_participle && !perfect.is_empty() {
                perfect
            } else {
                finite
            });
        let mut joined = attach(grammar, word, affix, form);
        // A spoken stem takes a spoken ending: می‌ش with د would be the past.
        let spoken = SPOKEN_ENDINGS.iter().find(|row| row.0 == person);
        if let Some((_, spoken)) = spoken.filter(|_| is_as_typed && suffix.form.is_none()) {
            let spoken = attach(grammar, word, affix, spoken);
            if !reads_as(&joined, affix) && reads_as(&spoken, affix) {
                joined = spoken;
            }
        }
        let is_verb = || bare.is_some() || reads_as(&joined, affix);
        if takes_ending.unwrap_or_else(is_verb) || suffix.meanings.len() == 1 {
            spellings.push(joined);
        }
    }
    if spellings.is_empty() || takes_ending.is_none() {
        // Beside سازیم, the common word سازمان is no spelling of ساز with a suffix.
        let has_rival = is_as_typed && !spellings.is_empty();
        let is_suffixed = |spelling: &String| {
            let best = &grammar.readings(spelling)[0];
            !best.is_verb() && !best.parts.is_empty()
        };
        let nominal = nominal_spellings(grammar, word, suffix).into_iter();
        spellings.extend(nominal.filter(|spelling| !has_rival || is_suffixed(spelling)));
    }
    // Of equals, the first.
    let seen = |spelling: &String| grammar.lexicon.get(&key(spelling)).seen;
    let best = spellings.into_iter().rev().max_by_key(seen);
    best.unwrap_or_else(|| [word, suffix.form.unwrap_or_default()].concat())
}

/// Whether a verb that ends in ده has the present stem of دادن, not a participle.
fn is_present(grammar: &Grammar, word: &str) -> bool {
    let readings = grammar.readings(&format!("{word}د"));
    readings
        .iter()
        .any(|reading| reading.is_verb() && reading.stem == "ده")
}

fn nominal_spellings(grammar: &Grammar, word: &str, suffix: &Loose<'_>) -> Vec<String> {
    let stem = key(word);
    let is_animate = grammar.lexicon.get(&stem).listed & class::ANIMATE != 0;
    let mut spellings = Vec::new();
    // A clitic is likelier than the copula with the same token, except on an adjective.
    let kinds = grammar.lexicon.get(&stem).parts_of_speech();
    let mut meanings = suffix.meanings.clone();
    if grammar.spelling == Spelling::Version2 || kinds != Upos::Adjective.bit() {
        meanings.reverse();
    }
    for affix in meanings {
        let is_spelt = |spelt: &str| {
            suffix
                .form
                .is_none_or(|form| form == spelt || spelt == HAMZA)
        };
        for variant in SUFFIXES
            .iter()
            .filter(|variant| variant.affix == affix && is_spelt(variant.form))
        {
            for bound in variant
                .swallows()
                .iter()
                .filter_map(|lost| word.strip_suffix(lost))
            {
                let is_as_typed = grammar.spelling == Spelling::AsTyped;
                if is_as_typed
                    && affix == Affix::Ezafe
                    && variant.form == "ی"
                    && word.ends_with('ه')
                {
                    continue;
                }
                let is_arabic_plural = affix == Affix::Plural && variant.form == "ات";
                if is_arabic_plural && is_as_typed && bound != before_arabic_plural(word) {
                    continue;
                }
                let spelling = attach(grammar, bound, affix, variant.form);
                // The word may be known, but as another word: میزان is no plural of میز.
                let reads_back = || {
                    let readings = grammar.readings(&spelling);
                    let best = readings.iter().find(|reading| !reading.is_verb());
                    best.is_some_and(|best| best.has(affix))
                };
                if variant.follows(bound)
                    && (spellings.is_empty() || suffix.form.is_some() || reads_back())
                {
                    let leads = is_animate
                        && affix == Affix::Plural
                        && variant.form.ends_with("ان")
                        && bound.len() < word.len();
                    spellings.insert(if leads { 0 } else { spellings.len() }, spelling);
                }
            }
        }
        if !spellings.is_empty() {
            break;
        }
    }
    spellings
}

fn attach(grammar: &Grammar, word: &str, affix: Affix, form: &str) -> String {
    let half_space = if grammar.spelling.sets_off(word, affix, form) {
        "\u{200c}"
    } else {
        ""
    };
    [word, half_space, form].concat()
}
