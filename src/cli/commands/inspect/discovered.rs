//! What `inspect` shows of a discovered analyser.

use crate::cli::arguments::{Destination, write_json};
use crate::discover::{Affix, Discovered, KIND, Summary};
use crate::{Result, Source};
use morphcut_runtime::wording::with_commas;
use serde::Serialize;

#[derive(Serialize)]
struct Listing {
    kind: &'static str,
    #[serde(flatten)]
    summary: Summary,
    affixes: Vec<Affix>,
}

/// Writes the settings, the sizes, and the `top` commonest prefixes and suffixes.
pub fn list(
    (model, analyser): (&Source, &Discovered),
    top: usize,
    json: bool,
    destination: &Destination,
) -> Result<()> {
    let commonest = |role| analyser.affixes().filter(move |a| a.role == role).take(top);
    let listing = Listing {
        kind: KIND.name,
        summary: analyser.summary(),
        affixes: commonest("prefix").chain(commonest("suffix")).collect(),
    };
    destination.write([model], |output| {
        if json {
            write_json(&listing, output)
        } else {
            output.write(table(&listing).as_bytes())
        }
    })
}

fn table(
    Listing {
        kind,
        summary,
        affixes,
    }: &Listing,
) -> String {
    let settings = summary.settings;
    let rows = [
        ("kind", (*kind).to_owned()),
        (
            "settings",
            format!("{} --seed {}", settings.method, settings.seed),
        ),
        ("words", with_commas(summary.words)),
        ("stems", with_commas(summary.stems)),
        ("prefixes", with_commas(summary.prefixes)),
        ("suffixes", with_commas(summary.suffixes)),
    ];
    let mut text = rows
        .map(|(name, value)| format!("{name:<12}{value}\n"))
        .concat();
    text += "\ncommonest affixes, with the distinct words that have them\n";
    for affix in affixes {
        // The form comes last, since a terminal may turn round what follows right-to-left text.
        let words = with_commas(affix.words.into());
        text += &format!("{words:>10}  {:<6}  {}\n", affix.role, affix.form);
    }
    text
}
