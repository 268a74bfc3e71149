//! Files that must match line by line.

use super::source::Source;
use crate::{Error, Result};

/// The number of sentences in each of some parallel files, given that of the first. Empty lines at
/// the end of a longer file are set aside, with a note.
///
/// The files must be ones that can be read again.
pub fn match_lengths(files: &mut [&mut Source], first_count: u64) -> Result<u64> {
    let mut counts = vec![first_count];
    for file in &files[1..] {
        counts.push(file.count_lines()?);
    }
    let shortest = (0..files.len()).min_by_key(|&index| counts[index]);
    let shortest = shortest.unwrap_or(0);
    let least = counts[shortest];
    for longer in (0..files.len()).filter(|&index| counts[index] > least) {
        if last_filled_line(files[longer])? > least {
            let [first, second] = [longer.min(shortest), longer.max(shortest)];
            let cause = format!(
                "{} has {} lines, but {} has {}",
                files[first].name(),
                counts[first],
                files[second].name(),
                counts[second]
            );
            let remedy = "parallel files must match line by line; look for a lost or an added line";
            return Err(Error::input(cause, remedy).at(files[shortest].name(), least + 1));
        }
        let spare = counts[longer] - least;
        files[longer].note(&format!("passing over the empty lines at its end: {spare}"));
        files[longer].stop_after(least);
    }
    Ok(least)
}

fn last_filled_line(file: &Source) -> Result<u64> {
    let mut reader = file.lines()?;
    let mut last = 0;
    while let Some(lines) = reader.next_lines()? {
        let numbered = (lines.first()..).zip(lines.iter());
        let filled = numbered.filter(|(_, line)| !line.trim().is_empty());
        last = filled.last().map_or(last, |(number, _)| number);
    }
    Ok(last)
}
