//! Telling a table's titles and header from its first pairs.

use super::delimited::Row;
use super::dialect::{MOST_TITLE_ROWS, cells};
use super::profile::Profile;
use super::table_format::{TableFormat, ambiguous};
use super::verdict::{Verdict, verdict};
use morphcut_runtime::Result;

/// The rows at the top of a table that are not pairs.
#[derive(Default)]
pub(super) struct Top {
    pub rows: usize,
    /// Which of them is the header.
    pub header: Option<usize>,
}

/// Finds the titles and the header, or refuses a row that could as well be a pair.
pub(super) fn top(
    profile: &Profile<'_>,
    sample: &[Row],
    format: TableFormat,
    asked: &[&str],
    file: &str,
) -> Result<Top> {
    match format.has_header {
        Some(false) => return Ok(Top::default()),
        Some(true) => {
            return Ok(Top {
                rows: sample.len().min(1),
                header: (!sample.is_empty()).then_some(0),
            });
        }
        None => {}
    }
    let verdicts = sample
        .iter()
        .enumerate()
        .take(MOST_TITLE_ROWS)
        .map(|(index, row)| {
            let next = sample.get(index + 1);
            verdict(
                profile,
                row,
                next.is_some_and(|next| next.follows_gap || next.cells.is_empty()),
                asked,
            )
        });
    let mut verdicts: Vec<Verdict> = verdicts.collect();
    // Above a sure header, even a row that looks like a pair is a title.
    let sure = verdicts
        .iter()
        .take(4)
        .rposition(|verdict| matches!(verdict, Verdict::Header(2..)));
    let sure = sure.filter(|&index| sample[..index].iter().all(|row| row.filled().count() < 2));
    verdicts[..sure.unwrap_or(0)].fill(Verdict::Title);
    let run = verdicts
        .split(|&verdict| verdict == Verdict::Pair)
        .next()
        .unwrap_or_default();
    let known = |index: usize| match run[index] {
        Verdict::Header(known) => Some(known),
        _ => None,
    };
    let header = (0..run.len())
        .filter(|&index| known(index).is_some())
        .max_by_key(|&index| (known(index), !index));
    let start = header.map_or(0, |index| index + 1);
    let is_named = header.and_then(known) > Some(1);
    // Under a header, a row that is unlike the others is more likely a pair than a title.
    let is_above = |index: &usize| match run[*index] {
        Verdict::Title => {
            header.is_none()
                || sample[*index]
                    .filled()
                    .all(|(_, cell)| cell.starts_with(['-', ':', '=']))
                    && !sample[*index].cells.is_empty()
        }
        verdict => matches!(verdict, Verdict::Header(2..)),
    };
    let rows = start + (start..run.len()).take_while(is_above).count();
    let is_doubtful = |verdict: &Verdict| match verdict {
        Verdict::Header(_) => !is_named,
        verdict => *verdict == Verdict::Unsure && header.is_none(),
    };
    if let Some(doubtful) = (rows..run.len()).find(|&index| is_doubtful(&run[index])) {
        let row = &sample[doubtful];
        let above = match row.line - 1 {
            0 => String::new(),
            lines => format!("skip={lines},"),
        };
        let not_a_pair = match row.filled().count() {
            1 => (format!("skip={}", row.line), "it is a title".to_owned()),
            _ => (format!("{above}header"), "it is the header".to_owned()),
        };
        let pair = (
            format!("{above}no-header"),
            format!("{} is the first pair", cells(row)),
        );
        return Err(ambiguous([pair, not_a_pair]).at(file, row.line));
    }
    Ok(Top { rows, header })
}
