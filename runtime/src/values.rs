//! Texts and numbers in a compact binary form, for what one step hands to the next through scratch.
//!
//! The texts stand end to end, so that they are checked as UTF-8 in one sweep. The numbers, and the
//! texts' lengths among them, take seven bits to a byte (LEB128).

use std::io;

/// Scratch is soon read again, so speed counts for more than size. zstd's fast levels are negative.
pub(crate) const SCRATCH_LEVEL: i32 = -5;

/// A sequence of texts and numbers, which is read back in the order written.
#[derive(Clone, Default)]
pub struct Values {
    text: String,
    numbers: Vec<u8>,
}

impl Values {
    /// Adds a number.
    #[inline]
    pub fn push_number(&mut self, number: usize) {
        // Nearly all numbers are short lengths, which LEB128 writes as they are.
        if number < 0x80 {
            return self.numbers.push(number as u8);
        }
        let numbers = std::mem::take(&mut self.numbers);
        self.numbers = postcard::to_extend(&number, numbers).expect("a vector takes any bytes");
    }

    /// Adds a text, which may hold any character.
    #[inline]
    pub fn push_text(&mut self, text: &str) {
        self.push_number(text.len());
        self.text.push_str(text);
    }

    /// Adds all of `other`.
    pub fn append(&mut self, other: &Self) {
        self.text.push_str(&other.text);
        self.numbers.extend(&other.numbers);
    }

    /// Adds the values that a reader passed on its way from `start` to `end`.
    pub fn append_between(&mut self, start: ValueReader<'_>, end: ValueReader<'_>) {
        self.text
            .push_str(&start.text[..start.text.len() - end.text.len()]);
        (self.numbers).extend(&start.numbers[..start.numbers.len() - end.numbers.len()]);
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.text.len() + self.numbers.len()
    }

    /// Starts reading.
    pub fn reader(&self) -> ValueReader<'_> {
        ValueReader {
            text: &self.text,
            numbers: &self.numbers,
        }
    }

    /// Compresses the values for storing.
    pub fn compressed(&self) -> Vec<u8> {
        let length = (self.text.len() as u64).to_le_bytes();
        let whole = [self.text.as_bytes(), &self.numbers, &length].concat();
        zstd::bulk::compress(&whole, SCRATCH_LEVEL).expect("compressing in memory cannot fail")
    }

    /// Reads what [`Self::compressed`] gave.
    pub fn decompressed(stored: &[u8]) -> io::Result<Self> {
        let damaged = || io::Error::from(io::ErrorKind::InvalidData);
        let size = zstd::zstd_safe::get_frame_content_size(stored).map_err(|_| damaged())?;
        let whole = zstd::bulk::decompress(stored, size.ok_or_else(damaged)? as usize)?;
        let (whole, length) = whole.split_last_chunk().ok_or_else(damaged)?;
        let parts = whole.split_at_checked(u64::from_le_bytes(*length) as usize);
        let (text, numbers) = parts.ok_or_else(damaged)?;
        let text = simdutf8::basic::from_utf8(text).map_err(|_| damaged())?;
        Ok(Self {
            text: text.to_owned(),
            numbers: numbers.to_vec(),
        })
    }
}

/// What is left to read of some [`Values`].
#[derive(Clone, Copy)]
pub struct ValueReader<'a> {
    text: &'a str,
    numbers: &'a [u8],
}

impl<'a> ValueReader<'a> {
    /// Whether all has been read.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// The next value, which is a number.
    #[inline]
    pub fn number(&mut self) -> usize {
        if let Some((&small @ ..0x80, rest)) = self.numbers.split_first() {
            self.numbers = rest;
            return small.into();
        }
        let (number, rest) = postcard::take_from_bytes(self.numbers).unwrap_or((0, &[]));
        self.numbers = rest;
        number
    }

    /// The next value, which is a text.
    #[inline]
    pub fn text(&mut self) -> &'a str {
        let length = self.number();
        let (text, rest) = self.text.split_at(length);
        self.text = rest;
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_and_numbers_come_back_in_order() {
        let items = [(0, ""), (127, "a b\n"), (128, "كتاب"), (usize::MAX, "|||")];
        let mut values = Values::default();
        for (number, text) in items {
            values.push_number(number);
            values.push_text(text);
        }
        let values = Values::decompressed(&values.compressed()).unwrap();
        let mut reader = values.reader();
        assert_eq!(items.map(|_| (reader.number(), reader.text())), items);
        assert!(reader.is_empty());
    }
}
