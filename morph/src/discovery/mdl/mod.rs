//! The `mdl` and `rewarded` methods: split each word in two, recursively, while that shortens the
//! description (Creutz and Lagus, 2002).
//!
//! The cost is the bits to spell each morph once, plus the bits to code the corpus with them:
//! `N·log N − Σ n·log n`, for morphs with `n` of all `N` uses.
//!
//! `rewarded` adds four refinements:
//!
//! - The reward takes `(freq(L)·(len(L) − 1) + C·freq(R)·(len(R) − 1)) / words` bits off a split
//!   into L and R. That is a share of the corpus set against whole bits, so it seldom moves a cut.
//! - The frequency limit splits only a chunk that occurs fewer than T times. In running text it
//!   keeps whole the frequent words, which carry many of Arabic's clitics.
//! - The letter penalty charges for cutting off one last letter, and double for one first letter.
//! - The side lists let a left part draw only on morphs seen at the start of or inside a word, and
//!   a right part only on those seen inside or at the end.

use super::letters::{Letter, Word};
use super::settings::Mdl;
use super::spelling::shares;
use super::split::{Morph, Split};
use super::words::WordList;
use morphcut_corpus::Role;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::ops::Range;

const MAX_PASSES: usize = 20;
/// The cost has settled once a pass changes it by less than this share.
const SETTLED: f64 = 2e-4;
/// A morph beside the stem with fewer uses is another stem.
const LEAST_AFFIX_USES: u64 = 5;

/// A chunk's uses as a whole word, and at the start, the inside and the end of one.
#[derive(Clone, Copy, Default)]
struct Uses {
    whole: u64,
    start: u64,
    inner: u64,
    end: u64,
}

impl Uses {
    fn of_piece(word: Word<'_>, piece: &Range<usize>, count: u64) -> Self {
        let place = (piece.start == 0, piece.end == word.len());
        let at = |wanted| if place == wanted { count } else { 0 };
        Self {
            whole: at((true, true)),
            start: at((true, false)),
            inner: at((false, false)),
            end: at((false, true)),
        }
    }

    fn total(self) -> u64 {
        self.whole + self.start + self.inner + self.end
    }

    /// The uses that the left and the right part get when the chunk is cut.
    fn parts(self) -> [Self; 2] {
        let start = self.whole + self.start;
        let end = self.whole + self.end;
        let left = Self {
            start,
            inner: self.total() - start,
            ..Self::default()
        };
        let right = Self {
            end,
            inner: self.total() - end,
            ..Self::default()
        };
        [left, right]
    }

    fn combine(self, other: Self, operation: fn(u64, u64) -> u64) -> Self {
        Self {
            whole: operation(self.whole, other.whole),
            start: operation(self.start, other.start),
            inner: operation(self.inner, other.inner),
            end: operation(self.end, other.end),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Chunk {
    uses: Uses,
    /// The letters in its left part, or 0 if it is a morph.
    cut: u8,
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
    Both,
}

/// The tree of splits.
struct Chunks<'a> {
    settings: &'a Mdl,
    chunks: FxHashMap<&'a [Letter], Chunk>,
    letter_bits: Vec<f64>,
    end_bits: f64,
    morph_uses: u64,
    corpus_words: u64,
    /// The morphs under a candidate: each with its uses so far, and how often it occurs there.
    leaves: Vec<(&'a [Letter], u64, u64)>,
}

/// The split of each word.
pub(super) fn learn(words: &WordList, settings: &Mdl, on_pass: &dyn Fn(usize)) -> Vec<Split> {
    let mut chunks = Chunks::new(words, settings);
    let mut cost = chunks.cost();
    for pass in 1..=MAX_PASSES {
        on_pass(pass);
        for word in words.iter() {
            word.pieces()
                .for_each(|piece| chunks.resplit(&word.letters[piece]));
        }
        let before = std::mem::replace(&mut cost, chunks.cost());
        if (before - cost).abs() < SETTLED * cost {
            break;
        }
    }
    words.iter().map(|word| chunks.split(word)).collect()
}

impl<'a> Chunks<'a> {
    fn new(words: &'a WordList, settings: &'a Mdl) -> Self {
        // The last symbol ends a morph.
        let mut symbols = vec![0; words.alphabet.len()];
        words.letters.iter().for_each(|&l| symbols[l as usize] += 1);
        symbols.push(words.len() as u64);
        let letter_bits: Vec<f64> = shares(&symbols).iter().map(|p| -p.log2()).collect();
        let mut chunks = Self {
            settings,
            chunks: FxHashMap::default(),
            end_bits: letter_bits[words.alphabet.len()],
            letter_bits,
            morph_uses: 0,
            corpus_words: 0,
            leaves: Vec::new(),
        };
        for (index, word) in words.iter().enumerate() {
            let count = settings.counts.dampen(words.count(index));
            chunks.corpus_words += count;
            for piece in word.pieces() {
                let uses = Uses::of_piece(word, &piece, count);
                chunks.flow(&word.letters[piece], uses, u64::strict_add);
            }
        }
        chunks
    }

    /// Adds or subtracts `uses`, from `letters` down to its morphs.
    fn flow(&mut self, letters: &'a [Letter], uses: Uses, operation: fn(u64, u64) -> u64) {
        let chunk = self.chunks.entry(letters).or_default();
        chunk.uses = chunk.uses.combine(uses, operation);
        let cut = usize::from(chunk.cut);
        if chunk.uses.total() == 0 {
            self.chunks.remove(letters);
        }
        if cut == 0 {
            self.morph_uses = operation(self.morph_uses, uses.total());
        } else {
            let [left, right] = uses.parts();
            self.flow(&letters[..cut], left, operation);
            self.flow(&letters[cut..], right, operation);
        }
    }

    fn resplit(&mut self, letters: &'a [Letter]) {
        let uses = self.chunks[letters].uses;
        self.flow(letters, uses, u64::strict_sub);
        let cut = self.cheapest_cut(letters, uses.total());
        self.chunks.entry(letters).or_default().cut = cut as u8;
        self.flow(letters, uses, u64::strict_add);
        if cut > 0 {
            self.resplit(&letters[..cut]);
            self.resplit(&letters[cut..]);
        }
    }

    /// Where to cut a chunk with `count` uses, which are out of the tree; 0 keeps it whole.
    fn cheapest_cut(&mut self, letters: &'a [Letter], count: u64) -> usize {
        if (self.settings.frequency_limit).is_some_and(|limit| count >= limit) {
            return 0;
        }
        let mut best = (self.added_bits(&[(letters, Side::Both)], count), 0);
        for cut in 1..letters.len() {
            let (left, right) = letters.split_at(cut);
            let bits = self.added_bits(&[(left, Side::Left), (right, Side::Right)], count)
                + self.penalty(left, right)
                - self.reward(left, right);
            if bits < best.0 {
                best = (bits, cut);
            }
        }
        best.1
    }

    /// How much the cost would grow with `count` more uses of each of `parts`.
    fn added_bits(&mut self, parts: &[(&'a [Letter], Side)], count: u64) -> f64 {
        self.leaves.clear();
        for &(letters, side) in parts {
            self.gather(letters, side);
        }
        let mut bits = 0.0;
        let mut added = 0;
        for &(letters, uses, times) in &self.leaves {
            bits -= growth(uses, times * count);
            bits += if uses == 0 { self.spell(letters) } else { 0.0 };
            added += times * count;
        }
        bits + growth(self.morph_uses, added)
    }

    fn gather(&mut self, letters: &'a [Letter], side: Side) {
        let chunk = self.chunks.get(letters).copied().unwrap_or_default();
        if chunk.cut > 0 {
            let (left, right) = letters.split_at(chunk.cut.into());
            self.gather(left, side);
            self.gather(right, side);
        } else if let Some(leaf) = self.leaves.iter_mut().find(|leaf| leaf.0 == letters) {
            leaf.2 += 1;
        } else {
            self.leaves.push((letters, self.listed(chunk, side), 1));
        }
    }

    /// The uses that a part on `side` may draw on.
    fn listed(&self, Chunk { uses, .. }: Chunk, side: Side) -> u64 {
        match side {
            Side::Left if self.settings.side_lists => uses.total() - uses.end,
            Side::Right if self.settings.side_lists => uses.total() - uses.start,
            _ => uses.total(),
        }
    }

    fn reward(&self, left: &[Letter], right: &[Letter]) -> f64 {
        let term = |part: &[Letter], side| {
            let uses = self.chunks.get(part).map_or(0, |&c| self.listed(c, side));
            uses as f64 * (part.len() - 1) as f64
        };
        self.settings.reward.map_or(0.0, |weight| {
            (term(left, Side::Left) + weight * term(right, Side::Right)) / self.corpus_words as f64
        })
    }

    fn penalty(&self, left: &[Letter], right: &[Letter]) -> f64 {
        let lone_letters = 2.0 * f64::from(left.len() == 1) + f64::from(right.len() == 1);
        self.settings.letter_penalty.unwrap_or(0.0) * lone_letters
    }

    fn spell(&self, letters: &[Letter]) -> f64 {
        let bits = letters.iter().map(|&l| self.letter_bits[l as usize]);
        bits.sum::<f64>() + self.end_bits
    }

    fn cost(&self) -> f64 {
        let morphs = self.chunks.iter().filter(|(_, chunk)| chunk.cut == 0);
        let bits = morphs.map(|(morph, chunk)| self.spell(morph) - growth(0, chunk.uses.total()));
        bits.sum::<f64>() + growth(0, self.morph_uses)
    }

    /// The morphs under `word`. Its rarest is a stem, and the frequent ones around are affixes.
    fn split(&self, word: Word<'_>) -> Split {
        let mut pending = word.pieces().collect::<Vec<_>>();
        let mut morphs = Vec::new();
        while let Some(part) = pending.pop() {
            let chunk = self.chunks[&word.letters[part.clone()]];
            match part.start + usize::from(chunk.cut) {
                cut if cut > part.start => pending.extend([part.start..cut, cut..part.end]),
                _ => morphs.push((part, chunk.uses.total())),
            }
        }
        morphs.reverse();
        let rarest = morphs.iter().min_by_key(|m| (m.1, Reverse(m.0.len())));
        let mut split = Split::default();
        let mut affix = Role::Prefix;
        for morph in &morphs {
            let is_stem = Some(morph) == rarest || morph.1 < LEAST_AFFIX_USES;
            affix = if is_stem { Role::Suffix } else { affix };
            let role = if is_stem { Role::Stem } else { affix };
            split.add(Morph::new(morph.0.clone(), role));
        }
        split
    }
}

/// `(n + more)·log(n + more) − n·log n` in bits, without subtracting two large numbers.
fn growth(n: u64, more: u64) -> f64 {
    let n = n as f64;
    let more = more as f64;
    let old = if n > 0.0 { n * (more / n).ln_1p() } else { 0.0 };
    (more * (n + more).max(1.0).ln() + old) / std::f64::consts::LN_2
}

#[cfg(test)]
mod tests;
