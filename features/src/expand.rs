//! Expanding templates over a sentence, as keys or as text.

use crate::key::{FeatureKey, Order, TextHash};
use crate::template::{Part, Step, Templates, Track, margin};
use morphcut_corpus::columns::Rows;
use morphcut_corpus::{Role, limits};
use morphcut_runtime::Result;
use std::ops::Range;

/// The value of a word's part that has no morpheme.
const NOTHING: &str = "_";
/// Rows whose features are best found together: enough to overlap their cache misses.
pub const ROWS_AT_ONCE: usize = 32;

/// One thread's buffers for the sentence at hand.
#[derive(Default)]
pub struct Expander {
    /// Each track's hashes between its margins, one track after another.
    hashes: Vec<TextHash>,
    /// Where each track's first value is in `hashes`, and whether it goes by word.
    origins: Vec<(usize, bool)>,
    words: Vec<Word>,
    word_of_row: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Word {
    start: usize,
    stem: usize,
    suffixes: usize,
    end: usize,
}

/// One macro at some rows: the text before it, and where among its track's `cells` each row is.
struct Read<'a> {
    before: TextHash,
    cells: &'a [TextHash],
    places: &'a [usize],
}

/// The places of one template's keys, which stand `arity` apart.
struct Column<'a, Found> {
    keys: &'a mut [FeatureKey],
    rows: usize,
    arity: usize,
    after: TextHash,
    order: Order,
    found: Found,
}

impl<Found: Fn(FeatureKey)> Column<'_, Found> {
    #[inline(always)]
    fn write<'a>(self, reads: impl AsRef<[Read<'a>]>) {
        for row in 0..self.rows {
            let hash = reads.as_ref().iter().fold(TextHash::EMPTY, |hash, read| {
                hash.then(read.before).then(read.cells[read.places[row]])
            });
            let key = hash.then(self.after).key(self.order);
            self.keys[row * self.arity] = key;
            (self.found)(key);
        }
    }
}

impl Expander {
    /// Hashes the cells that the templates read.
    pub fn load(&mut self, templates: &Templates, rows: Rows<'_>) -> Result<()> {
        if templates.reads_words() {
            self.find_words(rows)?;
        }
        self.fill(templates, |expander, track, hashes| {
            if track.part == Part::Row {
                hashes
                    .extend((0..rows.len()).map(|row| TextHash::of(rows.cell(row, track.column))));
                return;
            }
            hashes.extend((0..expander.places(track, rows)).map(|place| {
                let mut hash = TextHash::EMPTY;
                expander.spell(track, place, rows, |text| {
                    hash = hash.then(TextHash::of(text))
                });
                hash
            }));
        });
        Ok(())
    }

    /// As [`Self::load`], given the hash of the `cell` in each row and column. The only macro may be `%x`.
    pub fn load_hashed(
        &mut self,
        templates: &Templates,
        rows: usize,
        cell: impl Fn(usize, usize) -> TextHash,
    ) {
        self.fill(templates, |_, track, hashes| {
            hashes.extend((0..rows).map(|row| cell(row, track.column)))
        });
    }

    fn fill(&mut self, templates: &Templates, push: impl Fn(&Self, Track, &mut Vec<TextHash>)) {
        let (before, after) = templates.margins.split_at(templates.margins.len() / 2);
        let mut hashes = std::mem::take(&mut self.hashes);
        hashes.clear();
        self.origins.clear();
        for &track in &templates.tracks {
            hashes.extend_from_slice(before);
            self.origins.push((hashes.len(), track.part.is_of_words()));
            push(self, track, &mut hashes);
            hashes.extend_from_slice(after);
        }
        self.hashes = hashes;
    }

    /// Refuses the sentence that was loaded if a word is too long for its features to be spelt out.
    pub fn check_words(&self, templates: &Templates, rows: Rows<'_>) -> Result<()> {
        let check = |word: Range<usize>| {
            let cells = word.clone().flat_map(|row| rows.row(row));
            limits::check_word(word.len(), cells.map(|cell| cell.len()).sum())
                .map_err(|error| rows.locate(word.start, error))
        };
        if templates.reads_words() {
            self.words
                .iter()
                .try_for_each(|word| check(word.start..word.end))
        } else {
            (0..rows.len()).try_for_each(|row| check(row..row + 1))
        }
    }

    /// Appends, for each of `rows`, the key of each template of one order.
    pub fn keys(
        &self,
        templates: &Templates,
        order: Order,
        rows: &[usize],
        keys: &mut Vec<FeatureKey>,
    ) {
        self.keys_with(templates, order, rows, keys, |_| {});
    }

    /// As [`Self::keys`], showing `found` each key as soon as it is known.
    pub fn keys_with(
        &self,
        templates: &Templates,
        order: Order,
        rows: &[usize],
        keys: &mut Vec<FeatureKey>,
        found: impl Fn(FeatureKey) + Copy,
    ) {
        let arity = templates.count(order);
        let mut words = [0; ROWS_AT_ONCE];
        for rows in rows.chunks(ROWS_AT_ONCE) {
            let start = keys.len();
            keys.resize(start + rows.len() * arity, FeatureKey(0));
            for (word, &row) in words.iter_mut().zip(rows) {
                *word = self.word_of_row.get(row).copied().unwrap_or(0);
            }
            let read = |step: &Step| {
                let (origin, by_word) = self.origins[step.track];
                Read {
                    before: step.before_hash,
                    cells: &self.hashes[origin.wrapping_add_signed(step.offset)..],
                    places: if by_word { &words[..rows.len()] } else { rows },
                }
            };
            for (index, template) in templates.of(order).iter().enumerate() {
                let column = Column {
                    keys: &mut keys[start + index..],
                    rows: rows.len(),
                    arity,
                    after: template.after_hash,
                    order,
                    found,
                };
                // Macros of a known number stay in registers.
                match &template.steps[..] {
                    [a] => column.write([read(a)]),
                    [a, b] => column.write([read(a), read(b)]),
                    [a, b, c] => column.write([read(a), read(b), read(c)]),
                    [a, b, c, d] => column.write([read(a), read(b), read(c), read(d)]),
                    steps => column.write(steps.iter().map(read).collect::<Vec<_>>()),
                }
            }
        }
    }

    /// Appends the text of template `index` of one order, at `row`.
    pub fn name(
        &self,
        templates: &Templates,
        order: Order,
        index: usize,
        rows: Rows<'_>,
        row: usize,
        name: &mut String,
    ) {
        let template = &templates.of(order)[index];
        for step in &template.steps {
            name.push_str(&step.before);
            self.value(templates, step.track, step.offset, rows, row, name);
        }
        name.push_str(&template.after);
    }

    /// Appends the text of one macro, given as its track and offset, at `row`.
    pub fn value(
        &self,
        templates: &Templates,
        track: usize,
        offset: isize,
        rows: Rows<'_>,
        row: usize,
        text: &mut String,
    ) {
        let track = templates.tracks[track];
        let here = if track.part.is_of_words() {
            self.word_of_row[row]
        } else {
            row
        };
        let count = self.places(track, rows);
        let place = here as isize + offset;
        if place < 0 {
            text.push_str(&margin(place));
        } else if place as usize >= count {
            text.push_str(&margin(place + 1 - count as isize));
        } else {
            self.spell(track, place as usize, rows, |piece| text.push_str(piece));
        }
    }

    /// How many values a track has.
    fn places(&self, track: Track, rows: Rows<'_>) -> usize {
        if track.part.is_of_words() {
            self.words.len()
        } else {
            rows.len()
        }
    }

    /// Calls `emit` with each piece of a track's text at one row or word.
    #[inline]
    fn spell(&self, track: Track, place: usize, rows: Rows<'_>, mut emit: impl FnMut(&str)) {
        let range: Range<usize> = match track.part {
            Part::Row => place..place + 1,
            Part::Letters(letters) => {
                let cell = rows.cell(place, track.column);
                return letters.spell(cell, |letter| emit(letter.encode_utf8(&mut [0; 4])));
            }
            Part::Prefixes => self.words[place].start..self.words[place].stem,
            Part::Stem => self.words[place].stem..self.words[place].suffixes,
            Part::Suffixes => self.words[place].suffixes..self.words[place].end,
        };
        if range.is_empty() {
            emit(NOTHING);
        }
        for row in range.clone() {
            if row > range.start {
                emit("+");
            }
            emit(rows.cell(row, track.column));
        }
    }

    fn find_words(&mut self, rows: Rows<'_>) -> Result<()> {
        self.words.clear();
        self.word_of_row.clear();
        let mut previous = Role::Suffix;
        for row in 0..rows.len() {
            let role = rows.role(row)?;
            if row == 0 || (role != Role::Suffix && previous != Role::Prefix) {
                self.words.push(Word {
                    start: row,
                    stem: row,
                    suffixes: row,
                    end: row,
                });
            }
            let index = self.words.len() - 1;
            let word = &mut self.words[index];
            word.end = row + 1;
            match role {
                Role::Prefix => (word.stem, word.suffixes) = (row + 1, row + 1),
                Role::Stem => word.suffixes = row + 1,
                Role::Suffix => {}
            }
            self.word_of_row.push(index);
            previous = role;
        }
        Ok(())
    }
}
