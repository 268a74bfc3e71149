//! Turning bytes in any supported encoding into UTF-8.

use crate::{Error, Result};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Decoder, DecoderResult, ISO_8859_6, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1256,
};
use std::borrow::Cow;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

/// Text in a code page does not form this many non-ASCII bytes of valid UTF-8 by chance.
const PROOF_OF_UTF8: usize = 17;

/// A text encoding, parsed from a name such as `windows-1256` or `iso-8859-6`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        found.map(Self).ok_or_else(|| {
            Error::options(
                format!("`{name}` is no known encoding"),
                "try windows-1256, iso-8859-6, utf-16le or utf-16be",
            )
        })
    }
}

impl Encoding {
    /// `text` in this encoding.
    #[doc(hidden)]
    pub fn encode(self, text: &str) -> Result<Cow<'_, [u8]>> {
        match self.0.encode(text) {
            (bytes, _, false) => Ok(bytes),
            _ => Err(Error::options(
                format!("{} cannot write all of this text", self.0.name()),
                "leave out the option `encoding`, for UTF-8",
            )),
        }
    }

    fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }
}

type Listener = Box<dyn Fn(&str) + Send + Sync>;

/// The code page that was detected for one file, and the listener that is told of it.
#[derive(Default)]
pub(super) struct Guess {
    page: OnceLock<Option<Encoding>>,
    pub listener: OnceLock<Listener>,
}

// `Source` is `RefUnwindSafe` in the public API, and a panic cannot leave a listener half changed.
impl std::panic::RefUnwindSafe for Guess {}

impl Guess {
    pub fn note(&self, text: &str) {
        self.listener.get().inspect(|listener| listener(text));
    }

    fn page(&self, sample: &[u8]) -> Option<Encoding> {
        let tell = |page: &Encoding| {
            self.note(&format!(
                "not UTF-8, so read as {}; the option `encoding` sets another",
                page.0.name()
            ))
        };
        *self.page.get_or_init(|| detect(sample).inspect(tell))
    }
}

/// Detects an Arabic code page, or the Western one where Windows-1256 would give the same text.
fn detect(sample: &[u8]) -> Option<Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let page = detector.guess(None, Utf8Detection::Deny);
    let read = |page: &'static encoding_rs::Encoding| page.decode_without_bom_handling(sample).0;
    // Text that is mostly valid UTF-8 is damaged, and not in a code page.
    let valid = sample.utf8_chunks().flat_map(|chunk| chunk.valid().bytes());
    let whole = valid.filter(|byte| !byte.is_ascii()).count();
    let is_damaged = 2 * whole > sample.iter().filter(|byte| !byte.is_ascii()).count();
    let is_clear =
        [WINDOWS_1256, ISO_8859_6].contains(&page) && beyond_ascii(sample) == PROOF_OF_UTF8;
    let is_english = page == WINDOWS_1252 && read(page) == read(WINDOWS_1256);
    (!is_damaged && (is_clear || is_english)).then_some(Encoding(page))
}

/// The encoding that an XML file shows by its first bytes, or else declares.
fn declared(start: &[u8]) -> Option<Encoding> {
    match start {
        [b'<', 0, 1..=255, 0, ..] => Some(Encoding(UTF_16LE)),
        [0, b'<', 0, 1..=255, ..] => Some(Encoding(UTF_16BE)),
        _ => {
            let declaration = start
                .strip_prefix(b"<?xml")?
                .split(|&byte| byte == b'>')
                .next()?;
            let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
            let encoding: Encoding = rest.split(['"', '\'']).nth(1)?.parse().ok()?;
            // Editors change a file's encoding and leave its declaration, which is mostly one of these.
            Some(encoding).filter(|encoding| !encoding.is_utf16() && encoding.0 != UTF_8)
        }
    }
}

/// Decodes in two steps. UTF-16 goes first, since it hides where lines end;
/// a code page goes last, and only once UTF-8 has failed.
pub(super) struct TextDecoder {
    fallback: Option<Encoding>,
    guess: Arc<Guess>,
    started: bool,
    utf16: Option<Decoder>,
    in_code_page: bool,
    /// The bytes beyond ASCII that have passed as UTF-8, counted until they are proof of it.
    utf8_bytes: usize,
}

impl TextDecoder {
    pub fn new(fallback: Option<Encoding>, guess: Arc<Guess>) -> Self {
        Self {
            fallback,
            guess,
            started: false,
            utf16: None,
            in_code_page: false,
            utf8_bytes: 0,
        }
    }

    /// Appends a chunk of the file, empty at its end. False means broken UTF-16.
    pub fn append(&mut self, mut chunk: &[u8], out: &mut Vec<u8>) -> bool {
        if !std::mem::replace(&mut self.started, true) {
            let marked = encoding_rs::Encoding::for_bom(chunk);
            let encoding = match marked {
                Some((encoding, _)) => Some(Encoding(encoding)),
                None => {
                    self.fallback = self.fallback.or(declared(chunk));
                    self.fallback.filter(|_| chunk.contains(&0))
                }
            };
            if marked.is_some() {
                self.utf8_bytes = PROOF_OF_UTF8;
            }
            chunk = &chunk[marked.map_or(0, |(_, length)| length)..];
            let utf16 = encoding.filter(|encoding| encoding.is_utf16());
            self.utf16 = utf16.map(|encoding| encoding.0.new_decoder_without_bom_handling());
            if chunk.is_empty() {
                return true;
            }
        }
        let Some(decoder) = &mut self.utf16 else {
            out.extend_from_slice(chunk);
            return true;
        };
        let start = out.len();
        out.resize(start + 2 * chunk.len() + 16, 0);
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(chunk, &mut out[start..], chunk.is_empty());
        out.truncate(start + written);
        result == DecoderResult::InputEmpty
    }

    /// The whole lines up to `end` as text, or the offset of the first bad byte and what is wrong with it.
    pub fn text(
        &mut self,
        pending: &[u8],
        end: usize,
    ) -> std::result::Result<String, (usize, Error)> {
        let bytes = &pending[..end];
        if let Some(offset) = memchr::memchr(0, bytes) {
            let remedy = "if it is UTF-16 with no byte-order mark, give the option `encoding=utf-16le` \
                          or utf-16be; otherwise check that it is a text file";
            return Err((offset, Error::input("the line holds a zero byte", remedy)));
        }
        let mut valid = 0;
        if !self.in_code_page {
            match simdutf8::compat::from_utf8(bytes) {
                Ok(text) => {
                    self.count_as_utf8(bytes);
                    return Ok(text.to_owned());
                }
                Err(error) => valid = error.valid_up_to(),
            }
        }
        // Whole lines of real UTF-8 before the fault mean damage, not a code page.
        self.count_as_utf8(&bytes[..memchr::memrchr(b'\n', &bytes[..valid]).unwrap_or(0)]);
        let mixed = self.utf8_bytes >= PROOF_OF_UTF8;
        let page = (!mixed).then(|| self.fallback.or_else(|| self.guess.page(pending)));
        let Some(page) = page.flatten().filter(|page| !page.is_utf16()) else {
            let remedy = if mixed {
                "the file starts as UTF-8, so it is damaged or mixes encodings; mend this line"
            } else {
                "name its encoding, such as the option `encoding=windows-1256` or the option `encoding=iso-8859-6`"
            };
            return Err((valid, Error::input("the line is not UTF-8", remedy)));
        };
        self.in_code_page = true;
        if let Some(offset) = first_utf8_line(bytes) {
            let cause = format!(
                "the line is UTF-8, but earlier ones were read as {}",
                page.0.name()
            );
            let remedy = "the file is damaged or mixes encodings; save all of it in one";
            return Err((offset, Error::input(cause, remedy)));
        }
        let mut text = String::with_capacity(3 * bytes.len() + 16);
        let mut decoder = page.0.new_decoder_without_bom_handling();
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::InputEmpty, _) => Ok(text),
            (_, read) => {
                let cause = format!("the line is neither UTF-8 nor {}", page.0.name());
                let error = Error::input(cause, "try another value for the option `encoding`");
                Err((read.saturating_sub(1), error))
            }
        }
    }

    fn count_as_utf8(&mut self, bytes: &[u8]) {
        if self.utf8_bytes < PROOF_OF_UTF8 && !bytes.is_ascii() {
            self.utf8_bytes += beyond_ascii(bytes);
        }
    }
}

/// Counts the bytes that are not ASCII, up to [`PROOF_OF_UTF8`].
fn beyond_ascii(bytes: &[u8]) -> usize {
    let high = bytes.iter().filter(|byte| !byte.is_ascii());
    high.take(PROOF_OF_UTF8).count()
}

/// Where the first line starts that is plainly UTF-8, and would be garbled by a code page.
fn first_utf8_line(bytes: &[u8]) -> Option<usize> {
    let mut start = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        if str::from_utf8(line).is_ok() && beyond_ascii(line) == PROOF_OF_UTF8 {
            return Some(start);
        }
        start += line.len();
    }
    None
}
