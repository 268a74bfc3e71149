//! Which embeddings a token has: one for each known cell, and its form's character n-grams.
//! An affix also has one for its word's stem, and one for itself with that stem.

use morphcut_corpus::Role;
use morphcut_corpus::columns::{MAX_COLUMNS, ROLE_COLUMN, Rows};
use morphcut_features::Task;
use morphcut_runtime::hash::Fnv;
use std::ops::RangeInclusive;

const GRAM_SIZES: RangeInclusive<usize> = 2..=4;
/// Of a longer form, only so many characters at each end give n-grams.
const END_CHARACTERS: usize = 12;
/// No word has its stem further than this from an affix.
const FARTHEST_STEM: usize = 16;
/// Stands before and after a form. No character has this number.
const BOUNDARY: u32 = u32::MAX;

fn hash(units: impl Iterator<Item = u32>) -> u64 {
    Fnv::EMPTY.then_units(units).0
}

/// The key of some text in a column, or under a number that no column has.
pub fn key(column: usize, cells: &[&str]) -> u64 {
    let units = cells
        .iter()
        .flat_map(|cell| cell.bytes().map(u32::from).chain([BOUNDARY]));
    hash([column as u32].into_iter().chain(units))
}

/// What the network sees of a sentence.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// How many columns the network reads: at least one.
    pub columns: usize,
    /// Only the deletion task has stems and affixes.
    pub task: Task,
}

impl View {
    /// The token in one row.
    pub fn token<'a>(self, rows: Rows<'a>, row: usize) -> Token<'a> {
        let role = |row| {
            rows.row(row)
                .get(ROLE_COLUMN)
                .and_then(|&name| Role::from_name(name))
        };
        let is_stem = |&row: &usize| role(row) == Some(Role::Stem);
        let stem = match role(row).filter(|_| self.task == Task::Deletion) {
            Some(Role::Prefix) => (row..rows.len()).take(FARTHEST_STEM).find(is_stem),
            Some(Role::Suffix) => (0..row).rev().take(FARTHEST_STEM).find(is_stem),
            Some(Role::Stem) | None => None,
        };
        Token {
            cells: &rows.row(row)[..self.columns],
            stem: stem.map(|row| rows.cell(row, 0)),
        }
    }
}

/// All that decides a token's input.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    /// The token's cells, of which the first is its form.
    cells: &'a [&'a str],
    stem: Option<&'a str>,
}

impl Token<'_> {
    /// The keys that may have an embedding.
    pub fn keys(self) -> impl Iterator<Item = u64> {
        let cells = self
            .cells
            .iter()
            .enumerate()
            .map(|(column, &cell)| key(column, &[cell]));
        let with_stem = |stem| {
            [
                key(MAX_COLUMNS, &[stem]),
                key(MAX_COLUMNS, &[stem, self.cells[0]]),
            ]
        };
        cells.chain(self.stem.map(with_stem).into_iter().flatten())
    }

    /// One key for the whole token, by which its input is cached.
    pub(super) fn identity(self) -> u64 {
        key(0, self.cells) ^ self.stem.map_or(0, |stem| key(MAX_COLUMNS, &[stem]))
    }
}

/// The rows of the table of embeddings: known cells first, then the n-grams' buckets.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// The keys of the known cells, in order.
    pub keys: Vec<u64>,
    /// How many rows the n-grams share. At least one.
    pub buckets: usize,
}

impl Vocabulary {
    /// How many rows the table has.
    pub fn rows(&self) -> usize {
        self.keys.len() + self.buckets
    }

    /// Appends the rows of a token.
    pub fn look_up(&self, token: Token<'_>, rows: &mut Vec<u32>) {
        let known = token
            .keys()
            .filter_map(|key| self.keys.binary_search(&key).ok());
        rows.extend(known.map(|row| row as u32));

        let form = token.cells[0];
        let skipped = END_CHARACTERS..form.chars().count().saturating_sub(END_CHARACTERS);
        let mut units = [BOUNDARY; 2 * END_CHARACTERS + 2];
        let mut length = 1;
        for (_, character) in form
            .chars()
            .enumerate()
            .filter(|(index, _)| !skipped.contains(index))
        {
            units[length] = character.into();
            length += 1;
        }
        for gram in GRAM_SIZES.flat_map(|size| units[..=length].windows(size)) {
            let hash = hash(gram.iter().copied());
            let bucket = (hash ^ (hash >> 32)) % self.buckets as u64;
            rows.push((self.keys.len() as u64 + bucket) as u32);
        }
    }

    /// A token's rows with their shares of its input. Its n-grams together weigh as one cell.
    pub fn weighted<'a>(&self, rows: &'a [u32]) -> impl Iterator<Item = (usize, f32)> + use<'a> {
        let first_bucket = self.keys.len();
        let grams = rows.iter().filter(|&&row| row as usize >= first_bucket);
        let share = 1.0 / (grams.count() as f32).sqrt();
        let rows = rows.iter().map(|&row| row as usize);
        rows.map(move |row| (row, if row < first_bucket { 1.0 } else { share }))
    }

    /// Adds the embeddings of a token's rows to its `input`.
    #[inline]
    pub fn embed(&self, rows: &[u32], table: &[f32], input: &mut [f32]) {
        let width = input.len();
        for (row, share) in self.weighted(rows) {
            for (sum, value) in input.iter_mut().zip(&table[row * width..][..width]) {
                *sum += share * value;
            }
        }
    }
}
