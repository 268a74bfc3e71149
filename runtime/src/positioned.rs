//! Reading a shared file at an offset, from any thread.

use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, Read};

/// A reader with a position of its own, so that many can share one file.
pub struct Positioned<F> {
    file: F,
    offset: u64,
}

impl<F> Positioned<F> {
    /// A reader that starts at `offset`.
    pub fn new(file: F, offset: u64) -> Self {
        Self { file, offset }
    }
}

impl<F: Borrow<File>> Read for Positioned<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let file = self.file.borrow();
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(file, buffer, self.offset)?;
        #[cfg(windows)]
        let count = std::os::windows::fs::FileExt::seek_read(file, buffer, self.offset)?;
        self.offset += count as u64;
        Ok(count)
    }
}
