//! A phrase pair as the bytes that are sorted.
//!
//! ```text
//! first phrase   second phrase   links   [count   total]   the ends of the first three
//! ```
//!
//! The links are a `u16` for each source word, with a bit for each target word. The total is the
//! count of the second phrase. Both numbers take seven bits a byte, and a record without them
//! stands for one occurrence.

const PARTS: usize = 3;

#[derive(Clone, Copy)]
pub struct Record<'a>(pub &'a [u8]);

impl<'a> Record<'a> {
    /// Replaces the contents of `out`.
    pub fn write(parts: [&[u8]; PARTS], counts: Option<[u64; 2]>, out: &mut Vec<u8>) {
        out.clear();
        let ends = parts.map(|part| {
            out.extend_from_slice(part);
            out.len() as u8
        });
        for mut number in counts.into_iter().flatten() {
            while number >= 0x80 {
                out.push(number as u8 | 0x80);
                number >>= 7;
            }
            out.push(number as u8);
        }
        out.extend(ends);
    }

    fn end(self, part: usize) -> usize {
        usize::from(self.0[self.0.len() - PARTS + part])
    }

    pub fn first(self) -> &'a [u8] {
        &self.0[..self.end(0)]
    }

    pub fn second(self) -> &'a [u8] {
        &self.0[self.end(0)..self.end(1)]
    }

    pub fn phrases(self) -> &'a [u8] {
        &self.0[..self.end(1)]
    }

    pub fn links(self) -> &'a [u8] {
        &self.0[self.end(1)..self.end(2)]
    }

    /// The count and the total.
    pub fn counts(self) -> [u64; 2] {
        let bytes = &self.0[self.end(2)..self.0.len() - PARTS];
        let mut numbers = bytes.split_inclusive(|&byte| byte < 0x80).map(|number| {
            let digits = number.iter().rev();
            digits.fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f))
        });
        [numbers.next().unwrap_or(1), numbers.next().unwrap_or(0)]
    }
}
