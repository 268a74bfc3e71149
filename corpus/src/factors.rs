//! Factored text: `token|dAFFIXES|pPLACE`, from which the sentence can be spelt again.
//!
//! The first factor is the token's part of its word, with `~` for the token itself: `dال~ة`. Each `-`
//! beside the `~` takes a letter off that end of the token, and a `+` at the start joins the part to
//! the one before. So `سيارتها` is `سيارة|d~-ت|p1 ها|d+~|p0`.

use morphcut_runtime::{Error, Result, quote};
use std::fmt::Write;

/// What Marian reserves, and then the marks of the first factor.
const ESCAPES: [(char, &str); 9] = [
    ('&', "&amp;"),
    ('#', "&htg;"),
    (':', "&cln;"),
    ('_', "&usc;"),
    ('\\', "&esc;"),
    ('|', "&ppe;"),
    ('~', "&tld;"),
    ('+', "&pls;"),
    ('-', "&mns;"),
];
const IN_TOKENS: usize = 6;
/// A respelt token keeps all but so many letters at each end, or else it is replaced whole.
const MOST_RESPELT: usize = 4;

/// One token, with all that its factors say.
pub struct Factored<'a> {
    /// The token as reduction writes it.
    pub token: &'a str,
    /// The letters of its word that it stands for.
    pub written: &'a str,
    /// Whether those follow the last token's letters with no space.
    pub continues_word: bool,
    /// Its place in the target's order.
    pub position: usize,
}

impl Factored<'_> {
    /// Appends the token with its factors.
    pub fn write(&self, out: &mut String) {
        let (cuts, [before, after]) = respelling(self.token, self.written);
        push_escaped(self.token, &ESCAPES[..IN_TOKENS], out);
        out.push_str(if self.continues_word { "|d+" } else { "|d" });
        push_escaped(before, &ESCAPES, out);
        out.extend(["-".repeat(cuts[0]), "~".into(), "-".repeat(cuts[1])]);
        push_escaped(after, &ESCAPES, out);
        let _ = write!(out, "|p{}", self.position);
    }
}

/// How many letters to take off each end of `token`, and what then to add there, to get `written`.
fn respelling<'a>(token: &str, written: &'a str) -> ([usize; 2], [&'a str; 2]) {
    let cuts =
        (0..=2 * MOST_RESPELT).flat_map(|both| (0..=both).map(move |start| [start, both - start]));
    let mut found = cuts.filter_map(|cuts| {
        let core = trimmed(token, cuts).filter(|core| !core.is_empty())?;
        Some((cuts, written.split_once(core)?.into()))
    });
    found
        .next()
        .unwrap_or_else(|| ([0, token.chars().count()], ["", written]))
}

/// `token` without so many letters at its start and at its end, if it has them.
fn trimmed(token: &str, [start, end]: [usize; 2]) -> Option<&str> {
    let mut letters = token.chars();
    (0..start).try_for_each(|_| letters.next().map(drop))?;
    (0..end).try_for_each(|_| letters.next_back().map(drop))?;
    Some(letters.as_str())
}

fn push_escaped(text: &str, escapes: &[(char, &str)], out: &mut String) {
    for letter in text.chars() {
        match escapes.iter().find(|escape| escape.0 == letter) {
            Some((_, entity)) => out.push_str(entity),
            None => out.push(letter),
        }
    }
}

fn unescaped(text: &str) -> String {
    // The ampersand goes last, so that what it leaves is not read as an entity.
    let entities = ESCAPES.iter().rev().filter(|_| text.contains('&'));
    entities.fold(text.to_owned(), |text, (letter, entity)| {
        text.replace(entity, letter.encode_utf8(&mut [0; 4]))
    })
}

/// Appends the words that a line of factored tokens spells.
pub fn join(line: &str, out: &mut String) -> Result<()> {
    for (index, factored) in line.split_whitespace().enumerate() {
        push_written(factored, index == 0, out).ok_or_else(|| {
            let cause = format!("{} is not a token with its factors", quote(factored));
            Error::input(
                cause,
                "give the output of `reduce` with the option `to=factors`",
            )
        })?;
    }
    Ok(())
}

fn push_written(factored: &str, is_first: bool, out: &mut String) -> Option<()> {
    let (token, factors) = factored.split_once("|d")?;
    let (pattern, position) = factors.split_once("|p")?;
    position.parse::<usize>().ok()?;
    let continued = pattern.strip_prefix('+');
    let (before, after) = continued.unwrap_or(pattern).split_once('~')?;
    let affixes = [before.trim_end_matches('-'), after.trim_start_matches('-')];
    let cuts = [
        before.len() - affixes[0].len(),
        after.len() - affixes[1].len(),
    ];
    out.extend((continued.is_none() && !is_first).then_some(' '));
    out.push_str(&unescaped(affixes[0]));
    out.push_str(trimmed(&unescaped(token), cuts)?);
    out.push_str(&unescaped(affixes[1]));
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn written(token: &str, written: &str) -> String {
        let mut out = String::new();
        Factored {
            token,
            written,
            continues_word: false,
            position: 3,
        }
        .write(&mut out);
        out
    }

    #[test]
    fn the_first_factor_shows_what_the_token_lost() {
        assert_eq!(written("جديد", "الجديدة"), "جديد|dال~ة|p3");
        assert_eq!(written("سيارة", "سيارت"), "سيارة|d~-ت|p3");
        assert_eq!(written("a|b:c", "a|b:c"), "a&ppe;b&cln;c|d~|p3");
    }

    #[test]
    fn a_token_without_its_factors_is_refused() {
        for line in ["book", "book|d~", "book|d|p0", "a|d--~|p0", "a|d~|px"] {
            assert!(join(line, &mut String::new()).is_err(), "{line}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_letters_come_back_from_any_token(
            token in "([abت#:_|~+\\\\-]|&|amp;|&mns;){1,6}",
            letters in "([abت#:_|~+\\\\-]|&|amp;|&mns;){0,8}",
        ) {
            let line = written(&token, &letters);
            prop_assert_eq!(line.matches('|').count(), 2);
            prop_assert!(!line.contains(['#', ':', '_', '\\']));
            let mut joined = String::new();
            join(&line, &mut joined).unwrap();
            prop_assert_eq!(joined, letters);
        }
    }
}
