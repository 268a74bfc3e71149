//! Reading the files of segmented words that an analyser learns from.

use super::conllu;
use super::gold::{GoldReader, Word, refuse_rows};
use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::{AnalysedReader, Format};
use morphcut_runtime::{Error, Lines, Result, Source};

/// The sentences of a file in any form, which can be read again.
pub fn read(source: &Source, gold: &GoldReader) -> Result<Vec<Vec<Word>>> {
    let lines = source.lines()?.take(usize::MAX)?;
    let mut reader = AnalysedReader::open(source, None)?;
    let mut sentences = Vec::new();
    if reader.format() == Some(Format::Conllu) {
        sentences = conllu::read(&lines, gold)?;
    } else if is_table(&lines) {
        sentences = read_table(&lines, gold)?;
    } else {
        let mut sentence = Sentence::default();
        while let Some(batch) = reader.next_batch()? {
            for line in batch.lines().iter() {
                batch.parse(line, &gold.parser, &mut sentence);
                sentences.push(gold.words(&sentence));
            }
        }
    }
    sentences.retain(|sentence| !sentence.is_empty());
    Ok(sentences)
}

/// Rows of a word and its tags, each joined by `+`, in running order.
fn read_table(lines: &Lines, gold: &GoldReader) -> Result<Vec<Vec<Word>>> {
    let mut sentences = Vec::new();
    let mut open = Vec::new();
    let mut faults = Vec::new();
    for (index, line) in lines.iter().map(str::trim).enumerate() {
        if line.is_empty() || line.starts_with('#') {
            sentences.push(std::mem::take(&mut open));
            continue;
        }
        let row = table_row(line).filter(|&(forms, tags)| tags_fit(forms, tags));
        let Some((forms, tags)) = row else {
            let cause = "expected a word, a tab, and a tag for each of the word's morphemes";
            let remedy = "write each row as in `ال+كتاب<TAB>DET+NOUN`";
            faults.push((index, Error::input(cause, remedy)));
            continue;
        };
        open.extend(if tags.contains('+') {
            gold.word(forms.split('+').zip(tags.split('+')))
        } else {
            gold.word([(forms, tags)].into_iter())
        });
        if matches!(forms, "." | "!" | "?" | "؟") {
            sentences.push(std::mem::take(&mut open));
        }
    }
    sentences.push(open);
    refuse_rows(lines, &faults).map(|()| sentences)
}

fn table_row(line: &str) -> Option<(&str, &str)> {
    let (forms, tags) = line.split_once('\t')?;
    (!tags.contains(char::is_whitespace)).then_some((forms.trim_end(), tags))
}

/// A spare tag is let pass, as WikiNews has one, and so is a lone tag on `+` or `C++`.
fn tags_fit(forms: &str, tags: &str) -> bool {
    forms.split('+').count() <= tags.split('+').count() || forms.split('+').any(str::is_empty)
}

fn is_table(lines: &Lines) -> bool {
    let rows = lines.iter().map(str::trim);
    let rows = rows.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let vote = |line| if table_row(line).is_some() { 1 } else { -1 };
    rows.take(100).map(vote).sum::<i32>() > 0
}
