//! Recognising the placeholders and tags of text that was written for translation.

use regex::Regex;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

/// Stands for white space inside a tag, since white space parts tokens in every format.
pub const SPACE: char = '␣';

/// What may hold white space: a tag, `{{ name }}` and `{% if name %}`. Some attribute must have a
/// value, or `a <b and c> d` would be a tag.
static SPACED: LazyLock<Regex> = LazyLock::new(|| {
    let gap = format!(r"[\s{SPACE}]");
    let name = "[A-Za-z][A-Za-z0-9:_-]*";
    let value = format!(r#"{gap}*={gap}*(?:"[^"<]*"|'[^'<]*'|[!#-&(-;?-~]+)"#);
    let attributes = format!("(?:{gap}+{name})+{value}(?:{gap}+{name}(?:{value})?)*");
    let tag = format!("</?(?:{name}(?:{attributes})?{gap}*|[0-9][0-9]?)/?>");
    let code = format!("[ -z|~{SPACE}]+");
    let variable = [r"\{\{", &gap, &code, &gap, r"\}\}"].concat();
    let statement = [r"\{%", &code, r"%\}"].concat();
    compile(&[tag, variable, statement].join("|"))
});

/// `%%`, `%NAME%` and C's conversions, with Python's names and POSIX's positions.
static PRINTF: LazyLock<Regex> = LazyLock::new(|| {
    compile(
        r"(?x) ^% (?: % | [A-Z][A-Z0-9_]+% |
            (?: \([A-Za-z0-9_.]+\) | [0-9]+\$ )? [-+\#]* (?: [0-9]+ | \* )? (?: \.(?: [0-9]+ | \* ) )?
            (?: (?: hh | ll | [hlzjtL] ) [diouxXfeg] | [A-Za-z@] ) )",
    )
});

fn compile(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is fixed, and tested")
}

/// Where the tags of `text` stand, and the template expressions that have spaces.
pub(super) fn tags(text: &str) -> impl Iterator<Item = Range<usize>> {
    // Most lines have none, and this loop over bytes is far quicker than a search.
    let is_opening = |byte| (byte == b'<') | (byte == b'{');
    let may_have_any = text.bytes().fold(false, |any, byte| any | is_opening(byte));
    let found = may_have_any.then(|| SPACED.find_iter(text));
    found.into_iter().flatten().map(|tag| tag.range())
}

/// The length of the placeholder that `text` starts with, given the character before it.
pub(super) fn placeholder(before: char, text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'%' | b'$' | b'#', b'{', ..] => braces(&text[1..]).map(|length| 1 + length),
        [b'{', ..] => braces(text),
        [b'%', b'%', ..] => Some(2),
        // After a number it is a per cent sign, even if the writer left out the next space.
        [b'%', next, ..] if next.is_ascii() && !before.is_numeric() => printf(text),
        _ => None,
    }
}

fn printf(text: &str) -> Option<usize> {
    let form = PRINTF.find(text)?.as_str();
    let rest = text[form.len()..].bytes();
    let letters = rest.take_while(u8::is_ascii_lowercase).count();
    // `%dpx` is a number with its unit, but `%discount` is a word.
    let has_unit = letters <= 2 && form.ends_with(['d', 's', 'f']);
    (letters == 0 || has_unit || form.contains(['(', '$']) || form.ends_with('%'))
        .then_some(form.len())
}

/// `{name}`, `{0:.2f}`, `{}` or `{{name}}`. Arabic writers put quotations in braces, so a name
/// beyond ASCII counts only if it has an underscore.
fn braces(text: &str) -> Option<usize> {
    let depth = text.bytes().take_while(|&byte| byte == b'{').count();
    let (name, _) = text[depth..].split_once('}')?;
    let end = depth + name.len();
    let is_closed = text[end..].starts_with(&"}".repeat(depth));
    let fits = |c: char| c.is_alphanumeric() || "_.,:!#$%+-=<>^[]()/?@".contains(c);
    let is_name = name.chars().all(fits) && (name.is_ascii() || name.contains('_'));
    (is_closed && is_name).then_some(end + depth)
}

/// A tag as one token.
pub(super) fn without_spaces(tag: &str) -> Cow<'_, str> {
    if !tag.contains(char::is_whitespace) {
        return tag.into();
    }
    let shown = |c: char| if c.is_whitespace() { SPACE } else { c };
    tag.chars().map(shown).collect()
}

/// Gives the tags in `text`, from `start` on, their spaces back.
pub fn restore_spaces(text: &mut String, start: usize) {
    if !text[start..].contains(SPACE) {
        return;
    }
    let line = text.split_off(start);
    let mut done = 0;
    for tag in tags(&line) {
        text.push_str(&line[done..tag.start]);
        done = tag.end;
        text.push_str(&line[tag].replace(SPACE, " "));
    }
    text.push_str(&line[done..]);
}
