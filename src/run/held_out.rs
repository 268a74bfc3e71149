//! Holding pairs back from training, and scoring the tagger on them.

use crate::reduce::{Buffers, Reducer};
use crate::{ReduceOptions, Result, Tagger};
use morphcut_corpus::pairs::Pair;
use morphcut_corpus::{Label, Links, Morpheme, Role, Sentence};
use morphcut_eval::baseline::AffixCounts;
use morphcut_eval::ratio;
use morphcut_eval::report::{LossReport, TaggerReport};
use morphcut_morph::affixes::affix_kind;
use morphcut_runtime::hash::{Fnv, scramble};
use morphcut_runtime::values::{ValueReader, Values};
use std::collections::BTreeMap;

/// At most one pair in ten is held back.
const SMALLEST_STRETCH: u64 = 10;
/// Of a large corpus, about this many pairs are held back.
const ENOUGH_PAIRS: u64 = 1000;

/// Says which pairs are kept from training.
pub(super) enum HeldOutSampler {
    None,
    /// One pair from each stretch of the corpus, so that all its parts are represented.
    ByPlace {
        stretch: u64,
        stretches: u64,
        seed: u64,
    },
    /// One source sentence in so many, with all its repeats, so that none is also trained on.
    ByText {
        one_in: u64,
        seed: u64,
    },
}

impl HeldOutSampler {
    pub fn new(pairs: u64, seed: u64) -> Self {
        let stretch = pairs.div_ceil(ENOUGH_PAIRS).max(SMALLEST_STRETCH);
        Self::ByPlace {
            stretch,
            stretches: pairs / stretch,
            seed,
        }
    }

    pub fn holds_back(&self, pair: &Pair<'_>) -> bool {
        match *self {
            Self::None => false,
            Self::ByPlace {
                stretch,
                stretches,
                seed,
            } => {
                let place = pair.number / stretch;
                place < stretches && pair.number % stretch == draw(seed, place) % stretch
            }
            Self::ByText { one_in, seed } => draw_for(seed, pair.sentence).is_multiple_of(one_in),
        }
    }
}

fn draw(seed: u64, number: u64) -> u64 {
    scramble(scramble(scramble(seed).wrapping_add(number))) >> 32
}

/// A random number that is the same for every repeat of a sentence.
pub(super) fn draw_for(seed: u64, sentence: &Sentence) -> u64 {
    let forms = sentence.morphemes().map(|morpheme| morpheme.form);
    draw(seed, forms.fold(Fnv::EMPTY, Fnv::then).0)
}

pub(super) struct HeldOut {
    pub sentence: Sentence,
    pub labels: Vec<Label>,
    pub target: String,
    /// The symmetrised links by which word order is scored. Without reordering there are none.
    pub links: Links,
}

impl HeldOut {
    pub fn store(&self, values: &mut Values) {
        self.sentence.store(values);
        self.labels
            .iter()
            .for_each(|label| values.push_text(label.name()));
        values.push_text(&self.target);
        Links::store(Some(&self.links), values);
    }

    pub fn load(values: &mut ValueReader<'_>) -> Self {
        let mut sentence = Sentence::default();
        sentence.load(values);
        let labels = (0..sentence.len())
            .map(|_| Label::from_name(values.text()).unwrap_or(Label::Retained))
            .collect();
        Self {
            sentence,
            labels,
            target: values.text().to_owned(),
            links: Links::load(values).unwrap_or_default(),
        }
    }

    pub fn new(pair: &Pair<'_>, labels: Vec<Label>, links: Links) -> Self {
        Self {
            sentence: pair.sentence.clone(),
            labels,
            links,
            target: pair.target.join(" "),
        }
    }
}

/// Scores the tagger's own labels, before any gluing, beside the commonest labels in `affixes`.
pub(super) fn score(
    tagger: &Tagger,
    pairs: &[HeldOut],
    affixes: &AffixCounts,
) -> Result<Option<TaggerReport>> {
    let commonest = affixes.commonest();
    let options = ReduceOptions::default();
    let mut reducer = Reducer::new(tagger, &options)?;
    reducer.glue = None;
    let mut count = 0;
    let mut right = 0;
    let mut baseline = 0;
    for_each_affix(&reducer, pairs, |affix, by_links, decided| {
        count += 1;
        right += u64::from(decided == by_links);
        // What the tagger may not delete, the baseline may not either.
        let usual = if reducer.is_protected(affix) {
            Label::Retained
        } else {
            commonest(affix.form, affix.pos)
        };
        baseline += u64::from(usual == by_links);
    })?;
    let share = |part| (count > 0).then(|| ratio(part, count));
    Ok(tagger.training().map(|training| {
        TaggerReport::new(
            pairs.len() as u64,
            count,
            share(right),
            share(baseline),
            tagger.model.settings().preparation.threshold,
            training.min_count,
            training.iterations,
            training.stop.to_string(),
        )
    }))
}

/// For each kind of affix, how many have a link, and how many of those the reduced text lacks.
pub(super) fn losses(tagger: &Tagger, pairs: &[HeldOut]) -> Result<Vec<LossReport>> {
    let options = ReduceOptions::default();
    let mut kinds = BTreeMap::new();
    for_each_affix(
        &Reducer::new(tagger, &options)?,
        pairs,
        |affix, by_links, decided| {
            if by_links != Label::Deleted {
                let kind = affix_kind(affix);
                let loss = kinds
                    .entry(kind)
                    .or_insert_with(|| LossReport::new(kind.name(), 0, 0));
                loss.linked += 1;
                loss.deleted += u64::from(decided == Label::Deleted);
            }
        },
    )?;
    Ok(kinds.into_values().collect())
}

/// Shows `visit` each affix, with the label that its links give and the one that `reducer` gives.
fn for_each_affix(
    reducer: &Reducer<'_>,
    pairs: &[HeldOut],
    mut visit: impl FnMut(Morpheme<'_>, Label, Label),
) -> Result<()> {
    let mut buffers = Buffers::default();
    for pair in pairs {
        let reduced = reducer.decide(&pair.sentence, &mut buffers)?;
        for (index, morpheme) in pair.sentence.morphemes().enumerate() {
            if morpheme.role != Role::Stem {
                visit(morpheme, pair.labels[index], reduced.labels[index]);
            }
        }
    }
    Ok(())
}
