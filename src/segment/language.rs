//! Checking that a text is in the language that it is said to be in.

use crate::{Context, Error, Language, Result, Source};
use morphcut_morph::detection;
use morphcut_morph::splitter::Splitter;
use morphcut_runtime::Lines;

const SAMPLE_LINES: usize = 500;
const SAMPLE_BYTES: usize = 1 << 15;

/// The language that a text starts in, if it is one that we know.
pub(crate) fn language_of(text: &Source) -> Result<Option<Language>> {
    Ok(language_in(&text.lines()?.take(SAMPLE_LINES)?))
}

/// Refuses a source in another language than the segmenter's, and sides that are exchanged.
pub(crate) fn check_languages(
    source: &Source,
    target: &Source,
    segmenter: &Splitter,
) -> Result<()> {
    let Some(error) = wrong_language(segmenter, &source.lines()?.take(SAMPLE_LINES)?) else {
        return Ok(());
    };
    match language_of(target)? {
        Some(language) if Some(language) == segmenter.analyser.language() => {
            let cause = format!(
                "{error}, and {} looks like {language}: the source and target seem exchanged",
                target.name()
            );
            Err(Error::input(
                cause,
                "swap the option `source` and the option `target`",
            ))
        }
        _ => Err(error),
    }
}

fn language_in(lines: &Lines) -> Option<Language> {
    detection::language_of(&lines.text()[..lines.text().floor_char_boundary(SAMPLE_BYTES)])
}

/// The error for a text that seems to be in another language than the segmenter's.
fn wrong_language(segmenter: &Splitter, lines: &Lines) -> Option<Error> {
    let expected = segmenter.analyser.language()?;
    let found = language_in(lines)?;
    let remedy = match found {
        _ if found == expected => return None,
        Language::Arabic => "give the option `lang=ar`",
        Language::Persian => "give the option `lang=fa`",
        _ => {
            "check the file; `segment` with the option `from_buckwalter` reads Arabic in Latin letters"
        }
    };
    Some(
        Error::input(
            format!("the text looks like {found}, not {expected}"),
            remedy,
        )
        .in_file(lines.file()),
    )
}

/// A line filter only warns, and only of its first lines: a stretch of other text is no fault.
pub(crate) fn warn_of_language(segmenter: &Splitter, lines: &Lines, context: &Context) {
    if let Some(error) = (lines.first() == 1)
        .then(|| wrong_language(segmenter, lines))
        .flatten()
    {
        context.warn(format!("{error}; {}", error.remedy()));
    }
}
