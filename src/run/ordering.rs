//! Teaching a tagger's model the order of its reduced text, and scoring that.

use super::held_out::HeldOut;
use crate::reduce::{Buffers, Reduced, Reducer};
use crate::reorder::{Described, View, finish_training, learn_vocabulary};
use crate::{Context, ReduceOptions, Result, Tagger};
use morphcut_corpus::pairs::{PairBatch, Pairs};
use morphcut_corpus::units;
use morphcut_eval::order::OrderTally;
use morphcut_eval::report::{OrderExample, OrderReport};
use morphcut_reorder::{Method, Trainer, TrainingExamples};
use morphcut_runtime::parallel::map_in_order;

/// The picture is of a pair with no more tokens than this on a side.
const PICTURE_TOKENS: usize = 14;

/// Gives `tagger` a reorderer, learnt from the tokens that it makes of linked `pairs`.
pub(super) fn learn(mut tagger: Tagger, pairs: &Pairs, context: &Context) -> Result<Tagger> {
    let options = ReduceOptions::default();
    let reducer = Reducer::new(&tagger, &options)?;
    let trainer = Trainer::new(Method::Learned, None, pairs.count, &context.budget);
    let vocabulary = learn_vocabulary(&View::Morphemes, pairs, None, context)?;
    let work = |buffers: &mut Buffers, batch: PairBatch<'_>| {
        let mut examples = TrainingExamples::default();
        let mut linked = 0;
        batch.for_each(|pair, links| {
            let Some(links) = links.filter(|links| !links.is_empty()) else {
                return Ok(());
            };
            let reduced = reducer.decide(pair.sentence, buffers)?;
            let line =
                Described::of_units(pair.sentence, reduced.units).tagged(Some(&vocabulary), None);
            linked += 1;
            trainer.add_sentence(
                &line,
                &units::links(pair.sentence, reduced.units, links),
                &mut examples,
            )
        })?;
        Ok((examples, batch.len() as u64, linked))
    };
    let mut reader = pairs.open()?;
    let mut done = 0;
    let mut linked = 0;
    map_in_order(
        || reader.next_batch(),
        work,
        |(examples, count, with_links)| {
            done += count;
            linked += with_links;
            context.advance("reading word orders", done, Some(pairs.count))?;
            trainer.merge(&examples)
        },
    )?;
    tagger.reorderer = Some(finish_training(
        trainer,
        View::Morphemes,
        vocabulary,
        pairs,
        linked,
        context,
    )?);
    Ok(tagger)
}

fn tokens(reduced: &Reduced<'_>) -> Vec<String> {
    let spelt = reduced.units.iter().map(|unit| {
        let mut token = String::new();
        reduced.spell(unit, &mut token);
        token
    });
    spelt.collect()
}

/// The crossing links of the pairs that were held back, if the tagger reorders.
pub(super) fn score(tagger: &Tagger, pairs: &[HeldOut]) -> Result<Option<OrderReport>> {
    let Some(reorderer) = &tagger.reorderer else {
        return Ok(None);
    };
    let unordered = ReduceOptions {
        no_reorder: true,
        ..ReduceOptions::default()
    };
    let reducer = Reducer::new(tagger, &unordered)?;
    let mut buffers = Buffers::default();
    let mut tally = OrderTally::default();
    let mut best = (0, None);
    for pair in pairs {
        let reduced = reducer.decide(&pair.sentence, &mut buffers)?;
        let order = reorderer.order_units(&pair.sentence, reduced.units);
        let links = units::links(&pair.sentence, reduced.units, &pair.links);
        let mut alone = OrderTally::default();
        tally.add(&links, &order);
        alone.add(&links, &order);
        let alone = alone.scores();
        let target = pair.target.split(' ').map(String::from).collect::<Vec<_>>();
        let removed = alone
            .crossing_links_before
            .saturating_sub(2 * alone.crossing_links);
        if removed > best.0 && order.len().max(target.len()) <= PICTURE_TOKENS {
            let tokens = tokens(&reduced);
            let links = links.iter().map(|link| [link.source, link.target]);
            best = (
                removed,
                Some(OrderExample::new(tokens, order, target, links.collect())),
            );
        }
    }
    let scores = tally.scores();
    Ok(Some(OrderReport::new(
        pairs.len() as u64,
        scores.crossing_links_before,
        scores.crossing_links,
        best.1,
    )))
}
