//! The tokens that nothing may cross: brackets, quotation marks, tags and placeholders.
//!
//! Marks are not paired up. Each is a wall by itself, so it does not matter which way a mark
//! faces, or whether it is ever closed.

use morphcut_corpus::normalise::{is_alphanumeric, unescaped};

const MARKS: &str = "()[]\"«»‹›“”„‟〈〉⟨⟩《》「」『』【】（）［］＂﴾﴿";
/// These are also apostrophes, or letters in Buckwalter's transliteration.
const SINGLE_QUOTES: [char; 6] = ['\'', '‘', '’', '‚', '‛', '`'];
const PENN_BRACKETS: [&str; 6] = ["-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"];
/// What follows the apostrophe in an English clitic that stands as a token.
const CLITICS: [&str; 7] = ["s", "re", "ve", "ll", "d", "m", "t"];

/// Whether a token of tokenised text is a wall.
pub fn is_wall(token: &str) -> bool {
    if token.chars().all(is_alphanumeric) || matches!(token, "." | "," | "،" | ":") {
        return false;
    }
    let token: String = unescaped(token).collect();
    let encloses = |open, close| {
        token
            .split_once(open)
            .is_some_and(|(_, rest)| rest.contains(close))
    };
    let is_bare_mark = !token.contains(char::is_alphanumeric)
        && (token.contains(SINGLE_QUOTES) || token.contains(['<', '>', '{', '}']));
    is_bare_mark
        || token.contains(|c| MARKS.contains(c))
        || encloses('<', '>')
        || encloses('{', '}')
        || is_placeholder(&token)
        || PENN_BRACKETS
            .iter()
            .any(|name| name.eq_ignore_ascii_case(&token))
}

/// Whether a token of raw text is a wall, or has one clinging to it.
pub fn is_typed_wall(token: &str) -> bool {
    if token.chars().all(is_alphanumeric) {
        return false;
    }
    let plain: String = unescaped(token).collect();
    let is_clitic = plain
        .strip_prefix(['\'', '’'])
        .is_some_and(|rest| CLITICS.contains(&rest));
    let mut before = plain.chars().take_while(|c| !c.is_alphanumeric());
    let mut after = plain.chars().rev().take_while(|c| !c.is_alphanumeric());
    let is_quote = |c| SINGLE_QUOTES.contains(&c);
    let is_quoted = before.any(is_quote) || after.any(is_quote);
    is_quoted && !is_clitic || plain.contains(['<', '>', '{', '}']) || is_wall(token)
}

/// Whether a token starts as `%s` or `%1$d` does. Their order decides which value fills which.
fn is_placeholder(token: &str) -> bool {
    let Some(rest) = token.strip_prefix('%') else {
        return false;
    };
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "$.-+#".contains(c));
    rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '@')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_and_tags_are_walls_but_apostrophes_and_buckwalter_letters_are_not() {
        let walls = "( ] \" « » “ ” „ ' ‘ ’ `` '' ﴿ < } <b> </b> <br/> %s %1$d %(n)s {name} &quot; &lt;b&gt; -LRB-";
        for token in walls.split(' ') {
            assert!(is_wall(token) && is_typed_wall(token), "{token}");
        }
        for token in "كتاب . ، - % 5% %5 don't 's ’re &apos;s".split(' ') {
            assert!(!is_wall(token) && !is_typed_wall(token), "{token}");
        }
        for token in "<lY >n $y' qA}d 'tis said.’".split(' ') {
            assert!(!is_wall(token) && is_typed_wall(token), "{token}");
        }
    }
}
