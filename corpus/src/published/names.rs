//! What the name of a field says.

/// Each language's code, and the other words by which a field may name it.
const LANGUAGES: [(&str, &str); 3] = [
    (
        "ar",
        "ara arb arabic msa العربية عربي عربى بالعربية العربي العربى",
    ),
    ("fa", "fas pes per persian farsi فارسی فارسي"),
    (
        "en",
        "eng english الإنجليزية الانجليزية إنجليزي انجليزي الإنجليزي الانجليزي بالإنجليزية بالانجليزية انگلیسی",
    ),
];
/// The words that name a source, each with those that name its target.
const SIDES: [[&str; 2]; 5] = [
    ["source src", "target tgt trg dst dest destination"],
    ["original orig", "translation translated"],
    ["input", "output"],
    ["sentence1", "sentence2"],
    [
        "المصدر الأصل الأصلي الاصلي اصلی مبدأ مبدا",
        "الهدف الترجمة المترجم ترجمة ترجمه مقصد",
    ],
];
/// The words that name a field which is neither side.
const METADATA: &str = "id ids index idx key no num number row line lang language code url score domain \
                        license licence attribution author translator note notes comment comments file \
                        split description context status len length count date category unnamed \
                        رقم الرقم ملاحظات ردیف شماره";
/// The words that say only that a field holds text.
const TEXT: &str = "text texts sentence sentences sent string segment phrase العبارة النص نص الجملة جملة اللغة متن جمله";

fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The words of a name, in lower case. `sourceString` has two.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_small = false;
    for c in name.chars().take(200) {
        if !c.is_alphanumeric() || follows_small && c.is_uppercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| c.is_alphanumeric()) {
            word.extend(c.to_lowercase());
        }
        follows_small = c.is_lowercase();
    }
    words.retain(|word| word.contains(char::is_alphabetic));
    words
}

fn language_of(word: &str) -> Option<&'static str> {
    let names_it = |(code, others): &(&str, &str)| *code == word || is_listed(word, others);
    LANGUAGES.into_iter().find(names_it).map(|(code, _)| code)
}

fn side_of(word: &str) -> Option<(usize, usize)> {
    let mut families = SIDES.iter().enumerate();
    families.find_map(|(family, sides)| {
        Some((family, sides.iter().position(|list| is_listed(word, list))?))
    })
}

/// The language's part of a tag such as `AR-EG`, `en_US` or `arb_Arab`.
pub(super) fn without_region(name: &str) -> Option<&str> {
    let (code, rest) = name.split_once(['-', '_'])?;
    let is_region = rest.starts_with(|c: char| c.is_ascii_uppercase())
        && rest != "ID"
        && [2, 4].contains(&rest.len());
    let is_code =
        [2, 3].contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_alphabetic());
    let word = code.to_lowercase();
    (is_code
        && is_region
        && side_of(&word).is_none()
        && !is_listed(&word, METADATA)
        && !is_listed(&rest.to_lowercase(), TEXT))
    .then_some(code)
}

/// What a name says of its field.
#[derive(Clone, Copy, Default)]
pub(super) struct Meaning {
    /// The code of a language that it names.
    pub language: Option<&'static str>,
    /// Which row of [`SIDES`] it has a word from, and whether that is for the source, 0, or the target, 1.
    pub side: Option<(usize, usize)>,
    pub is_metadata: bool,
    /// Whether it has nothing but words that headers use.
    pub is_known: bool,
}

impl Meaning {
    pub fn of(name: &str) -> Self {
        // In a tag such as `es-AR`, the second part is a country.
        let words = words(without_region(name).unwrap_or(name));
        let is_usual = |word: &String| {
            language_of(word).is_some()
                || side_of(word).is_some()
                || is_listed(word, METADATA)
                || is_listed(word, TEXT)
        };
        Self {
            language: words.iter().find_map(|word| language_of(word)),
            side: words.iter().rev().find_map(|word| side_of(word)),
            is_metadata: words.iter().any(|word| is_listed(word, METADATA)),
            is_known: !words.is_empty() && words.iter().all(is_usual),
        }
    }
}
