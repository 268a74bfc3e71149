//! A run's report as a few lines for the terminal.

use crate::RunReport;
use crate::internal::{Example, ratio, with_commas};
use crate::run::misalignment;

const AFFIXES: usize = 6;
const EXAMPLES: usize = 2;

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

pub(super) fn summary(RunReport(report): &RunReport) -> String {
    let corpus = &report.corpus;
    let pairs = format!("{} pairs", with_commas(corpus.pairs));
    let warning = report.misaligned_from_line.map(misalignment::warning);
    let mut lines = Vec::from_iter(warning.map(|text| format!("warning: {text}\n")));
    lines.push(format!(
        "{pairs:<16}{:>12}{:>11}{:>12}",
        "tokens",
        "types",
        format!("to {}", corpus.target_name)
    ));
    let source = corpus.source;
    let ratios = corpus.length_ratios;
    let texts = [
        ("words", source.words, ratios.words),
        ("morphemes", source.morphemes, ratios.morphemes),
        ("reduced", source.reduced, ratios.reduced),
        (corpus.target_name, corpus.target, 1.0),
    ];
    lines.extend(texts.map(|(name, size, ratio)| {
        format!(
            "  {name:<14}{:>12}{:>11}{ratio:>12.2}",
            with_commas(size.tokens),
            with_commas(size.types)
        )
    }));
    lines.push(String::new());
    for file in &report.applied {
        let unknown =
            |count, all| format!("{} ({})", with_commas(count), percent(ratio(count, all)));
        lines.push(format!(
            "unknown in {}: words {}, morphemes {}, reduced {}",
            file.file,
            unknown(file.unknown.words, file.tokens.words),
            unknown(file.unknown.morphemes, file.tokens.morphemes),
            unknown(file.unknown.reduced, file.tokens.reduced),
        ));
    }
    if let Some(tagger) = &report.tagger
        && let (Some(accuracy), Some(baseline)) = (tagger.affix_accuracy, tagger.baseline_accuracy)
    {
        let accuracy = percent(accuracy);
        let baseline = percent(baseline);
        let affixes = with_commas(tagger.affixes);
        lines.push(format!("accuracy on {affixes} held-out affixes: {accuracy} (commonest-label baseline: {baseline})"));
    }
    let lost = report.lost.iter().filter(|loss| loss.deleted > 0);
    let lost = lost.map(|loss| {
        format!(
            "{} {}",
            loss.kind,
            percent(ratio(loss.deleted, loss.linked))
        )
    });
    let lost = lost.collect::<Vec<_>>().join(", ");
    if !lost.is_empty() {
        lines.push(format!("deleted although linked: {lost}"));
    }
    lines.extend(
        report
            .tagger
            .as_ref()
            .and_then(|tagger| tagger.threshold)
            .map(|threshold| format!("threshold: {threshold}")),
    );
    lines.extend(report.order.iter().map(|order| {
        let [before, after] = [order.crossing_links_before, order.crossing_links].map(with_commas);
        format!("crossing links in held-out pairs: {before}, and reordered {after}")
    }));
    for (heading, affixes) in [("deleted", &report.deleted), ("glued", &report.glued)] {
        lines.extend(affixes.first().map(|_| format!("\n{heading} most")));
        // The form comes last, since a terminal may turn round what follows right-to-left text.
        lines.extend(affixes.iter().take(AFFIXES).map(|affix| {
            let count = if heading == "glued" {
                affix.glued
            } else {
                affix.deleted
            };
            let [count, total] = [count, affix.total].map(with_commas);
            format!(
                "  {count:>10} of {total:<11} {:<7} {}",
                affix.pos, affix.form
            )
        }));
    }
    lines.extend(
        report
            .examples
            .iter()
            .take(EXAMPLES)
            .map(|pair| example(pair, corpus.target_name)),
    );
    lines.join("\n") + "\n"
}

fn example(example: &Example, target_name: &str) -> String {
    let words = example.words.iter().map(|word| {
        word.iter()
            .map(|morpheme| &*morpheme.form)
            .collect::<Vec<_>>()
            .join("+")
    });
    let split = words.collect::<Vec<_>>().join(" ");
    format!(
        "\nsplit    {split}\nreduced  {}\n{target_name:<9}{}",
        example.reduced, example.target
    )
}
