//! The objective over attributes with real values, against brute force and finite differences.

use morphcut_corpus::Attributes;
use morphcut_features::attributes::{AttributeCollector, AttributeDataset, Selection};
use morphcut_runtime::Budget;
use morphcut_runtime::random::Random;
use morphcut_train::crf::CrfObjective;
use morphcut_train::lbfgs::Objective;
use std::collections::HashMap;

const C2: f64 = 0.3;

type Corpus = Vec<(Attributes, Vec<String>)>;

/// Some attributes meet every label and some only one, so both kinds of row occur.
fn corpus(labels: usize, random: &mut Random) -> Corpus {
    let sentence = |length: usize| {
        let mut attributes = Attributes::default();
        let tags = (0..length).map(|_| {
            attributes.push("bias", 1.0);
            attributes.push("size", 1.0 + random.within(2.0));
            attributes.push(
                &format!("word{}", random.below(40)),
                0.6 + random.within(1.0),
            );
            attributes.end_token();
            random.below(labels).to_string()
        });
        let tags = tags.collect();
        // With an odd number of labels the sentences have weights.
        if labels % 2 == 1 {
            attributes.set_weight(1.0 + random.within(1.0));
        }
        (attributes, tags)
    };
    [3, 0, 1, 2]
        .repeat(labels.max(6))
        .into_iter()
        .map(sentence)
        .collect()
}

fn dataset(corpus: &Corpus, all: bool) -> AttributeDataset {
    let mut collector = AttributeCollector::new(&Budget::default());
    corpus
        .iter()
        .for_each(|(sentence, labels)| collector.push(sentence, labels).unwrap());
    let selection = Selection {
        min_freq: 0.0,
        all_states: all,
        all_transitions: all,
        bytes_per_weight: 64,
    };
    collector.finish(selection).unwrap()
}

fn brute_force(corpus: &Corpus, dataset: &AttributeDataset, weights: &[f32]) -> f64 {
    let mut states = HashMap::new();
    dataset
        .for_each_attribute(|attribute, name| {
            let row = dataset.row(attribute);
            states.extend(row.map(|at| {
                (
                    (name.to_owned(), usize::from(dataset.weight_labels[at])),
                    weights[at],
                )
            }));
        })
        .unwrap();
    let count = dataset.labels.len();
    let losses = corpus.iter().map(|(sentence, labels)| {
        let score = |path: &[usize]| -> f64 {
            let terms = path.iter().enumerate().flat_map(|(token, &label)| {
                let weight = |name: &str| {
                    states
                        .get(&(name.to_owned(), label))
                        .copied()
                        .unwrap_or(0.0)
                };
                sentence
                    .token(token)
                    .map(|(name, value)| value * weight(name))
                    .collect::<Vec<_>>()
            });
            let steps = path.windows(2).filter_map(|pair| {
                dataset
                    .transitions
                    .binary_search(&[pair[0] as u32, pair[1] as u32])
                    .ok()
            });
            terms
                .chain(steps.map(|at| weights[at]))
                .map(f64::from)
                .sum()
        };
        let path = |number: usize| {
            (0..labels.len() as u32)
                .map(|place| number / count.pow(place) % count)
                .collect::<Vec<_>>()
        };
        let all: f64 = (0..count.pow(labels.len() as u32))
            .map(|number| score(&path(number)).exp())
            .sum();
        let right = labels.iter().map(|label| {
            dataset
                .labels
                .iter()
                .position(|name| name == label)
                .unwrap()
        });
        f64::from(sentence.weight()) * (all.ln() - score(&right.collect::<Vec<_>>()))
    });
    losses.sum::<f64>()
        + C2 * weights
            .iter()
            .map(|&weight| f64::from(weight).powi(2))
            .sum::<f64>()
}

#[test]
fn value_and_gradient_agree_with_brute_force_and_finite_differences() {
    for (labels, all) in [
        (2, false),
        (2, true),
        (3, false),
        (5, false),
        (5, true),
        (34, false),
    ] {
        let random = &mut Random::new(labels as u64);
        let mut corpus = corpus(labels, random);
        corpus.retain(|(sentence, _)| labels < 30 || sentence.len() < 3);
        let dataset = dataset(&corpus, all);
        let point: Vec<f32> = dataset
            .weight_labels
            .iter()
            .map(|_| random.within(1.0))
            .collect();
        let mut gradient = vec![0.0; point.len()];
        let value = CrfObjective::new(&dataset, 0.5 / C2, &Budget::default())
            .evaluate(&point, &mut gradient)
            .unwrap();
        assert!(
            (value / brute_force(&corpus, &dataset, &point) - 1.0).abs() < 1e-5,
            "{labels}"
        );
        for index in (0..point.len()).step_by(1 + point.len() / 25) {
            let [above, below] = [0.01, -0.01].map(|step| {
                let mut moved = point.clone();
                moved[index] += step;
                brute_force(&corpus, &dataset, &moved)
            });
            let slope = (above - below) / 0.02;
            assert!(
                (slope - f64::from(gradient[index])).abs() < 2e-3,
                "{labels} labels, weight {index}"
            );
        }
    }
}
