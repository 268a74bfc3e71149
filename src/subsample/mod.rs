//! Writing a shorter copy of a corpus's files.

mod cover;

use crate::{Context, Error, Format, Result, Source};
use cover::{Choice, choose};
use morphcut_corpus::analysed::AnalysedReader;
use morphcut_runtime::input::{require_equal_lengths, require_one_stdin};
use morphcut_runtime::output::{Output, create_folder};
use std::collections::BTreeSet;
use std::path::Path;

/// Copies `size` pairs of the files `given`, whose first is the source, into `folder`.
/// Returns the choice, and the number of pairs that it was made from.
pub(crate) fn subsample(
    given: &[Source],
    cover: &Source,
    format: Option<Format>,
    size: usize,
    folder: &Path,
    context: &Context,
) -> Result<(Choice, u64)> {
    let inputs = given.iter().chain([cover]);
    require_one_stdin(inputs.clone())?;
    if given
        .iter()
        .map(Source::file_name)
        .collect::<BTreeSet<_>>()
        .len()
        < given.len()
    {
        return Err(Error::options(
            "two inputs have one file name",
            "give the files different names",
        ));
    }
    create_folder(folder)?;
    let open = |file: &Source| Output::create(&folder.join(file.file_name()), inputs.clone());
    let mut outputs = given.iter().map(open).collect::<Result<Vec<_>>>()?;
    let files = given.iter().map(|file| file.rereadable(&context.budget));
    let files = files.collect::<Result<Vec<_>>>()?;
    let (source, others) = (&files[0], &files[1..]);
    let pairs = AnalysedReader::open(source, format)?.count()?;
    for other in others {
        require_equal_lengths((source.name(), pairs), (other.name(), other.count_lines()?))?;
    }
    let choice = choose(source, cover, format, size, context)?;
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
    let (mut reader, mut numbers) = (AnalysedReader::open(file, format)?, 0..);
    while let Some(batch) = reader.next_batch()? {
        let kept = batch
            .lines()
            .iter()
            .zip(&mut numbers)
            .filter(|(_, number)| chosen.contains(number));
        output.write(
            kept.flat_map(|(line, _)| [line, "\n"])
                .collect::<String>()
                .as_bytes(),
        )?;
    }
    Ok(())
}
