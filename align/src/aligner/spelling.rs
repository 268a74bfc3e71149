//! What the aligner keeps of a token's letters: three keys and a set of letter pairs.

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

/// A token is known as a whole word, by a long prefix, and by a short one.
pub const LEVELS: usize = 3;
const PREFIX_LETTERS: [usize; LEVELS - 1] = [5, 3];
/// More letters would fill the set of pairs, and make all long tokens alike.
const COMPARED_LETTERS: usize = 24;
/// Unrelated words reach this Dice coefficient by chance.
const CHANCE_OVERLAP: f32 = 0.3;

/// On which sides capital letters differ from small ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Casing {
    /// Case is ignored on both sides.
    #[default]
    Folded = 0,
    /// Case counts in the source, as Buckwalter's transliteration needs.
    KeptInSource = 1,
    /// Case counts on both sides.
    Kept = 2,
}

impl Casing {
    pub(super) fn spell(self, side: usize, token: &str) -> Spelling {
        match self {
            Self::KeptInSource if side == 1 && token.contains(char::is_uppercase) => {
                Spelling::of(&token.to_lowercase(), true)
            }
            _ => Spelling::of(token, self != Self::Folded),
        }
    }
}

/// A token as hashes. Model files hold the keys, so changing them needs a new format version.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub keys: [u64; LEVELS],
    pub pairs: LetterPairs,
}

impl Spelling {
    pub fn of(token: &str, keep_case: bool) -> Self {
        let mut speller = Speller::default();
        for letter in token.chars() {
            if matches!(letter, ' '..='@' | 'a'..='z' | 'ا'..='ي') {
                // These have no parts and no case, and Unicode's tables are slow.
                speller.push_part(letter, false);
            } else if keep_case {
                speller.push(letter);
            } else {
                // Greek has two lower-case forms of one capital.
                let unified = |lower| if lower == 'ς' { 'σ' } else { lower };
                let lower = letter.to_lowercase().map(unified);
                lower.for_each(|lower| speller.push(lower));
            }
        }
        speller.pairs.insert(speller.previous, ' ');
        Self {
            // The word `the` and the prefix `the` must differ.
            keys: std::array::from_fn(|level| mix(speller.keys[level], level as u32)),
            pairs: speller.pairs,
        }
    }
}

#[derive(Default)]
struct Speller {
    keys: [u64; LEVELS],
    pairs: LetterPairs,
    previous: char,
    letters: usize,
}

impl Speller {
    /// Accents and vowel marks tell words apart, but count for nothing in prefixes and pairs.
    fn push(&mut self, letter: char) {
        decompose_canonical(letter, |part| {
            self.push_part(part, canonical_combining_class(part) != 0)
        });
    }

    #[inline(always)]
    fn push_part(&mut self, part: char, is_mark: bool) {
        self.keys[0] = mix(self.keys[0], part.into());
        if is_mark || self.letters == COMPARED_LETTERS {
            return;
        }
        for (key, length) in self.keys[1..].iter_mut().zip(PREFIX_LETTERS) {
            if self.letters < length {
                *key = mix(*key, part.into());
            }
        }
        self.pairs.insert(self.previous, part);
        self.previous = part;
        self.letters += 1;
    }
}

/// A word's neighbouring letters, its two ends included, hashed into 128 bits.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct LetterPairs([u64; 2]);

impl LetterPairs {
    fn insert(&mut self, first: char, second: char) {
        let bit = mix(mix(0, first.into()), second.into()) >> 57;
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }

    #[inline(always)]
    fn count(self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    /// How alike two spellings are, from 0 for unrelated ones to 1 for the same.
    #[inline(always)]
    pub fn likeness(self, other: Self) -> f32 {
        let shared = Self([self.0[0] & other.0[0], self.0[1] & other.0[1]]).count();
        if shared < 2 {
            return 0.0;
        }
        let dice = (2 * shared) as f32 / (self.count() + other.count()) as f32;
        let excess = (dice - CHANCE_OVERLAP).max(0.0) / (1.0 - CHANCE_OVERLAP);
        excess * excess
    }
}

fn mix(hash: u64, value: u32) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let spread = (hash ^ u64::from(value))
        .wrapping_add(ODD)
        .wrapping_mul(ODD);
    (spread ^ (spread >> 32)).wrapping_mul(ODD)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shared_keys(first: &str, second: &str) -> [bool; LEVELS] {
        let [first, second] = [first, second].map(|token| Spelling::of(token, false).keys);
        std::array::from_fn(|level| first[level] == second[level])
    }

    #[test]
    fn words_share_the_keys_of_the_prefixes_they_share() {
        assert_eq!(shared_keys("ΟΔΟΣ", "οδος"), [true; 3]);
        assert_eq!(shared_keys("é", "e\u{301}"), [true; 3]);
        assert_eq!(shared_keys("window", "windows"), [false, true, true]);
        assert_eq!(shared_keys("كَتَبَ", "كتب"), [false, true, true]);
        assert_eq!(shared_keys("window", "winter"), [false, false, true]);
        assert_eq!(shared_keys("window", "widow"), [false; 3]);
    }

    #[test]
    fn cognates_lie_between_copies_and_strangers() {
        let pairs = |token| Spelling::of(token, false).pairs;
        let likeness = |other| pairs("president").likeness(pairs(other));
        assert_eq!(likeness("Président"), 1.0);
        assert!((0.3..0.9).contains(&likeness("presidente")));
        assert_eq!(likeness("window"), 0.0);
    }
}
