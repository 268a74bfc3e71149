//! What `inspect` shows of a discovered analyser.

use super::rows::push_row;
use crate::Result;
use crate::cli::arguments::write_result;
use crate::discover::{Affix, Discovered, KIND, Settings, Summary};
use crate::internal::{Output, with_commas};
use serde::Serialize;

#[derive(Serialize)]
struct Listing {
    kind: &'static str,
    #[serde(flatten)]
    summary: Summary,
    affixes: Vec<Affix>,
}

/// Writes the settings, the sizes, and the `top` commonest prefixes and suffixes.
pub fn list(analyser: &Discovered, top: usize, json: bool, output: &mut Output) -> Result<()> {
    let commonest = |role| analyser.affixes().filter(move |a| a.role == role).take(top);
    let listing = Listing {
        kind: KIND.name,
        summary: analyser.summary(),
        affixes: commonest("prefix").chain(commonest("suffix")).collect(),
    };
    write_result(json, &listing, &table(&listing), output)
}

fn table(listing: &Listing) -> String {
    let summary = &listing.summary;
    let Settings { method, seed } = summary.settings;
    let mut text = String::new();
    let mut row = |name, value: &str| push_row(&mut text, name, value);
    row("kind", listing.kind);
    row("settings", &format!("{method} --seed {seed}"));
    row("words", &with_commas(summary.words));
    row("stems", &with_commas(summary.stems));
    row("prefixes", &with_commas(summary.prefixes));
    row("suffixes", &with_commas(summary.suffixes));
    text += "\ncommonest affixes, with the distinct words that have them\n";
    for affix in &listing.affixes {
        // The form comes last, since a terminal may turn round what follows right-to-left text.
        let words = with_commas(affix.words.into());
        text += &format!("{words:>10}  {:<6}  {}\n", affix.role, affix.form);
    }
    text
}
