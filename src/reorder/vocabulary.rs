//! The pass over a corpus that finds which of its stems are names, before word order is learnt.

use super::view::{View, Workspace};
use crate::{Context, Result, Source};
use morphcut_corpus::pairs::{PairBatch, Pairs};
use morphcut_morph::blocks::{StemCounts, StemUse, Vocabulary};
use morphcut_runtime::Lines;
use morphcut_runtime::parallel::map_in_order;

/// Learns from the sources of `pairs` or, if it is given, from the same text as it was `typed`.
pub(crate) fn learn_vocabulary(
    view: &View,
    pairs: &Pairs,
    typed: Option<&Source>,
    context: &Context,
) -> Result<Vocabulary> {
    if let View::English(_) = view {
        // The English tagger marks names itself.
        return Ok(Vocabulary::default());
    }
    let mut counts = StemCounts::default();
    let mut done = 0;
    let add = |(uses, lines): (Vec<StemUse>, usize)| {
        counts.add(&uses);
        done += lines as u64;
        context.advance("finding names", done, Some(pairs.count))
    };
    if let Some(typed) = typed {
        let mut reader = typed.lines()?;
        let work = |workspace: &mut Workspace, lines: Lines| {
            let mut uses = Vec::new();
            for line in lines.iter() {
                let tokens: Vec<&str> = line.split_whitespace().collect();
                StemUse::collect(view.of_tokens(&tokens, workspace)?.line(), &mut uses);
            }
            Ok((uses, lines.len()))
        };
        map_in_order(|| reader.next_lines(), work, add)?;
    } else {
        let mut reader = pairs.open()?;
        let work = |workspace: &mut Workspace, batch: PairBatch<'_>| {
            let mut uses = Vec::new();
            batch.for_each(|pair, _| {
                StemUse::collect(
                    view.of_sentence(pair.sentence, workspace)?.line(),
                    &mut uses,
                );
                Ok(())
            })?;
            Ok((uses, batch.len()))
        };
        map_in_order(|| reader.next_batch(), work, add)?;
    }
    Ok(counts.finish())
}
