//! Writing a shorter copy of a corpus's files.

mod cover;

use crate::{Context, Corpus, Error, Format, Result, Source};
use cover::{Choice, choose};
use morphcut_corpus::analysed::AnalysedReader;
use morphcut_runtime::input::{match_lengths, require_one_stdin};
use morphcut_runtime::output::{Output, create_folder};
use std::collections::BTreeSet;
use std::path::Path;

/// Copies `size` pairs of a corpus and its links into `folder`.
/// Returns the choice, and the number of pairs that it was made from.
pub(crate) fn subsample(
    corpus: &Corpus,
    cover: &Source,
    size: usize,
    folder: &Path,
    context: &Context,
) -> Result<(Choice, u64)> {
    let inputs = corpus.inputs().chain([cover]);
    let format = corpus.format;
    require_one_stdin(inputs.clone())?;
    let sides = corpus.sides([".source", ".target"], context)?;
    let given = [&sides[..], &corpus.links].concat();
    let names: BTreeSet<String> = given.iter().map(Source::file_name).collect();
    if names.len() < given.len() {
        let cause = "two inputs have one file name";
        return Err(Error::options(cause, "give the files different names"));
    }
    create_folder(folder)?;
    let open = |file: &Source| Output::create(&folder.join(file.file_name()), inputs.clone());
    let mut outputs = given.iter().map(open).collect::<Result<Vec<_>>>()?;
    let files = given.iter().map(|file| file.rereadable(&context.budget));
    let mut files = files.collect::<Result<Vec<_>>>()?;
    let count = AnalysedReader::open(&files[0], format)?.count()?;
    let pairs = match_lengths(&mut files.iter_mut().collect::<Vec<_>>(), count)?;
    let choice = choose(&files[0], cover, format, size, context)?;
    for (index, (file, output)) in files.iter().zip(&mut outputs).enumerate() {
        // Only the source can be CoNLL-U; any other form is copied line by line.
        let format = if index == 0 {
            format
        } else {
            Some(Format::Tokens)
        };
        copy_chosen(file, format, &choice.chosen, output)?;
    }
    outputs.into_iter().try_for_each(Output::commit)?;
    Ok((choice, pairs))
}

fn copy_chosen(
    file: &Source,
    format: Option<Format>,
    chosen: &BTreeSet<u64>,
    output: &mut Output,
) -> Result<()> {
    let mut reader = AnalysedReader::open(file, format)?;
    let mut numbers = 0..;
    while let Some(batch) = reader.next_batch()? {
        let lines = batch.lines().iter().zip(&mut numbers);
        let kept = lines.filter(|(_, number)| chosen.contains(number));
        let text: String = kept.flat_map(|(line, _)| [line, "\n"]).collect();
        output.write(text.as_bytes())?;
    }
    Ok(())
}
