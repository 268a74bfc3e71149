//! The rules that bind a word to the next: in names, Latin runs, numbers and negations.

use super::lists::Kind;
use super::vocabulary::{Known, Vocabulary};
use super::word::{Line, Script, Word};
use morphcut_corpus::Upos;
use morphcut_corpus::clause::Bond;

/// Marks that a tokeniser may cut out of a date, a score, a path or a name such as COVID-19.
const CONNECTORS: [&str; 10] = ["-", "–", "/", ":", ".", "٫", "&", "+", "_", "="];

/// The bond between each token and the one before. `walls` says which tokens are walls.
pub fn bonds(line: Line<'_>, walls: &[bool], vocabulary: &Vocabulary) -> Vec<Bond> {
    let words = line.words();
    let mut binder = Binder {
        words: &words,
        vocabulary,
        bonds: vec![Bond::Free; line.units.len()],
    };
    for index in 0..words.len() {
        binder.negation(index);
        binder.name(index);
        binder.fixed_phrase(index);
        binder.latin_run(index);
        binder.number(index);
    }
    let mut bonds = binder.bonds;
    for wall in (0..bonds.len()).filter(|&token| walls[token]) {
        let end = bonds.len().min(wall + 2);
        bonds[wall..end].fill(Bond::Wall);
    }
    bonds
}

struct Binder<'a> {
    words: &'a [Word<'a>],
    vocabulary: &'a Vocabulary,
    bonds: Vec<Bond>,
}

impl<'a> Binder<'a> {
    /// The word after word `index`, unless a comma or the like clings to that one.
    fn next(&self, index: usize) -> Option<&'a Word<'a>> {
        let word = self.words.get(index)?;
        self.words.get(index + 1).filter(|_| !word.ends_in_pause)
    }

    /// Binds all the tokens from the stem of `first` to that of `last`. A block takes in the
    /// endings of its last word too.
    fn bind(&mut self, first: &Word<'_>, last: &Word<'_>, bond: Bond) {
        let end = if bond == Bond::Joined {
            last.last_token
        } else {
            last.token
        };
        for gap in &mut self.bonds[first.token + 1..=end] {
            *gap = bond.max(*gap);
        }
    }

    fn negation(&mut self, index: usize) {
        let word = &self.words[index];
        let first = word.token.min(word.negation);
        let last = word.token.max(word.negation);
        self.bonds[first + 1..=last].fill(Bond::Joined);
        let Some(next) = self.next(index) else { return };
        // ما is also Persian for "we".
        let may_negate = word.is(Kind::Negation) && word.tag != Upos::Pronoun;
        let negates = word.is(Kind::VerbNegation) && next.script == Script::OtherLetters
            || may_negate && next.tag.is_verbal();
        if negates && !next.has_and {
            self.bind(word, next, Bond::Joined);
        }
    }

    /// Whether a word is a name, or an unknown word that looks like one.
    fn is_name(&self, word: &Word<'_>) -> bool {
        let is_bare = !word.is_inflected() && !is_number(word);
        match self.vocabulary.look_up(word) {
            _ if word.script == Script::Latin && self.vocabulary.latin_is_foreign => false,
            _ if word.tag == Upos::Name || word.is(Kind::NameParticle) => is_bare,
            Known::Name | Known::FirstName => is_bare && is_open_class(word),
            Known::Unknown => is_bare && matches!(word.tag, Upos::Noun | Upos::Other),
            Known::Ordinary => false,
        }
    }

    fn name(&mut self, index: usize) {
        let word = &self.words[index];
        let Some(next) = self.next(index).filter(|next| is_open_class(next)) else {
            return;
        };
        let is_bare_noun = word.tag.is_nominal() && !word.is_inflected() && is_open_class(word);
        let links_names = word.is(Kind::NameParticle) && !word.is_inflected()
            || is_bare_noun && next.stem == "بن" && !next.is_inflected();
        if links_names && !next.has_proclitic() {
            return self.bind(word, next, Bond::Joined);
        }
        if !self.is_name(word) {
            // A Persian first name is often a common noun too: جان is "John" and "soul".
            let is_persian = !self.vocabulary.has_article && self.vocabulary.latin_is_foreign;
            let is_new_name = self.vocabulary.look_up(next) == Known::Unknown && self.is_name(next);
            if is_persian && is_bare_noun && is_new_name {
                self.bind(word, next, Bond::Joined);
            }
            return;
        }
        let known = self.vocabulary.look_up(word);
        let has_article = self.vocabulary.has_article;
        // An analyser may cut or tag a surname in any way, so any unknown word continues a name.
        let is_unknown = self.vocabulary.look_up(next) == Known::Unknown;
        let may_be_surname = is_unknown && (has_article || !next.tag.is_verbal());
        if may_be_surname || self.is_name(next) && !next.has_proclitic() {
            // In "told Tom Mary" the two are subject and object, and the verb must go between.
            let follows_verb = index > 0 && self.words[index - 1].tag.is_verbal();
            let may_be_subject = has_article && follows_verb && known == Known::Name;
            let may_be_object = !is_unknown || next.has_ending || next.has_article;
            let may_part = may_be_subject && may_be_object;
            return self.bind(
                word,
                next,
                if may_part {
                    Bond::Ordered
                } else {
                    Bond::Joined
                },
            );
        }
        // A surname may be spelt as an ordinary word. A name has no "of" phrase after it, nor in
        // Arabic a bare adjective, so keeping the two in order costs no real move.
        let is_sure = matches!(known, Known::Name | Known::FirstName) || word.tag == Upos::Name;
        let stays_behind = match next.tag {
            _ if next.has_proclitic() || next.has_ending => false,
            _ if !has_article => {
                is_sure && next.tag.is_nominal() && next.script == Script::OtherLetters
            }
            Upos::Adjective => is_sure && !next.has_article,
            _ => is_sure || !next.has_article,
        };
        if stays_behind {
            self.bind(word, next, Bond::Ordered);
            // The only ending that it can have is one that may be part of a surname.
            self.bind(next, next, Bond::Joined);
        }
    }

    /// Binds the names that have an ordinary word in them: Mr Smith, North Korea, the United
    /// States, and "the day of Sunday".
    fn fixed_phrase(&mut self, index: usize) {
        let word = &self.words[index];
        let Some(next) = self.next(index).filter(|next| !next.has_proclitic()) else {
            return;
        };
        // Without its article, an Arabic title means "the king of".
        let is_definite = |word: &Word<'_>| word.has_article || !self.vocabulary.has_article;
        let is_title = word.is(Kind::Title) && is_definite(word);
        let is_foreign = next.script == Script::Latin && self.vocabulary.latin_is_foreign;
        let is_united = matches!(next.stem, "متحد" | "متحده") && is_definite(next);
        if is_title && (self.is_name(next) || is_foreign)
            || next.is(Kind::Compass) && is_definite(next) && self.is_name(word)
            || is_united && word.tag.is_nominal()
            || next.is(Kind::Weekday) && matches!(word.stem, "يوم" | "روز")
        {
            self.bind(word, next, Bond::Joined);
        }
    }

    fn latin_run(&mut self, index: usize) {
        let word = &self.words[index];
        let Some(next) = self.next(index) else { return };
        let latin_is_foreign = self.vocabulary.latin_is_foreign;
        let is_latin = |word: &Word<'_>| word.script == Script::Latin && latin_is_foreign;
        let fits = |word: &Word<'_>| is_latin(word) || word.script == Script::Digits;
        // A slash opens a path, or a closing tag that was cut into its marks.
        let opens_path = word.stem == "/" && is_latin(next);
        if fits(word) && fits(next) && !next.has_proclitic() || opens_path {
            self.bind(word, next, Bond::Joined);
        } else if CONNECTORS.contains(&next.stem)
            && let Some(last) = self.next(index + 1)
        {
            let is_hyphenated_name =
                next.stem == "-" && self.is_name(word) && last.script == Script::Digits;
            if fits(word) && fits(last) || is_hyphenated_name {
                self.bind(word, last, Bond::Joined);
            }
        }
    }

    /// Binds the whole number that starts at word `start`, with its unit.
    fn number(&mut self, start: usize) {
        let first = &self.words[start];
        let before = start
            .checked_sub(1)
            .filter(|&before| self.next(before).is_some());
        let before = before.map(|before| &self.words[before]);
        let is_bound = self.bonds[first.token] == Bond::Joined;
        // A later word of a spelt number was bound with the first.
        let follows_number = before.is_some_and(|before| is_number(before) || before.stem == "و");
        if !is_number(first) || is_bound && follows_number && first.script != Script::Digits {
            return;
        }
        let end = self.end_of_number(start);
        let last = &self.words[end];
        self.bind(first, last, Bond::Joined);
        let is_cardinal = end > start || !first.is(Kind::Ordinal);
        let label = before.filter(|before| {
            let is_numbered = before.is(Kind::Numbered) && is_cardinal;
            (is_numbered || before.is(Kind::Ranked)) && !first.has_proclitic()
        });
        if let Some(label) = label {
            self.bind(label, first, Bond::Joined);
        }
        let unit = self.end_of_unit(end);
        if unit > end && (is_cardinal || !first.has_article) {
            self.bind(last, &self.words[unit], Bond::Joined);
        } else if is_cardinal && label.is_none() && !is_bound {
            self.counted_noun(end);
        }
    }

    /// The last word of the number that starts at `start`, as in "three hundred and five".
    fn end_of_number(&self, start: usize) -> usize {
        let mut end = start;
        while let Some(next) = self.next(end) {
            let last = &self.words[end];
            // Digits are joined as a Latin run is, and "and" between them parts two numbers.
            let is_word = |word: &Word<'_>| is_number(word) && word.script != Script::Digits;
            let goes_on = is_word(next)
                && !next.has_preposition
                && (!next.is(Kind::Ordinal) || next.has_and && !last.is(Kind::Ordinal));
            let after_next = self.next(end + 1);
            let is_sum = next.stem == "و" && is_word(last) && after_next.is_some_and(is_word);
            let is_range = next.is(Kind::Range)
                && after_next.is_some_and(|other| is_number(other) && other.script == last.script);
            if goes_on {
                end += 1;
            } else if is_sum || is_range {
                end += 2;
            } else {
                break;
            }
        }
        end
    }

    /// The last word of the unit after the number that ends at `end`, or else `end` itself.
    fn end_of_unit(&self, mut end: usize) -> usize {
        let is_next = |index, kind| {
            self.next(index)
                .is_some_and(|word| word.is(kind) && !word.has_proclitic())
        };
        if is_next(end, Kind::Unit) {
            end += 1 + usize::from(is_next(end + 1, Kind::Qualifier));
        }
        // The "in" of "per cent" is a word in في المائة, and a prefix in بالمائة.
        let is_prefixed_rate =
            |word: &Word<'_>| word.is(Kind::Rate) && word.has_preposition && word.has_article;
        if is_next(end, Kind::Per) && is_next(end + 1, Kind::Rate) {
            end + 2
        } else {
            end + usize::from(self.next(end).is_some_and(is_prefixed_rate))
        }
    }

    /// Binds a number to the noun that it counts. English puts the noun's modifiers between the
    /// two, as in "three new books", so a noun that may have any only keeps its side.
    fn counted_noun(&mut self, number: usize) {
        let Some(noun) = self.next(number) else {
            return;
        };
        if noun.tag != Upos::Noun || noun.has_proclitic() || noun.has_article {
            return;
        }
        let is_modified = self.next(number + 1).is_some_and(|word| {
            (word.tag == Upos::Adjective || word.tag.is_nominal()) && !word.has_proclitic()
        });
        let bond = if is_modified {
            Bond::Ordered
        } else {
            Bond::Joined
        };
        self.bind(&self.words[number], noun, bond);
    }
}

fn is_number(word: &Word<'_>) -> bool {
    let is_listed = word.is(Kind::Cardinal) || word.is(Kind::Ordinal);
    word.script == Script::Digits || word.tag == Upos::Numeral || is_listed && !word.tag.is_verbal()
}

fn is_open_class(word: &Word<'_>) -> bool {
    use Upos::*;
    let is_word = word.script != Script::Marks && !word.is(Kind::Function);
    is_word && matches!(word.tag, Noun | Name | Adjective | Verb | Other)
}
