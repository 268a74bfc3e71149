//! The markup inside a TMX segment, which is dropped, but may stand for a break between words.

/// The elements that hold the original's markup, and not its text.
pub(super) const CODES: [&str; 5] = ["bpt", "ept", "it", "ph", "ut"];
/// HTML's elements and RTF's commands that end a line, and those that only change its look.
const BREAKS: &str = "br p li div tr td th hr lb par line tab cell";
const LOOKS: &str = "b i u em strong span font a sub sup cf g";

/// Whether the `element` with this `markup` and its own `kind` attribute parts the words beside it.
pub(super) fn parts_words(element: &str, kind: &str, markup: &str) -> bool {
    let name = markup
        .split(|c: char| !c.is_ascii_alphabetic())
        .find(|word| !word.is_empty());
    let is_among = |list: &str| {
        list.split(' ').any(|known| {
            [kind, name.unwrap_or_default()]
                .iter()
                .any(|own| own.eq_ignore_ascii_case(known))
        })
    };
    let is_space = !markup.is_empty() && markup.trim().is_empty();
    // Any other placeholder stands for a picture or a variable, which is a word by itself.
    is_among(BREAKS) || is_space || element == "ph" && !is_among(LOOKS)
}

/// Appends `text`, with a space before it if a break stands between two words.
pub(super) fn push_text(field: &mut String, text: &str, follows_break: bool) {
    let ends_word = |c: char| {
        c.is_alphanumeric() || ".,;:!?)»”؟،؛…".contains(c) || ('\u{64b}'..='\u{652}').contains(&c)
    };
    let starts_word = |c: char| c.is_alphanumeric() || "(«“".contains(c);
    if follows_break && field.ends_with(ends_word) && text.starts_with(starts_word) {
        field.push(' ');
    }
    field.push_str(text);
}

/// A segment without OmegaT's tags, such as `<f0>`, `</f0>` and `<br1/>`, which it writes as text.
pub(super) fn without_omegat_tags(segment: &str) -> String {
    let mut parts = segment.split('<');
    let mut field = parts.next().unwrap_or_default().to_owned();
    let mut follows_break = false;
    for part in parts {
        let is_tag = |(tag, _): &(&str, &str)| {
            let name = tag.trim_matches('/');
            let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
            (1..name.len()).contains(&letters.len())
                && letters.bytes().all(|byte| byte.is_ascii_alphabetic())
        };
        match part.split_once('>').filter(is_tag) {
            Some((tag, text)) => {
                follows_break |= tag.ends_with('/');
                push_text(&mut field, text, follows_break);
                follows_break &= text.is_empty();
            }
            None => field.extend(["<", part]),
        }
    }
    field
}
