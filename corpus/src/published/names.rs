//! What the name of a field says, and the script of its text.

/// Each language's code, and the other words by which a field may name it.
const LANGUAGES: [(&str, &str); 3] = [
    ("ar", "ara arb arabic msa العربية عربي بالعربية العربي"),
    ("fa", "fas pes per persian farsi فارسی فارسي"),
    ("en", "eng english الإنجليزية الانجليزية إنجليزي انگلیسی"),
];
/// The words by which a field may name the source, and the target.
const SIDES: [&str; 2] = [
    "source src original input sentence1 المصدر",
    "target tgt trg translation output sentence2 الترجمة",
];
/// The words that name a field which is neither side.
const METADATA: &str = "id index lang language code url score domain license licence attribution \
                        author note notes comment file split";
/// The words that say only that a field holds text.
const TEXT: &str = "text sentence النص الجملة متن جمله";

fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The words of a name, or of the last part of a path, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut parts = name.rsplit('.');
    let last = parts.find(|part| part.contains(char::is_alphabetic));
    last.unwrap_or_default()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// The code of the language that a name such as `AR-EG`, `text_en` or `arb_Arab` gives.
pub(super) fn language(name: &str) -> Option<&'static str> {
    // In a tag such as `es-AR`, the second part is a country.
    let is_tag = name.len() <= 6 && name.contains(['-', '_']) && side(name).is_none();
    let of_word = |word: String| {
        let names_it = |(code, others): &(&str, &str)| *code == word || is_listed(&word, others);
        LANGUAGES.into_iter().find(names_it)
    };
    let count = if is_tag { 1 } else { usize::MAX };
    let (code, _) = words(name).into_iter().take(count).find_map(of_word)?;
    Some(code)
}

/// The side, from 0, that a name such as `src_text` gives.
pub(super) fn side(name: &str) -> Option<usize> {
    let names_it = |list: &&str| words(name).iter().any(|word| is_listed(word, list));
    SIDES.iter().position(names_it)
}

pub(super) fn is_metadata(name: &str) -> bool {
    words(name).iter().any(|word| is_listed(word, METADATA))
}

/// Whether a cell is made of nothing but words that headers use.
pub(super) fn is_known(cell: &str) -> bool {
    let is_usual = |word: &String| {
        language(word).is_some()
            || side(word).is_some()
            || is_metadata(word)
            || is_listed(word, TEXT)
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
    /// The script of most of the letters. A letter that is not Latin counts four times, since such
    /// texts quote Latin words, and analysed text has Latin tags.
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
        let most = counts.into_iter().max_by_key(|&(_, count)| count);
        most.map_or(Self::None, |(script, _)| script)
    }
}
