//! Holding pairs back from training, and scoring the tagger on them.

use crate::reduce::{Buffers, Reduced, Reducer};
use crate::{ReduceOptions, Result, Tagger};
use morphcut_corpus::pairs::Pair;
use morphcut_corpus::{Label, Links, Role, Sentence};
use morphcut_eval::baseline::AffixCounts;
use morphcut_eval::ratio;
use morphcut_eval::report::{Example, ExampleMorpheme, TaggerReport};
use morphcut_runtime::hash::scramble;
use morphcut_runtime::values::{ValueReader, Values};

/// At most one pair in ten is held back.
const SMALLEST_STRETCH: u64 = 10;
/// Of a large corpus, about this many pairs are held back.
const ENOUGH_PAIRS: u64 = 1000;
const EXAMPLES: usize = 12;
const EXAMPLE_WORDS: usize = 16;

/// Draws one pair from each stretch of the corpus, so that all its parts are represented.
pub(super) struct HeldOutSampler {
    stretch: u64,
    stretches: u64,
    seed: u64,
}

impl HeldOutSampler {
    /// Holds nothing back.
    pub const NONE: Self = Self {
        stretch: 1,
        stretches: 0,
        seed: 0,
    };

    pub fn new(pairs: u64, seed: u64) -> Self {
        let stretch = pairs.div_ceil(ENOUGH_PAIRS).max(SMALLEST_STRETCH);
        Self {
            stretch,
            stretches: pairs / stretch,
            seed,
        }
    }

    pub fn holds_back(&self, number: u64) -> bool {
        let stretch = number / self.stretch;
        let drawn = scramble(scramble(scramble(self.seed).wrapping_add(stretch))) >> 32;
        stretch < self.stretches && number % self.stretch == drawn % self.stretch
    }
}

pub(super) struct HeldOut {
    pub sentence: Sentence,
    labels: Vec<Label>,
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

/// Scores the tagger beside the commonest labels in `affixes`, and picks examples.
pub(super) fn score(
    tagger: &Tagger,
    pairs: &[HeldOut],
    affixes: &AffixCounts,
) -> Result<(Option<TaggerReport>, Vec<Example>)> {
    let explaining = ReduceOptions {
        explain: true,
        ..ReduceOptions::default()
    };
    let reducer = Reducer::new(tagger, &explaining)?;
    let mut buffers = Buffers::default();
    let mut tagging = Reducer::new(tagger, &explaining)?;
    tagging.glue = None;
    let commonest = affixes.commonest();
    let mut count = 0;
    let mut right = 0;
    let mut baseline = 0;
    let mut examples = Vec::new();
    for pair in pairs {
        let reduced = tagging.decide(&pair.sentence, &mut buffers)?;
        for (index, affix) in pair
            .sentence
            .morphemes()
            .enumerate()
            .filter(|(_, m)| m.role != Role::Stem)
        {
            count += 1;
            right += u64::from(reduced.labels[index] == pair.labels[index]);
            baseline += u64::from(commonest(affix.form, affix.pos) == pair.labels[index]);
        }
        let reduced = reducer.decide(&pair.sentence, &mut buffers)?;
        if reduced.labels.contains(&Label::Deleted) {
            let is_long = pair.sentence.word_ranges().count() > EXAMPLE_WORDS;
            examples.push((
                (is_long, !shows_context(&reduced)),
                example(&reduced, &pair.target),
            ));
        }
    }
    examples.sort_by_key(|&(rank, _)| rank);
    let examples = examples
        .into_iter()
        .take(EXAMPLES)
        .map(|(_, example)| example)
        .collect();
    let share = |part| (count > 0).then(|| ratio(part, count));

    let report = tagger.training().map(|training| {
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
    });
    Ok((report, examples))
}

/// Whether the sentence has one affix kept in one place and deleted in another.
fn shows_context(reduced: &Reduced<'_>) -> bool {
    let forms = |label| {
        let affixes = reduced
            .sentence
            .morphemes()
            .zip(reduced.labels)
            .take(4 * EXAMPLE_WORDS);
        affixes
            .filter(move |&(m, &given)| m.role != Role::Stem && given == label)
            .map(|(m, _)| m.form)
    };
    forms(Label::Deleted).any(|form| forms(Label::Retained).any(|kept| kept == form))
}

fn example(reduced: &Reduced<'_>, target: &str) -> Example {
    let morpheme = |index: usize| {
        let form = reduced.sentence.morpheme(index).form.to_owned();
        ExampleMorpheme::new(
            form,
            reduced.labels[index] == Label::Deleted,
            reduced.labels[index] == Label::Merged,
            reduced.probabilities[index],
        )
    };
    let words = reduced
        .sentence
        .word_ranges()
        .map(|word| word.map(morpheme).collect());
    let mut text = String::new();
    reduced.write(&ReduceOptions::default(), &mut text);
    Example::new(words.collect(), text, target.to_owned())
}
