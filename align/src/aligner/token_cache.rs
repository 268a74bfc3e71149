//! A thread's memory of the tokens that it has looked up, which never changes a result.

use super::vocabulary::Token;
use morphcut_runtime::hash::scramble;

/// It has this many slots, of a cache line each. A token takes the slot of any other with its hash.
const SLOTS: usize = 1 << 14;
/// A longer token is rare, and is not remembered.
const LONGEST: usize = 23;

#[derive(Default)]
pub struct TokenCache(Vec<Slot>);

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slot {
    /// The token's bytes and their number, and then whose token it is.
    key: [u64; 4],
    token: Token,
}

impl TokenCache {
    /// The token that `look_up` gives for `text`. Each vocabulary must be another `owner`, and none 0.
    #[inline]
    pub fn get(&mut self, owner: u64, text: &str, look_up: impl FnOnce() -> Token) -> Token {
        if text.len() > LONGEST {
            return look_up();
        }
        if self.0.is_empty() {
            self.0.resize(SLOTS, Slot::default());
        }
        let mut key = [0, 0, (text.len() as u64) << 56, owner];
        for (word, bytes) in key.iter_mut().zip(text.as_bytes().chunks(8)) {
            *word |= little_endian(bytes);
        }
        let hash = key.into_iter().fold(0, |hash, word| scramble(hash ^ word));
        let slot = &mut self.0[(hash >> 32) as usize % SLOTS];
        if slot.key != key {
            *slot = Slot {
                key,
                token: look_up(),
            };
        }
        slot.token
    }
}

/// From one to eight bytes as a number, in at most three reads, which may overlap.
#[inline]
fn little_endian(bytes: &[u8]) -> u64 {
    let last = bytes.len() - 1;
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            let [low, high] = [low, high].map(|four| u64::from(u32::from_le_bytes(four)));
            low | high << (8 * (last - 3))
        }
        _ => [0, last / 2, last]
            .into_iter()
            .fold(0, |word, at| word | u64::from(bytes[at]) << (8 * at)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_text_of_the_same_owner_is_recalled() {
        let mut cache = TokenCache::default();
        let mut texts = vec![String::new()];
        for length in 1..=LONGEST + 2 {
            texts.push("\0".repeat(length));
            texts.extend(
                (0..length)
                    .map(|at| format!("{}a{}", "\0".repeat(at), "\0".repeat(length - at - 1))),
            );
        }
        let mut looked_up = 0;
        for _ in 0..2 {
            for (number, text) in (1..).zip(&texts) {
                for owner in [1, 2] {
                    let terms = [number, owner, 0];
                    let found = cache.get(owner.into(), text, || {
                        looked_up += 1;
                        Token {
                            terms,
                            ..Token::default()
                        }
                    });
                    assert_eq!(found.terms, terms);
                }
            }
        }
        assert!(looked_up < 3 * texts.len());
    }
}
