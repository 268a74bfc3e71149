//! The script of a text, and whether it is words at all.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Script {
    /// It has no letters.
    None,
    Latin,
    Arabic,
    Other,
}

impl Script {
    pub fn of(text: &str) -> Self {
        let mut letters = Letters::default();
        letters.add(text);
        letters.script()
    }
}

/// The letters of some texts, counted by script.
#[derive(Clone, Copy, Default)]
pub(super) struct Letters {
    small_latin: u64,
    /// Any language writes tags and acronyms in these.
    latin_capitals: u64,
    arabic: u64,
    other: u64,
}

impl Letters {
    pub fn add(&mut self, text: &str) {
        for letter in text.chars() {
            match letter {
                'a'..='z' => self.small_latin += 1,
                'A'..='Z' => self.latin_capitals += 1,
                '\u{621}'..='\u{64a}' => self.arabic += 1,
                _ if !letter.is_alphabetic() => {}
                ..='\u{2ff}' | '\u{1e00}'..='\u{1eff}' => self.small_latin += 1,
                '\u{600}'..='\u{8ff}' | '\u{fb50}'..='\u{fefc}' => self.arabic += 1,
                _ => self.other += 1,
            }
        }
    }

    /// The script of most. A letter that is not Latin counts four times, since such texts quote
    /// Latin words, and analysed text has Latin tags.
    pub fn script(&self) -> Script {
        let counts = [
            (Script::Latin, self.small_latin + self.latin_capitals),
            (Script::Arabic, 4 * self.arabic),
            (Script::Other, 4 * self.other),
            (Script::None, 0),
        ];
        let most = counts.into_iter().max_by_key(|&(_, count)| count);
        most.map_or(Script::None, |(script, _)| script)
    }

    /// How many are in another script than the commonest.
    pub fn foreign(&self) -> u64 {
        let counts = [self.small_latin, self.arabic, self.other];
        counts.iter().sum::<u64>() - counts.into_iter().max().unwrap_or(0)
    }
}

/// Whether a text is an id, a key or an address, such as `row_7`, `menu.open` or `a1f3`.
pub(super) fn is_code(text: &str) -> bool {
    let is_dotted = text.split('.').filter(|part| part.len() > 1).count() > 1;
    text.is_ascii()
        && !text.contains(' ')
        && (is_dotted || text.contains(|c: char| c.is_ascii_digit() || "_/@".contains(c)))
}

/// Whether a text has words.
pub(super) fn is_wording(text: &str) -> bool {
    let is_word = |token: &str| {
        token.contains(char::is_alphabetic) && !token.contains(|c: char| c.is_ascii_digit())
    };
    !is_code(text) && (text.split(' ').any(is_word) || Script::of(text) > Script::Latin)
}

/// Whether a text is mostly words, unlike a date or a credit.
pub(super) fn is_prose(text: &str) -> bool {
    let count = |test: fn(&char) -> bool| text.chars().filter(test).count();
    is_wording(text) && count(|c| c.is_alphabetic()) > 4 * count(char::is_ascii_digit)
}

/// Whether a text ends as a sentence does.
pub(super) fn ends_sentence(text: &str) -> bool {
    let bare = text.trim_end_matches(['"', '\'', '”', '»', ')', ' ']);
    bare.ends_with(['.', '?', '!', '؟', '…', '。'])
}
