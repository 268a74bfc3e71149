//! Judging one row at the top of a table, by how unlike the rows below it is.

use super::delimited::Row;
use super::names::Meaning;
use super::profile::Profile;
use super::script::{Script, ends_sentence, is_code};

const MOST_NAME_WORDS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Pair,
    Title,
    /// With so many names that headers are known to use.
    Header(usize),
    /// It could be a pair, or not.
    Unsure,
}

/// `stands_apart` says that an empty row follows. `asked` are the names that the user gave.
pub(super) fn verdict(
    profile: &Profile<'_>,
    row: &Row,
    stands_apart: bool,
    asked: &[&str],
) -> Verdict {
    let is_set_off = stands_apart && !profile.has_gaps;
    let is_remark = row.cell(0).starts_with('#') || row.cell(0).starts_with("sep=");
    let is_rule = row
        .filled()
        .all(|(_, cell)| cell.len() > 2 && cell.chars().all(|c| "-:=".contains(c)));
    let filled: Vec<(usize, &str)> = row.filled().collect();
    match filled[..] {
        _ if is_rule || is_remark && row.width != profile.width => Verdict::Title,
        [(column, cell)] if profile.is_unlike(column, cell) || is_set_off || is_remark => {
            Verdict::Title
        }
        [(column, _)] if profile.script(column) == Some(Script::None) => Verdict::Pair,
        [(_, cell)] if ends_sentence(cell) && profile.has_halves => Verdict::Pair,
        [(column, cell)]
            if row.width < profile.width
                && !profile.has_halves
                && profile.has_stops(column)
                && !ends_sentence(cell) =>
        {
            Verdict::Title
        }
        [_] => Verdict::Unsure,
        _ => match verdict_on_cells(profile, row, asked) {
            Verdict::Pair if is_set_off && !filled.iter().any(|(_, cell)| ends_sentence(cell)) => {
                Verdict::Unsure
            }
            Verdict::Unsure if is_set_off => Verdict::Title,
            // Such as `Exported:` beside a date.
            Verdict::Header(..2) | Verdict::Unsure
                if row.cell(0).ends_with(':')
                    && filled.len() == 2
                    && !filled[1].1.ends_with(':') =>
            {
                Verdict::Title
            }
            verdict => verdict,
        },
    }
}

/// The verdict on a row with several cells.
fn verdict_on_cells(profile: &Profile<'_>, row: &Row, asked: &[&str]) -> Verdict {
    let shift = usize::from(profile.is_shifted(row));
    let cells: Vec<(usize, &str)> = row
        .filled()
        .map(|(column, cell)| (column + shift, cell))
        .collect();
    // A cell that most rows repeat, as Tatoeba's `ara` and `eng`, is data and not a name.
    let repeated = cells
        .iter()
        .filter(|(column, cell)| profile.repeats(*column, cell))
        .count();
    if (1..cells.len()).contains(&repeated) {
        return Verdict::Pair;
    }
    // pandas numbers the columns of a frame that has no names.
    if cells
        .iter()
        .zip(0..)
        .all(|((_, cell), number)| cell.parse() == Ok(number))
    {
        return Verdict::Header(cells.len());
    }
    let signs = Signs::new(profile, &cells, asked);
    signs.by_contrast().unwrap_or_else(|| signs.by_names())
}

/// What a row's cells show of whether they are names.
struct Signs<'a> {
    /// The cells that stand in columns with letters.
    texts: Vec<&'a str>,
    /// How many cells are names that headers use, and how many languages they name.
    known: usize,
    languages: usize,
    /// How many texts are in another script than their column.
    unlike_texts: usize,
    /// Whether it has letters in a column of numbers, and else whether it has a number there.
    names_numbers: bool,
    has_id: bool,
    /// Whether some column of text has sentences, and whether each has nothing else.
    is_above_sentences: bool,
    is_above_stops: bool,
}

/// Whether a cell is short enough for a name, and is no sentence. `No.` is none.
fn is_name(cell: &str) -> bool {
    let words = cell.split_whitespace().count();
    let is_abbreviation = cell.ends_with('.') && words == 1 && cell.len() <= 4;
    words <= MOST_NAME_WORDS && (!ends_sentence(cell) || is_abbreviation)
}

fn is_known(cell: &str) -> bool {
    let meaning = Meaning::of(cell);
    is_name(cell) && (meaning.is_known || meaning.language.is_some() && !cell.contains(' '))
}

impl<'a> Signs<'a> {
    fn new(profile: &Profile<'_>, cells: &[(usize, &'a str)], asked: &[&str]) -> Self {
        let (numbers, texts): (Vec<_>, Vec<_>) = (cells.iter().copied())
            .partition(|(column, _)| profile.script(*column) == Some(Script::None));
        let is_unlike = |(column, cell): &(usize, &str)| profile.is_unlike(*column, cell);
        let is_asked = |cell: &str| asked.iter().any(|name| name.eq_ignore_ascii_case(cell));
        let mut languages = Vec::from_iter(
            texts
                .iter()
                .filter_map(|(_, cell)| Meaning::of(cell).language),
        );
        languages.dedup();
        let names_numbers = numbers.iter().any(is_unlike);
        Self {
            known: cells
                .iter()
                .filter(|(_, cell)| is_known(cell) || is_asked(cell))
                .count(),
            languages: languages.len(),
            unlike_texts: texts.iter().filter(|cell| is_unlike(cell)).count(),
            names_numbers,
            has_id: !names_numbers
                && numbers
                    .iter()
                    .any(|(_, cell)| cell.contains(char::is_numeric)),
            is_above_sentences: texts
                .iter()
                .any(|(column, _)| profile.has_sentences(*column)),
            is_above_stops: texts.iter().all(|(column, _)| profile.has_stops(*column)),
            texts: texts.into_iter().map(|(_, cell)| cell).collect(),
        }
    }

    fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        self.texts.iter().all(|cell| test(cell))
    }

    fn is_bilingual(&self) -> bool {
        let has = |test: fn(Script) -> bool| self.texts.iter().any(|cell| test(Script::of(cell)));
        has(|script| script == Script::Latin) && has(|script| script > Script::Latin)
    }

    /// Whether one text stands twice, as a name or a number does that needs no translation.
    fn is_untranslated(&self) -> bool {
        (1..self.texts.len().min(20)).any(|index| self.texts[..index].contains(&self.texts[index]))
    }

    /// Whether one of two texts has all the words of the other.
    fn is_partly_translated(&self) -> bool {
        let is_within = |a: &str, b: &str| {
            a.split(' ')
                .take(MOST_NAME_WORDS)
                .all(|word| b.split(' ').any(|other| other == word))
        };
        matches!(self.texts[..], [a, b] if is_within(a, b) || is_within(b, a))
    }

    /// The verdict, if the cells' kinds and scripts settle it.
    fn by_contrast(&self) -> Option<Verdict> {
        let are_names = self.all(is_name);
        let is_unlike = self.unlike_texts > 0;
        if self.names_numbers && (are_names || is_unlike) {
            return Some(Verdict::Header(self.known));
        }
        if (self.has_id || self.is_untranslated()) && self.known < 2 {
            return Some(Verdict::Pair);
        }
        let has_names = self.known > 0 || self.languages > 1;
        if is_unlike && has_names && !self.is_bilingual() || are_names && self.languages > 1 {
            return Some(Verdict::Header(self.known.max(1)));
        }
        if !is_unlike {
            let are_codes = self.all(|cell| is_code(cell) && cell.contains(char::is_alphabetic));
            return (are_codes && self.is_above_sentences).then_some(Verdict::Header(self.known));
        }
        Some(if self.is_bilingual() && self.known == 0 {
            // Its sides have changed places, which is counted later.
            Verdict::Pair
        } else if !are_names
            || self.is_partly_translated()
            || self.all(|cell| Script::of(cell) == Script::None)
        {
            Verdict::Unsure
        } else {
            Verdict::Header(self.known)
        })
    }

    /// The verdict on a row whose cells are all in the scripts of their columns.
    fn by_names(&self) -> Verdict {
        if !self.all(is_name) {
            return Verdict::Pair;
        }
        if self.known == 0 {
            // Two bare words above whole sentences are a header in two languages, or a heading.
            let is_bare = self.all(|cell| !ends_sentence(cell) && cell.split(' ').count() <= 2);
            return if is_bare && self.is_above_stops {
                Verdict::Unsure
            } else {
                Verdict::Pair
            };
        }
        let is_all_known = self.is_above_sentences && self.known == self.texts.len();
        if is_all_known || !self.is_bilingual() && (self.is_above_sentences || self.known > 1) {
            Verdict::Header(self.known)
        } else if self.known > 1 || self.is_above_sentences && self.languages > 0 {
            // In a list of words, `النص` and `Text` could be either.
            Verdict::Unsure
        } else {
            Verdict::Pair
        }
    }
}
