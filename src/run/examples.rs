//! Choosing some held-out pairs to show in the report.

use super::held_out::HeldOut;
use crate::reduce::{Buffers, Reduced, Reducer};
use crate::{Label, ReduceOptions, Result, Role, Tagger};
use morphcut_eval::report::{Example, ExampleMorpheme};

const EXAMPLES: usize = 12;
/// A sentence with more words is shown only if its part of the corpus has no shorter one.
const EXAMPLE_WORDS: usize = 16;

/// The most telling pair with a deleted affix from each twelfth of the corpus.
pub(super) fn choose(tagger: &Tagger, pairs: &[HeldOut]) -> Result<Vec<Example>> {
    let explaining = ReduceOptions {
        explain: true,
        ..ReduceOptions::default()
    };
    let reducer = Reducer::new(tagger, &explaining)?;
    let mut buffers = Buffers::default();
    let mut examples = Vec::new();
    for part in 0..EXAMPLES {
        let mut best = None;
        for pair in &pairs[part * pairs.len() / EXAMPLES..(part + 1) * pairs.len() / EXAMPLES] {
            let reduced = reducer.decide(&pair.sentence, &mut buffers)?;
            let is_short = pair.sentence.word_ranges().count() <= EXAMPLE_WORDS;
            let merit = (is_short, shows_context(&reduced));
            if reduced.labels.contains(&Label::Deleted)
                && best.as_ref().is_none_or(|(most, _)| merit > *most)
            {
                best = Some((merit, example(&reduced, &pair.target)));
            }
        }
        examples.extend(best.map(|(_, example)| example));
    }
    Ok(examples)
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
