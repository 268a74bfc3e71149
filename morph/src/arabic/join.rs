//! Spelling morphemes as words again.

use morphcut_corpus::{NO_POS, Sentence};

/// Words that contain the article, although it is never cut off them.
const WITH_ARTICLE: [&str; 12] = [
    "الله",
    "الذي",
    "الذى",
    "التي",
    "التى",
    "الذين",
    "اللذين",
    "اللتين",
    "اللواتي",
    "اللواتى",
    "اللاتي",
    "اللاتى",
];

/// Appends the words of `sentence` as Arabic spells them, with spaces between.
/// Case endings that were dropped on reading come back.
pub fn join(sentence: &Sentence, out: &mut String) {
    let mut separator = "";
    for_each_word(sentence, |word| {
        out.push_str(std::mem::replace(&mut separator, " "));
        spell(word.iter().copied(), out);
    });
}

/// Shows `visit` the form and tag of each morpheme of each word, dropped case endings included.
pub(super) fn for_each_word<'a>(
    sentence: &'a Sentence,
    mut visit: impl FnMut(&[(&'a str, &'a str)]),
) {
    let forms = sentence.forms_by_position();
    let position = |index| {
        if index < sentence.len() {
            sentence.morpheme(index).position
        } else {
            forms.len()
        }
    };
    let mut morphemes: Vec<(&str, &str)> = forms.iter().map(|&form| (form, NO_POS)).collect();
    for morpheme in sentence.morphemes() {
        morphemes[morpheme.position].1 = morpheme.pos;
    }
    for word in sentence.word_ranges() {
        let start = if word.start == 0 {
            0
        } else {
            position(word.start)
        };
        visit(&morphemes[start..position(word.end)]);
    }
}

/// Appends one word, given the form and tag of each morpheme.
pub(crate) fn spell<'a>(morphemes: impl Iterator<Item = (&'a str, &'a str)>, out: &mut String) {
    let mut morphemes = morphemes.peekable();
    let mut before = ("", "");
    while let Some((form, tag)) = morphemes.next() {
        let after = morphemes.peek().map(|next| next.0);
        // Universal Dependencies leaves the article on its noun, and tags the preposition ADP.
        let has_article = || form == "ال" || before.1 == "ADP" || WITH_ARTICLE.contains(&form);
        let mut rest = form;
        if before.0 == "ل" && form.starts_with("ال") && has_article() {
            // The article loses its alef, and its lam too where three would meet.
            let next = Some(&form["ال".len()..]).filter(|next| !next.is_empty());
            let crowded = next.or(after).is_some_and(|next| next.starts_with('ل'));
            rest = &form[if crowded { "ال" } else { "ا" }.len()..];
        }
        match after.and_then(|after| changed_ending(form, tag, after)) {
            Some(ending) => {
                let mut letters = rest.chars();
                letters.next_back();
                out.extend([letters.as_str(), ending]);
            }
            None => out.push_str(rest),
        }
        before = (form, tag);
    }
}

/// What the last letter of `form` becomes in front of the morpheme `after`, if it changes.
fn changed_ending(form: &str, tag: &str, after: &str) -> Option<&'static str> {
    match (form, after) {
        ("من" | "عن", "ما" | "من" | "نا") | ("كن", "نا") => Some(""),
        ("أن" | "إن" | "ان" | "آن", "لا") => Some(""),
        ("على" | "إلى" | "الى" | "لدى", _) if tag == "ADP" => Some("ي"),
        _ if form.ends_with('ة') => Some("ت"),
        _ => None,
    }
}
