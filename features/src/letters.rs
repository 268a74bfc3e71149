//! What a macro can make of a cell's letters, so that a tagger can judge a word that it has never seen.

/// A function of a cell's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Letters {
    /// The text in lower case.
    Lower,
    /// Each run of capitals as `A`, of small letters as `a`, of letters with no case as `x` and of
    /// digits as `0`. Of any other character a run is that character.
    Shape,
    /// So many letters from the start, in lower case.
    First(u8),
    /// So many from the end.
    Last(u8),
}

impl Letters {
    /// The function that a macro with this name stands for.
    pub fn named(name: &str) -> Option<Self> {
        let count = |start| {
            name.strip_prefix(start)?
                .parse()
                .ok()
                .filter(|count| (1..=9).contains(count))
        };
        match name {
            "lower" => Some(Self::Lower),
            "shape" => Some(Self::Shape),
            _ => count("first")
                .map(Self::First)
                .or(count("last").map(Self::Last)),
        }
    }

    /// Calls `emit` with each letter of the function's value.
    #[inline]
    pub fn spell(self, cell: &str, mut emit: impl FnMut(char)) {
        let part = match self {
            Self::Lower => cell,
            Self::First(count) => {
                &cell[..cell
                    .char_indices()
                    .nth(count.into())
                    .map_or(cell.len(), |(at, _)| at)]
            }
            Self::Last(count) => {
                &cell[cell
                    .char_indices()
                    .nth_back(usize::from(count) - 1)
                    .map_or(0, |(at, _)| at)..]
            }
            Self::Shape => {
                let mut before = None;
                let classes = cell.chars().map(class);
                return classes
                    .filter(|&class| before.replace(class) != Some(class))
                    .for_each(emit);
            }
        };
        for letter in part.chars() {
            if letter.is_ascii() {
                emit(letter.to_ascii_lowercase());
            } else {
                letter.to_lowercase().for_each(&mut emit);
            }
        }
    }
}

fn class(letter: char) -> char {
    match letter {
        _ if letter.is_lowercase() => 'a',
        _ if letter.is_uppercase() => 'A',
        _ if letter.is_alphabetic() => 'x',
        _ if letter.is_numeric() => '0',
        _ => letter,
    }
}
