//! One line of a Moses table.
//!
//! ```text
//! s ||| t ||| p(s|t) lex(s|t) p(t|s) lex(t|s) ||| links ||| count(t) count(s) count(s,t)
//! ```

use crate::entries::Entry;
use crate::extract::MAX_PHRASE_WORDS;
use crate::text::LinkedText;
use crate::vocabulary::{Codes, Word};

/// Scores keep six significant digits, so they are scaled until they reach this.
const LEAST_DIGITS: u64 = 100_000;

/// One thread's buffers.
#[derive(Default)]
pub struct LineWriter {
    words: [Vec<Word>; 2],
    links: Vec<[usize; 2]>,
}

impl LineWriter {
    /// Appends an entry whose first phrase is its source.
    pub fn write(
        &mut self,
        entry: &Entry<'_>,
        text: &LinkedText,
        codes: &[Codes; 2],
        out: &mut Vec<u8>,
    ) {
        let record = entry.record;
        for (side, phrase) in [record.first(), record.second()].into_iter().enumerate() {
            self.words[side].clear();
            for word in codes[side].decode(phrase) {
                self.words[side].push(word);
                out.extend_from_slice(text.vocabularies[side].spellings[word as usize].as_bytes());
                out.push(b' ');
            }
            out.extend_from_slice(b"||| ");
        }
        self.read_links(record.links());
        let totals = [record.counts()[1], entry.first_count];
        for (total, weight) in totals.into_iter().zip(self.lexical_weights(text)) {
            for score in [entry.count as f64 / total as f64, weight] {
                push_score(score, out);
                out.push(b' ');
            }
        }
        out.extend_from_slice(b"||| ");
        for &[source, target] in &self.links {
            for (position, after) in [(source, b'-'), (target, b' ')] {
                push_number(position as u64, out);
                out.push(after);
            }
        }
        out.extend_from_slice(b"|||");
        for count in [totals[0], totals[1], entry.count] {
            out.push(b' ');
            push_number(count, out);
        }
        out.push(b'\n');
    }

    fn read_links(&mut self, rows: &[u8]) {
        self.links.clear();
        for (source, &row) in rows.as_chunks().0.iter().enumerate() {
            let mut targets = u16::from_be_bytes(row);
            while targets != 0 {
                self.links.push([source, targets.trailing_zeros() as usize]);
                targets &= targets - 1;
            }
        }
    }

    /// For each side, the product over its words of the mean probability given a linked word.
    fn lexical_weights(&self, text: &LinkedText) -> [f64; 2] {
        let mut sums = [[(0.0, 0u32); MAX_PHRASE_WORDS]; 2];
        for link in &self.links {
            let ends = [0, 1].map(|side| self.words[side][link[side]]);
            for (side, probability) in text.lexicon.probabilities(ends).into_iter().enumerate() {
                let (sum, count) = &mut sums[side][link[side]];
                *sum += probability;
                *count += 1;
            }
        }
        [0, 1].map(|side| {
            let words = self.words[side].iter().zip(&sums[side]);
            let factors = words.map(|(&word, &(sum, count))| match count {
                0 => text.lexicon.null_probability(side, word),
                _ => sum / f64::from(count),
            });
            factors.product()
        })
    }
}

fn push_number(number: u64, out: &mut Vec<u8>) {
    let start = out.len();
    let mut rest = number;
    loop {
        out.push(b'0' + (rest % 10) as u8);
        rest /= 10;
        if rest == 0 {
            return out[start..].reverse();
        }
    }
}

/// Appends a probability as C's `%g` would. The standard formatter has no such form, and takes
/// longer than all the rest of a line.
fn push_score(score: f64, out: &mut Vec<u8>) {
    let mut scaled = score.max(f64::MIN_POSITIVE) * LEAST_DIGITS as f64;
    let mut places = 0;
    while scaled < LEAST_DIGITS as f64 - 0.05 {
        scaled *= 10.0;
        places += 1;
    }
    let mut digits = (scaled + 0.5) as u64;
    while digits.is_multiple_of(10) {
        digits /= 10;
    }
    if (1..=4).contains(&places) {
        out.extend_from_slice(&b"0.000"[..places + 1]);
        return push_number(digits, out);
    }
    let start = out.len();
    push_number(digits, out);
    if digits >= 10 {
        out.insert(start + 1, b'.');
    }
    if places > 0 {
        out.extend_from_slice(if places < 10 { b"e-0" } else { b"e-" });
        push_number(places as u64, out);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn scores_have_six_significant_digits() {
        for (score, expected) in [
            (1.0, "1"),
            (0.9999999, "1"),
            (0.999999, "0.999999"),
            (0.1, "0.1"),
            (2.0 / 3.0, "0.666667"),
            (0.000125, "0.000125"),
            (0.00003, "3e-05"),
            (1.2345678e-40, "1.23457e-40"),
        ] {
            let mut out = Vec::new();
            super::push_score(score, &mut out);
            assert_eq!(String::from_utf8(out).unwrap(), expected);
        }
    }
}
