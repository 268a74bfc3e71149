//! TMX: a record for each `<tu>`, with a field for each language's `<seg>`.
//!
//! Nothing outside the file is ever read, and an entity that the file declares stays short.

use super::inline::{CODES, parts_words, push_text, without_omegat_tags};
use super::records::Record;
use morphcut_runtime::input::MAX_LINE_BYTES;
use morphcut_runtime::{Error, LineReader, Result, Source, quote};
use quick_xml::Reader;
use quick_xml::events::{BytesRef, BytesStart, Event};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};
use std::rc::Rc;

const MAX_ENTITY_BYTES: usize = 256;
const MAX_DEPTH: usize = 64;
/// So much of an inline element's markup shows what it is.
const MARKUP_BYTES: usize = 32;

pub(super) struct Units {
    reader: Reader<Decoded>,
    /// The declared entities, expanded. One that is outside the file or too long has no text.
    entities: BTreeMap<String, Option<String>>,
    open: Vec<String>,
    record: Vec<(String, String)>,
    /// The `type` of the inline element in hand, and the start of the markup that it holds.
    code: [String; 2],
    is_from_omegat: bool,
    /// Whether the language in hand has had a `seg`, and how many have had none.
    has_segment: bool,
    unsegmented: Rc<Cell<u64>>,
    /// Whether a placeholder, such as a line break's, stands after the text so far.
    parted: bool,
}

impl Units {
    /// `unsegmented` counts the languages of units that have no `seg`.
    pub fn open(file: &Source, unsegmented: Rc<Cell<u64>>) -> Result<Self> {
        let decoded = Decoded {
            lines: file.lines()?,
            text: Vec::new(),
            used: 0,
            line: 1,
            unit_bytes: 0,
            failure: None,
        };
        Ok(Self {
            reader: Reader::from_reader(decoded),
            entities: BTreeMap::new(),
            open: Vec::new(),
            record: Vec::new(),
            code: Default::default(),
            is_from_omegat: false,
            has_segment: false,
            unsegmented,
            parted: false,
        })
    }

    fn next_unit(&mut self) -> Result<Option<Record>> {
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            let event = self.reader.read_event_into(&mut buffer);
            let mut ends_element = false;
            match event.map_err(|error| malformed(reason(&error)))? {
                Event::Start(tag) => self.enter(&tag)?,
                Event::Empty(tag) => {
                    self.enter(&tag)?;
                    ends_element = true;
                }
                Event::End(_) => ends_element = true,
                Event::Text(text) => self.push(&text)?,
                Event::CData(text) => self.push(&text)?,
                Event::GeneralRef(name) => self.push(&self.expand(&name)?)?,
                Event::DocType(text) => self.declare(&text),
                Event::Eof if self.open.is_empty() => return Ok(None),
                Event::Eof => {
                    let remedy = "it is cut short; copy or make it again";
                    return Err(Error::input("the file ends inside an element", remedy));
                }
                _ => {}
            }
            if ends_element && let Some(record) = self.leave() {
                return Ok(Some(record));
            }
        }
    }

    fn enter(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        let name = local(tag.name().0);
        match name.as_str() {
            "tmx" => {}
            _ if self.open.is_empty() => {
                let cause = format!("this XML file holds {}, and not TMX", quote(&name));
                return Err(Error::input(cause, "give TMX, TSV, CSV or JSON Lines"));
            }
            _ if self.open.len() > MAX_DEPTH => {
                let why = format!("elements are nested over {MAX_DEPTH} deep");
                return Err(malformed(why));
            }
            "header" => {
                let tool = attribute(tag, "creationtool").unwrap_or_default();
                self.is_from_omegat = tool.to_lowercase().contains("omegat");
            }
            "tu" => self.record.clear(),
            "tuv" => {
                let language =
                    attribute(tag, "lang").ok_or_else(|| malformed("a `tuv` has no `xml:lang`"))?;
                self.record.push((language, String::new()));
                self.has_segment = false;
            }
            "seg" => {
                self.parted = self.has_segment;
                self.has_segment = true;
            }
            name if CODES.contains(&name) => {
                self.code = [attribute(tag, "type").unwrap_or_default(), String::new()]
            }
            _ => {}
        }
        self.open.push(name);
        Ok(())
    }

    fn leave(&mut self) -> Option<Record> {
        match &*self.open.pop()? {
            "tu" => {
                let input = self.reader.get_mut();
                input.unit_bytes = 0;
                return Some((input.line, std::mem::take(&mut self.record)));
            }
            "tuv" if !self.has_segment => self.unsegmented.set(self.unsegmented.get() + 1),
            "tuv" if self.is_from_omegat => {
                let (_, field) = self.record.last_mut()?;
                *field = without_omegat_tags(field);
            }
            name if CODES.contains(&name) => {
                self.parted |= parts_words(name, &self.code[0], &self.code[1])
            }
            _ => {}
        }
        None
    }

    fn push(&mut self, text: &str) -> Result<()> {
        let Some(segment) = self.open.iter().position(|name| name == "seg") else {
            return Ok(());
        };
        if self.open[segment..]
            .iter()
            .any(|name| CODES.contains(&name.as_str()))
        {
            let markup = &mut self.code[1];
            markup.push_str(
                &text[..text.floor_char_boundary(MARKUP_BYTES.saturating_sub(markup.len()))],
            );
        } else if let Some((_, field)) = self.record.last_mut() {
            push_text(field, text, std::mem::take(&mut self.parted));
            self.reader.get_mut().charge(text.len())?;
        }
        Ok(())
    }

    fn expand(&self, name: &str) -> Result<String> {
        let character = BytesRef::new(name).resolve_char_ref().map_err(malformed)?;
        let known =
            quick_xml::escape::resolve_xml_entity(name).or((name == "nbsp").then_some("\u{a0}"));
        let declared = || self.entities.get(name).cloned().flatten();
        character.map(String::from).or(known.map(String::from)).or_else(declared).ok_or_else(|| {
            let cause = format!("the entity {} is undeclared, outside the file, or over {MAX_ENTITY_BYTES} bytes long", quote(name));
            Error::input(cause, "write its text in its place, and a plain & as &amp;")
        })
    }

    /// Each entity is expanded as it is declared, so that none can grow later.
    fn declare(&mut self, doctype: &str) {
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let parts = declaration.trim_start().split_once(char::is_whitespace);
            let (name, rest) = parts.unwrap_or_default();
            let rest = rest.trim_start();
            let value = ['"', '\'']
                .into_iter()
                .find_map(|mark| rest.strip_prefix(mark)?.split(mark).next());
            let text = value.and_then(|value| {
                let mut parts = value.split('&');
                let mut text = parts.next()?.to_owned();
                for part in parts {
                    let (inner, after) = part
                        .split_once(';')
                        .filter(|_| text.len() <= MAX_ENTITY_BYTES)?;
                    text.extend([&self.expand(inner).ok()?, after]);
                }
                (text.len() <= MAX_ENTITY_BYTES).then_some(text)
            });
            self.entities.entry(name.to_owned()).or_insert(text);
        }
    }
}

impl Iterator for Units {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let unit = self.next_unit();
        let input = self.reader.get_mut();
        let locate = |error: Error| {
            let located = error.at(input.lines.file(), input.line);
            input.failure.take().unwrap_or(located)
        };
        unit.map_err(locate).transpose()
    }
}

fn local(name: &str) -> String {
    name.rsplit(':').next().unwrap_or(name).to_ascii_lowercase()
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = tag.attributes().flatten();
    let found = attributes.find(|attribute| local(attribute.key.0) == name)?;
    Some(found.value.trim().to_owned())
}

/// The parser keeps its reason in the error beneath the one that it gives.
fn reason(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), reason)
}

fn malformed(why: impl std::fmt::Display) -> Error {
    let why: String = why.to_string().chars().take(200).collect();
    let cause = format!("the TMX is malformed: {why}");
    Error::input(cause, "mend this line, or export the file again")
}

/// The file as UTF-8, whatever its encoding and compression.
struct Decoded {
    lines: LineReader,
    text: Vec<u8>,
    used: usize,
    line: u64,
    /// What has been read and expanded since the last unit ended.
    unit_bytes: usize,
    /// The last error in reading, kept here because the XML parser passes on only I/O errors.
    failure: Option<Error>,
}

impl Decoded {
    fn charge(&mut self, bytes: usize) -> Result<()> {
        self.unit_bytes += bytes;
        if self.unit_bytes <= MAX_LINE_BYTES {
            return Ok(());
        }
        let cause = format!("a unit passes the limit of {} MiB", MAX_LINE_BYTES >> 20);
        Err(Error::input(cause, "give each sentence a `tu` of its own")
            .at(self.lines.file(), self.line))
    }
}

impl BufRead for Decoded {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.text.len() {
            let next = self.charge(0).and_then(|()| self.lines.next_markup());
            let next =
                next.map_err(|error| io::Error::other(self.failure.insert(error).to_string()))?;
            self.text = next.into_bytes();
            self.used = 0;
        }
        Ok(&self.text[self.used..])
    }

    fn consume(&mut self, count: usize) {
        let taken = &self.text[self.used..][..count];
        self.line += taken.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.used += count;
        self.unit_bytes += count;
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
