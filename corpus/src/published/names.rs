//! What the name of a field says, and the script of its text.

/// Each language's code, and the other words by which a field may name it.
const LANGUAGES: [(&str, &[&str]); 3] = [
    (
        "ar",
        &[
            "ara",
            "arb",
            "arabic",
            "msa",
            "العربية",
            "عربي",
            "بالعربية",
            "العربي",
        ],
    ),
    (
        "fa",
        &["fas", "pes", "per", "persian", "farsi", "فارسی", "فارسي"],
    ),
    (
        "en",
        &[
            "eng",
            "english",
            "الإنجليزية",
            "الانجليزية",
            "إنجليزي",
            "انگلیسی",
        ],
    ),
];
/// The words for the source, and for the target.
const SIDES: [&[&str]; 2] = [
    &["source", "src", "original", "input", "sentence1", "المصدر"],
    &[
        "target",
        "tgt",
        "trg",
        "translation",
        "output",
        "sentence2",
        "الترجمة",
    ],
];
/// The words for what is neither side.
const OTHERS: [&str; 17] = [
    "id",
    "index",
    "lang",
    "language",
    "code",
    "url",
    "score",
    "domain",
    "license",
    "licence",
    "attribution",
    "author",
    "note",
    "notes",
    "comment",
    "file",
    "split",
];

/// The words of a name, or of the last part of a path, in lower case.
fn words(name: &str) -> Vec<String> {
    let last = name
        .rsplit('.')
        .find(|part| part.contains(char::is_alphabetic))
        .unwrap_or_default();
    last.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// The code of the language that a name such as `AR-EG`, `text_en` or `arb_Arab` gives.
pub(super) fn language(name: &str) -> Option<&'static str> {
    // In a tag such as `es-AR`, the second part is a country.
    let is_tag = name.len() <= 6
        && name.contains(['-', '_'])
        && !words(name)
            .iter()
            .any(|word| SIDES.concat().contains(&word.as_str()));
    let of_word = |word: &String| {
        LANGUAGES
            .iter()
            .find(|(code, others)| code == word || others.contains(&word.as_str()))
    };
    words(name)
        .iter()
        .take(if is_tag { 1 } else { usize::MAX })
        .find_map(of_word)
        .map(|found| found.0)
}

/// The side, from 0, that a name such as `src_text` gives.
pub(super) fn side(name: &str) -> Option<usize> {
    SIDES
        .iter()
        .position(|own| words(name).iter().any(|word| own.contains(&word.as_str())))
}

pub(super) fn is_metadata(name: &str) -> bool {
    words(name)
        .iter()
        .any(|word| OTHERS.contains(&word.as_str()))
}

/// Whether a cell is made of nothing but words that headers use.
pub(super) fn is_known(cell: &str) -> bool {
    let is_usual = |word: &String| {
        language(word).is_some()
            || side(word).is_some()
            || is_metadata(word)
            || ["text", "sentence", "النص", "الجملة", "متن", "جمله"].contains(&word.as_str())
    };
    let words = words(cell);
    !words.is_empty() && words.iter().all(is_usual)
        || !cell.contains(' ') && language(cell).is_some()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Script {
    None,
    Latin,
    Arabic,
    Other,
}

impl Script {
    /// That of most letters. Other scripts count four times, since their texts quote Latin, and
    /// analysed text has tags.
    pub fn of(text: &str) -> Self {
        let mut latin = 0;
        let mut arabic = 0;
        let mut other = 0;
        for letter in text.chars().filter(|c| c.is_alphabetic()) {
            match letter {
                ..='\u{2ff}' | '\u{1e00}'..='\u{1eff}' => latin += 1,
                '\u{600}'..='\u{8ff}' | '\u{fb50}'..='\u{fefc}' => arabic += 4,
                _ => other += 4,
            }
        }
        let counts = [
            (Self::Latin, latin),
            (Self::Arabic, arabic),
            (Self::Other, other),
            (Self::None, 0),
        ];
        counts
            .into_iter()
            .max_by_key(|own| own.1)
            .map_or(Self::None, |own| own.0)
    }
}
