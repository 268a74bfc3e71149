//! The kinds of compressed file: knowing them by their first bytes, reading and writing them.

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::{XzOptions, XzReader, XzWriter};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

/// The largest zstd window to accept: that of `zstd --long=31`, or less on 32-bit systems.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };
/// Each batch of lines is compressed separately, so a larger xz dictionary would be wasted.
const XZ_PRESET: u32 = 1;

/// Binary formats that users may give by mistake: the offset and bytes of each one's signature, its
/// name, and the remedy.
const FOREIGN: [(usize, &[u8], &str, &str); 9] = [
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"PK\x03\x04", "a zip archive or an Office file", UNZIP),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (0, b"\x04\x22\x4d\x18", "an LZ4 file", UNPACK),
    (0, b"PAR1\x15", "a Parquet file", EXPORT),
    (0, b"ARROW1\0", "an Arrow file", EXPORT),
    (0, b"\xd0\xcf\x11\xe0", "an Office file", SAVE_AS_TEXT),
];
const UNZIP: &str = "unpack it, or save the sheet as CSV";
const SAVE_AS_TEXT: &str = "save it as CSV or as plain text";
const UNPACK: &str = "unpack it, and give the files inside";
const EXPORT: &str =
    "write it as JSON Lines, as `to_json` does in pandas and in Hugging Face datasets";

/// This many bytes from the start of a file hold any of the signatures.
pub(crate) const SIGNATURE_BYTES: usize = 265;

/// Names the format of a file that cannot be read as text, and gives the remedy.
pub(crate) fn foreign(start: &[u8]) -> Option<(&'static str, &'static str)> {
    let has = |offset: usize, mark| start.get(offset..).unwrap_or_default().starts_with(mark);
    let found = FOREIGN.iter().find(|kind| has(kind.0, kind.1));
    let twice = Compression::of_start(start).map(|_| ("compressed twice", "unpack it once"));
    found.map(|kind| (kind.2, kind.3)).or(twice)
}

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub fn of_start(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // `pzstd` starts with a skippable frame.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            // A block follows, or the end of an empty stream.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&") || rest.starts_with(b"\x17rE8") =>
            {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    pub fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "gz" => Some(Self::Gzip),
            "zst" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub fn decoder(self, input: impl Read + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
        let input = BufReader::with_capacity(1 << 16, input);
        Ok(match self {
            Self::Gzip => Box::new(Members::new(input, GzDecoder::new, GzDecoder::into_inner)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?;
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
            Self::Xz => Box::new(XzReader::new(input, true)),
            Self::Bzip2 => Box::new(Members::new(input, BzDecoder::new, BzDecoder::into_inner)),
        })
    }

    /// Compresses `bytes` as a whole stream. All four formats allow streams to be concatenated.
    pub fn write_piece(self, bytes: &[u8], mut out: impl Write) -> io::Result<()> {
        let mut piece = Vec::new();
        match self {
            Self::Gzip => {
                let mut encoder = flate2::write::GzEncoder::new(&mut piece, Default::default());
                encoder.write_all(bytes)?;
                encoder.finish()?;
            }
            Self::Zstd => {
                let mut encoder = zstd::Encoder::new(&mut piece, 0)?;
                encoder.include_checksum(true)?;
                encoder.write_all(bytes)?;
                encoder.finish()?;
            }
            Self::Xz => {
                let mut encoder = XzWriter::new(&mut piece, XzOptions::with_preset(XZ_PRESET))?;
                encoder.write_all(bytes)?;
                encoder.finish()?;
            }
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(&mut piece, Default::default());
                encoder.write_all(bytes)?;
                encoder.finish()?;
            }
        }
        out.write_all(&piece)
    }
}

/// The members of a gzip or bzip2 file. Tapes and some stores pad them with zeros, which the
/// programs of those names pass over.
struct Members<R, Decoder> {
    member: Option<Decoder>,
    open: fn(R) -> Decoder,
    close: fn(Decoder) -> R,
}

impl<R, Decoder> Members<R, Decoder> {
    fn new(input: R, open: fn(R) -> Decoder, close: fn(Decoder) -> R) -> Self {
        let member = Some(open(input));
        Self {
            member,
            open,
            close,
        }
    }
}

impl<R: BufRead, Decoder: Read> Read for Members<R, Decoder> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut rest) = self.member.take().map(self.close) else {
                break;
            };
            let is_zero = |byte: &&u8| **byte == 0;
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(is_zero).count() {
                rest.consume(zeros);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.member = has_more.then(|| (self.open)(rest));
        }
        Ok(0)
    }
}
