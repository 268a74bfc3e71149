//! Feature keys: hashes of a feature's text that are built without building the text.
//!
//! Model files store these keys, so nothing here can change without a new format version.

const BASE: u64 = 0x9fb2_1c65_1e98_df25;
const DROPPED_BITS: u32 = 24;
/// The bits of a key that are in its [short](FeatureKey::short) form.
pub(crate) const SHORT_MASK: u64 = u64::MAX << (DROPPED_BITS + 1) | 1;

/// A polynomial hash, so that the hash of two texts joined follows from their own hashes.
///
/// That keeps CRF++'s rule that a feature is its whole expanded line, at two
/// multiplications a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextHash {
    value: u64,
    /// `BASE` to the power of the text's length.
    shift: u64,
}

impl TextHash {
    pub(crate) const EMPTY: Self = Self { value: 0, shift: 1 };

    /// The hash of a text.
    #[inline]
    pub fn of(text: &str) -> Self {
        text.bytes().fold(Self::EMPTY, |hash, byte| {
            hash.then(Self {
                value: u64::from(byte),
                shift: BASE,
            })
        })
    }

    /// The hash of the text that some letters spell.
    #[inline]
    pub fn of_letters(letters: impl Iterator<Item = char>) -> Self {
        letters.fold(Self::EMPTY, |hash, letter| {
            hash.then(Self::of(letter.encode_utf8(&mut [0; 4])))
        })
    }

    /// The hash of this text followed by `next`.
    #[inline]
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            value: self.value.wrapping_mul(next.shift).wrapping_add(next.value),
            shift: self.shift.wrapping_mul(next.shift),
        }
    }

    #[inline]
    pub(crate) fn key(self, order: Order) -> FeatureKey {
        // Tables go by the top bits, which the last bytes of the text have not reached yet.
        let mixed = (self.value ^ (self.value >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        FeatureKey((mixed ^ (mixed >> 32)) & !1 | order as u64)
    }
}

/// What a feature's weights belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// A `U` template: one weight a label.
    Node = 0,
    /// A `B` template: one weight a pair of labels.
    Edge = 1,
}

/// A feature's identity: 63 bits of hash, and its [`Order`].
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable,
)]
#[repr(transparent)]
pub struct FeatureKey(pub(crate) u64);

impl FeatureKey {
    /// The key of a feature's whole text, such as `U01:the/window`.
    pub fn of(name: &str) -> Self {
        let order = if name.starts_with('B') {
            Order::Edge
        } else {
            Order::Node
        };
        TextHash::of(name).key(order)
    }

    /// What its weights belong to.
    pub fn order(self) -> Order {
        if self.0 & 1 == 0 {
            Order::Node
        } else {
            Order::Edge
        }
    }

    /// The 40 bits that a packed table keeps: its highest 39, and its order.
    pub fn short(self) -> u64 {
        self.0 >> (DROPPED_BITS + 1) << 1 | self.0 & 1
    }

    /// The key that has these 40 bits and no other.
    pub fn from_short(short: u64) -> Option<Self> {
        let key = Self(short << DROPPED_BITS & SHORT_MASK | short & 1);
        (key.short() == short).then_some(key)
    }

    /// Its place among `count` buckets. Keys in order have their buckets in order.
    #[inline]
    pub fn bucket(self, count: usize) -> usize {
        ((u128::from(self.0) * count as u128) >> 64) as usize
    }
}
