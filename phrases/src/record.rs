//! A phrase pair as the bytes that are sorted.
//!
//! ```text
//! first phrase   second phrase   links   [count   total]   the ends of the first three
//! ```
//!
//! The links are a `u16` for each source word, with a bit for each target word. The total is the
//! count of the second phrase. Both numbers are in LEB128, and a record without them stands for one
//! occurrence.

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
        if let Some(counts) = counts {
            *out = postcard::to_extend(&counts, std::mem::take(out))
                .expect("a vector takes any bytes");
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

    /// How often the pair occurs, and how often its second phrase does.
    pub fn counts(self) -> [u64; 2] {
        match &self.0[self.end(2)..self.0.len() - PARTS] {
            [] => [1, 0],
            bytes => postcard::from_bytes(bytes).expect("`write` wrote two numbers"),
        }
    }
}
