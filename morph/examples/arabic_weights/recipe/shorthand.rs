//! Expanding words such as `و+كتب:V+ت+ها` into rows with every morpheme's WikiNews tag.
//!
//! A stem is a noun unless it is marked or is in a closed class. An affix's tag follows from its
//! form and its place.

use morphcut_morph::arabic::fold;
use std::collections::HashMap;

const CLOSED_CLASSES: [&str; 6] = ["PREP", "CONJ", "PART", "PRON", "ADV", "FUT_PART"];
const PRONOUNS: &str = "ه ها هم هما هن ك كم كما كن نا ني ي";

/// Knows the closed classes.
pub struct Shorthand<'a>(HashMap<&'a str, &'a str>);

/// The tag and the words of each line of a word list.
fn lists(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let lists = lines.filter_map(|line| line.split_once(' '));
    lists.flat_map(|(tag, words)| words.split_whitespace().map(move |word| (tag, word)))
}

impl<'a> Shorthand<'a> {
    /// Takes the closed classes from a word list. A word's first class is its default.
    pub fn new(words: &'a str) -> Self {
        let mut classes = HashMap::new();
        for (tag, word) in lists(words).filter(|(tag, _)| CLOSED_CLASSES.contains(tag)) {
            classes.entry(word).or_insert(tag);
        }
        Self(classes)
    }

    /// The closed class of a stem.
    pub fn class(&self, stem: &str) -> Option<&'a str> {
        self.0.get(stem).copied()
    }

    /// A word list as rows, each a sentence by itself.
    pub fn words(&self, text: &str) -> String {
        let rows = lists(text).map(|(tag, word)| self.row(word, Some(tag)) + "\n");
        rows.collect()
    }

    /// Text with one sentence a line, as rows.
    pub fn sentences(&self, text: &str) -> String {
        let lines = text.lines().filter(|line| !line.starts_with("# "));
        let rows = |line: &str| -> String {
            let words = line.split_whitespace();
            words.map(|word| self.row(word, None)).collect()
        };
        lines.map(|line| rows(line) + "\n").collect()
    }

    fn row(&self, word: &str, default: Option<&str>) -> String {
        if !word.contains(char::is_alphanumeric) {
            return format!("{word}\tPUNC\n");
        }
        let pieces: Vec<&str> = word.split('+').collect();
        let mut forms = Vec::new();
        let mut tags = Vec::new();
        let mut stem_tag = None;
        for (index, piece) in pieces.iter().enumerate() {
            let is_last = index + 1 == pieces.len();
            let marked = piece
                .rsplit_once(':')
                .filter(|(_, tag)| tag.starts_with(char::is_uppercase));
            let (form, mark) = marked.map_or((*piece, None), |(form, tag)| (form, Some(tag)));
            let prefix = prefix_tag(form).filter(|_| !is_last && stem_tag.is_none());
            let tag = match (mark.filter(|_| prefix.is_none()), prefix, stem_tag) {
                (_, Some(tag), _) => mark.unwrap_or(tag),
                (mark, _, Some(stem)) => mark.unwrap_or(suffix_tag(form, stem, is_last)),
                (Some("A"), ..) => *stem_tag.insert("ADJ"),
                (Some(mark), ..) => *stem_tag.insert(mark),
                _ if tags.last() == Some(&"PREP") && is_pronoun(form) && form != "كم" => "PRON",
                _ => {
                    let class = self.class(form).filter(|_| tags.last() != Some(&"DET"));
                    *stem_tag.insert(default.or(class).unwrap_or("NOUN"))
                }
            };
            forms.push(form);
            tags.push(tag);
        }
        format!("{}\t{}\n", forms.join("+"), tags.join("+"))
    }
}

/// Whether `form` is a pronoun clitic.
pub fn is_pronoun(form: &str) -> bool {
    PRONOUNS.split(' ').any(|pronoun| pronoun == fold(form))
}

/// The tag of `form` as a prefix.
pub fn prefix_tag(form: &str) -> Option<&'static str> {
    match form {
        "و" | "ف" => Some("CONJ"),
        "ب" | "ك" | "ل" => Some("PREP"),
        "س" => Some("FUT_PART"),
        "ال" => Some("DET"),
        "يا" => Some("PART"),
        _ => None,
    }
}

fn suffix_tag(form: &str, stem_tag: &str, is_last: bool) -> &'static str {
    match form {
        "ما" | "لا" => "PART",
        _ if !matches!(stem_tag, "NOUN" | "ADJ" | "NUM" | "ADV") => "PRON",
        "ا" if is_last => "CASE",
        "ي" if !is_last => "NSUFF",
        _ if is_pronoun(form) => "PRON",
        _ => "NSUFF",
    }
}
