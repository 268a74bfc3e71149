//! Reading the lines of a scheme file.

use super::built_in::built_in_text;
use super::rules::{AllRules, Clitic, Compounds, Cut, Place, marker};
use crate::Language;
use crate::analysis::Affix;
use morphcut_corpus::normalise::trim;
use morphcut_runtime::{Error, Result, quote};

/// Adds the rules in `text` to those of each language.
pub(super) fn add_lines(file: &str, text: &str, rules: &mut AllRules) -> Result<()> {
    for (line, number) in text.lines().zip(1..) {
        let fields = line
            .split_whitespace()
            .map(trim)
            .filter(|field| !field.is_empty());
        let fields: Vec<&str> = fields.take_while(|field| !field.starts_with('#')).collect();
        add_line(&fields, rules).map_err(|error| error.at(file, number))?;
    }
    Ok(())
}

fn add_line(fields: &[&str], rules: &mut AllRules) -> Result<()> {
    let (language, rest) = match *fields {
        [] => return Ok(()),
        ["include", name] => {
            let text = built_in_text(name).map_err(|e| Error::input(e.to_string(), e.remedy()))?;
            return add_lines(name, text, rules);
        }
        ["include", ..] => {
            let remedy = "name one built-in scheme on each line, as in `include cs`";
            return Err(Error::input("`include` takes one name", remedy));
        }
        ["ar", ref names @ ..] => {
            let known = Clitic::NAMES
                .iter()
                .find(|row| [row.1] == names)
                .ok_or_else(|| {
                    let remedy = "after ar, write conjunction, particle, article or pronoun";
                    Error::input("the line names no kind of Arabic clitic", remedy)
                })?;
            rules[Language::Arabic as usize].clitics.push(known.0);
            return Ok(());
        }
        [code, ref rest @ ..] => {
            let cause = format!("the line starts with {}", quote(code));
            let unknown = |_| Error::input(cause, "start it with ar, fa, en, include or #");
            (code.parse::<Language>().map_err(unknown)?, rest)
        }
    };
    let rules = &mut rules[language as usize];
    let affix = |name| affix_named(language, name);
    let (name, place, token) = match *rest {
        ["compounds", how] if language == Language::Persian => {
            rules.compounds = compounds_named(how)?;
            return Ok(());
        }
        [name, token] => (name, Place::Anywhere, token),
        [name, "before", next, token] => (name, Place::Before(affix(next)?), token),
        [name, "after", last, token] => (name, Place::After(affix(last)?), token),
        _ => {
            let cause = "expected a language, an affix, perhaps a condition, and a token";
            let remedy = "write it as `fa plural *Jam` or `fa ezafe after plural *Ezafe`";
            return Err(Error::input(cause, remedy));
        }
    };
    let affix = affix(name)?;
    let token = token_for(affix, token)?;
    rules.cuts.retain(|c| (c.affix, c.place) != (affix, place));
    rules.cuts.push(Cut {
        affix,
        place,
        token,
    });
    Ok(())
}

fn affix_named(language: Language, name: &str) -> Result<Affix> {
    let affixes = || Affix::all().filter(|&affix| language.has(affix));
    affixes().find(|affix| affix.name() == name).ok_or_else(|| {
        let names = affixes().map(Affix::name).collect::<Vec<_>>().join(", ");
        let cause = format!("{language:?} has no affix called {}", quote(name));
        Error::input(cause, format!("choose one of {names}"))
    })
}

fn compounds_named(name: &str) -> Result<Compounds> {
    match name {
        "apart" => Ok(Compounds::Apart),
        "whole" => Ok(Compounds::Whole),
        "split" => Ok(Compounds::Split),
        _ => {
            let cause = format!("compounds cannot be {}", quote(name));
            Err(Error::input(cause, "choose apart, whole or split"))
        }
    }
}

fn token_for(affix: Affix, token: &str) -> Result<Option<String>> {
    if token == "keep" {
        return Ok(None);
    }
    // The tokeniser parts a marker from a letter after it, so no text can pass for a token.
    let marker = marker(affix);
    let name = token.strip_prefix(marker).unwrap_or_default();
    if name.starts_with(char::is_alphanumeric) && !name.contains('|') {
        return Ok(Some(token.to_owned()));
    }
    let cause = format!(
        "{} cannot be the token of a {}",
        quote(token),
        affix.role().name()
    );
    let remedy = format!("write `{marker}` and then letters or digits, or `keep` for no token");
    Err(Error::input(cause, remedy))
}
