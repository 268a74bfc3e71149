//! Explaining a Pharaoh link that lies past the end of its sentence.

use super::batch::Pair;
use crate::Links;
use crate::links::Numbering;
use morphcut_runtime::Error;

/// The error for the first link that does not fit, with its likeliest cause. `place` gives the
/// file and line of a side, and `all_fit` tries another numbering on the whole file.
pub(super) fn explain(
    pair: &Pair<'_>,
    links: &Links,
    numbering: Numbering,
    place: impl Fn(usize) -> String,
    all_fit: impl Fn(Numbering) -> bool,
) -> Option<Error> {
    let sources = pair.sentence.positions();
    let targets = pair.target.len();
    let link = links.out_of_range(sources, targets)?;
    let base = u32::from(numbering.from_one);
    let source = link.source + base;
    let target = link.target + base;
    let written = if numbering.swapped {
        format!("{target}-{source}")
    } else {
        format!("{source}-{target}")
    };
    let (unit, number, side, count) = if link.source as usize >= sources {
        ("morpheme", source, 0, sources)
    } else {
        ("word", target, 1, targets)
    };
    let place = place(side);
    let cause = format!("link {written} names {unit} {number}, but {place} has only {count}");
    let fits = |swapped, from_one| all_fit(Numbering { swapped, from_one });
    let remedy = if fits(true, false) {
        "every link would fit with the sides exchanged; try the option `swap_links`"
    } else if fits(false, true) {
        "every link would fit if counted from 1; try the option `links_from_one`"
    } else if fits(true, true) {
        "every link would fit with both the option `swap_links` and the option `links_from_one`"
    } else if fits(false, false) {
        "every link would fit without the option `swap_links` and the option `links_from_one`"
    } else {
        "links count morphemes and target tokens from 0, source first; check that they \
         were made from these files, with the same tokenisation"
    };
    Some(Error::input(cause, remedy))
}
