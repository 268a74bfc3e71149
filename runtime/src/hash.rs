//! FNV-1a (Fowler, Noll and Vo), the hash that model files store. Its results must never change.

const PRIME: u64 = 0x100_0000_01b3;

/// A 64-bit hash that is taken piece by piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fnv(pub u64);

impl Fnv {
    /// The hash of nothing.
    pub const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    /// The hash of a text.
    #[inline]
    pub fn of(text: &str) -> Self {
        Self::EMPTY.then(text)
    }

    /// The hash of what came before, followed by `text`.
    #[inline]
    pub fn then(self, text: &str) -> Self {
        self.then_units(text.bytes())
    }

    /// Continues the hash with numbers, which may be wider than a byte.
    #[inline]
    pub fn then_units(self, units: impl IntoIterator<Item = impl Into<u64>>) -> Self {
        Self(fold(self.0, PRIME, units))
    }

    /// The hash folded to 32 bits. In a set of a million words, at most one absent word in 5,000
    /// then seems to be present.
    #[inline]
    pub fn short(self) -> u32 {
        (self.0 ^ (self.0 >> 32)) as u32
    }
}

/// The 32-bit FNV-1a of a text.
pub fn fnv32(text: &str) -> u32 {
    // The low half of a product depends on the low halves alone.
    fold(0x811c_9dc5, 0x0100_0193, text.bytes()) as u32
}

#[inline]
fn fold(start: u64, prime: u64, units: impl IntoIterator<Item = impl Into<u64>>) -> u64 {
    let units = units.into_iter();
    units.fold(start, |hash, unit| (hash ^ unit.into()).wrapping_mul(prime))
}

/// Spreads the bits of a number, by a shift and Fibonacci hashing.
#[inline]
pub fn scramble(value: u64) -> u64 {
    (value ^ (value >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_widths_give_the_published_test_vectors() {
        assert_eq!(Fnv::of("foo").then("bar").0, 0x8594_4171_f739_67e8);
        assert_eq!(fnv32("foobar"), 0xbf9c_f968);
    }
}
