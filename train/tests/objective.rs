//! The CRF's objective against finite differences, and against CRF++'s definition by brute force.

use morphcut_corpus::columns::Rows;
use morphcut_features::{Dataset, Expander, Limits, Order, Task, Templates, TrainingRows};
use morphcut_models::Model;
use morphcut_runtime::output::Output;
use morphcut_runtime::{Budget, Source};
use morphcut_train::crf::{self, BYTES_PER_WEIGHT, CrfObjective};
use morphcut_train::lbfgs::{Goal, Objective};
use morphcut_train::{Checkpoints, Step, TrainingData};
use std::collections::HashMap;
use std::ops::ControlFlow;

/// Two templates share a name, one has no macro, and an edge depends on the text.
const TEMPLATES: &str = "U0:%x[0,0]\nU1:%x[-1,0]/%x[0,0]\nU2:%x[-2,1]\nU2:%x[1,1]\n\
                         U3:%x[0,0]%x[1,0]%x[2,0]\nU4\nB\nB1:%x[0,1]\n";
const VARIANCE: f64 = 2.0;

struct Random(u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % count
    }
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Plain(usize),
    Deletion(&'static [&'static str]),
    Soft,
}

const KINDS: [Kind; 6] = [
    Kind::Plain(2),
    Kind::Plain(3),
    Kind::Plain(5),
    Kind::Deletion(&["Deleted", "Retained"]),
    Kind::Deletion(&["Deleted", "Merged", "Retained"]),
    Kind::Soft,
];

fn corpus(kind: Kind, sentences: usize) -> Vec<Vec<Vec<String>>> {
    let mut random = Random(7);
    let row = |random: &mut Random| {
        let role = ["prefix", "stem", "suffix"][random.below(3)];
        let mut cells = vec![
            format!("w{}", random.below(7)),
            format!("p{}", random.below(3)),
            role.into(),
        ];
        match kind {
            Kind::Plain(labels) => cells.push(format!("L{}", random.below(labels))),
            Kind::Deletion(_) if role == "stem" => cells.push("Retained".into()),
            Kind::Deletion(labels) => cells.push(labels[random.below(labels.len())].into()),
            Kind::Soft => {
                let kept = if role == "stem" {
                    1.0
                } else {
                    random.below(9) as f32 / 8.0
                };
                cells.extend([
                    format!("{kept:.3}"),
                    if kept > 0.5 { "Retained" } else { "Deleted" }.into(),
                ]);
            }
        }
        cells
    };
    (0..sentences)
        .map(|_| (0..1 + random.below(4)).map(|_| row(&mut random)).collect())
        .collect()
}

fn dataset(kind: Kind, corpus: &[Vec<Vec<String>>], min_count: u32) -> Dataset {
    let sentence = |rows: &Vec<Vec<String>>| {
        rows.iter()
            .map(|row| row.join(" ") + "\n")
            .collect::<String>()
            + "\n"
    };
    let task = if matches!(kind, Kind::Plain(_)) {
        Task::Plain
    } else {
        Task::Deletion
    };
    let text: String = corpus.iter().map(sentence).collect();
    let examples = TrainingRows::open(&Source::memory("corpus", text), Some(task)).unwrap();
    let templates = Templates::read(&Source::memory("templates", TEMPLATES)).unwrap();
    let limits = Limits {
        min_count,
        discounts_repeats: false,
        bytes_per_weight: BYTES_PER_WEIGHT,
        labels: &[],
        budget: &Budget::default(),
    };
    Dataset::build(examples, templates, &limits, &|_, _| {}).unwrap()
}

fn train(dataset: Dataset, l1: f32) -> Model {
    let options = crf::Options {
        variance: VARIANCE,
        goal: Goal { l1, tolerance: 0.0 },
        max_iterations: 500,
        most_features: None,
        init: None,
        checkpoints: None,
        budget: &Budget::default(),
    };
    crf::train(dataset, &options, |_| Ok(ControlFlow::Continue(()))).unwrap()
}

#[test]
fn the_gradient_matches_finite_differences() {
    for kind in KINDS
        .into_iter()
        .chain([Kind::Plain(12), Kind::Plain(22), Kind::Plain(40)])
    {
        let dataset = dataset(kind, &corpus(kind, 60), 1);
        let size = dataset.outline().layout.size();
        let mut objective = CrfObjective::new(&dataset, VARIANCE, &Budget::default());
        let mut random = Random(3);
        let mut point: Vec<f32> = (0..size)
            .map(|_| random.below(1000) as f32 / 1000.0 - 0.5)
            .collect();
        let (mut gradient, mut unused) = (vec![0.0; size], vec![0.0; size]);
        objective.evaluate(&point, &mut gradient).unwrap();
        for index in (0..size).step_by(size / 150 + 1) {
            let (centre, step) = (point[index], 0.02);
            let [above, below] = [step, -step].map(|step| {
                point[index] = centre + step;
                objective.evaluate(&point, &mut unused).unwrap()
            });
            point[index] = centre;
            let slope = (above - below) / f64::from(2.0 * step);
            let found = f64::from(gradient[index]);
            assert!(
                (slope - found).abs() < 3e-3 + 1e-3 * found.abs(),
                "{kind:?} {index}: {slope} {found}"
            );
        }
    }
}

/// One weight for each feature's text and label or pair of labels, with no shortcut.
type Weights = HashMap<(String, usize), f64>;

/// The negative log-likelihood and its gradient, by listing every path.
fn brute_force(
    kind: Kind,
    corpus: &[Vec<Vec<String>>],
    model: &Model,
    weights: &Weights,
) -> (f64, Weights) {
    let (labels, templates) = (&model.settings().labels, model.crf().unwrap().templates());
    let count = labels.len();
    let (mut loss, mut gradient) = (0.0, Weights::new());
    for sentence in corpus {
        let cells: Vec<&str> = sentence.iter().flatten().map(String::as_str).collect();
        let rows = Rows::new(&cells, sentence[0].len());
        let name = |order, index, row| {
            let mut name = String::new();
            Expander::default().name(templates, order, index, rows, row, &mut name);
            name
        };
        let mut paths = Vec::new();
        for number in 0..count.pow(rows.len() as u32) {
            let path: Vec<usize> = (0..rows.len())
                .map(|row| number / count.pow(row as u32) % count)
                .collect();
            let drops_stem =
                |row: usize| rows.cell(row, 2) == "stem" && labels[path[row]] != "Retained";
            if !matches!(kind, Kind::Plain(_)) && (0..rows.len()).any(drops_stem) {
                continue;
            }
            let (mut features, mut truth) = (Vec::new(), 1.0);
            for (row, &label) in path.iter().enumerate() {
                features.extend(
                    (0..templates.count(Order::Node))
                        .map(|index| (name(Order::Node, index, row), label)),
                );
                let edges = if row > 0 {
                    templates.count(Order::Edge)
                } else {
                    0
                };
                features.extend(
                    (0..edges).map(|index| {
                        (name(Order::Edge, index, row), path[row - 1] * count + label)
                    }),
                );
                truth *= match kind {
                    Kind::Soft => {
                        (1.0 - label as f64 - rows.cell(row, 3).parse::<f64>().unwrap()).abs()
                    }
                    _ => f64::from(labels[label] == rows.label(row)),
                };
            }
            let score: f64 = features
                .iter()
                .filter_map(|feature| weights.get(feature))
                .sum();
            paths.push((features, score, truth));
        }
        let z: f64 = paths.iter().map(|path| path.1.exp()).sum();
        for (features, score, truth) in paths {
            loss += truth * (z.ln() - score);
            features.into_iter().for_each(|feature| {
                *gradient.entry(feature).or_default() += score.exp() / z - truth
            });
        }
    }
    (loss, gradient)
}

fn full_weights(model: &Model) -> Weights {
    let mut weights = Weights::new();
    let collect = |name: &str, row: &[f32]| {
        let row = if row.len() == 1 {
            vec![-row[0] / 2.0, row[0] / 2.0]
        } else {
            row.to_vec()
        };
        for (index, weight) in row.into_iter().enumerate() {
            assert!(
                weights
                    .insert((name.to_owned(), index), f64::from(weight))
                    .is_none(),
                "{name} is there twice"
            );
        }
        Ok(())
    };
    model.crf().unwrap().for_each_feature(collect).unwrap();
    weights
}

#[test]
fn the_shortcuts_reach_the_optimum_of_the_full_model() {
    for (kind, l1) in KINDS
        .into_iter()
        .flat_map(|kind| [(kind, 0.0), (kind, 0.3)])
    {
        let corpus = corpus(kind, 25);
        let dataset = dataset(kind, &corpus, 1);
        assert!(
            dataset.group_sizes.iter().any(|&size| size > 1),
            "the case has no group to test"
        );
        let model = train(dataset, l1 as f32);
        let weights = full_weights(&model);
        let (loss, gradient) = brute_force(kind, &corpus, &model, &weights);
        let penalty: f64 = weights
            .values()
            .map(|w| w * w / (2.0 * VARIANCE) + l1 * w.abs())
            .sum();
        let reported = model.settings().training.as_ref().unwrap().objective;
        assert!(
            (loss + penalty - reported).abs() < 1e-3,
            "{kind:?} {l1}: {} {reported}",
            loss + penalty
        );
        for (feature, slope) in &gradient {
            let weight = weights.get(feature).copied().unwrap_or(0.0);
            let excess = match weight {
                0.0 => slope.abs() - l1,
                _ => (slope + weight / VARIANCE + l1 * weight.signum()).abs(),
            };
            assert!(
                excess < 0.02,
                "{kind:?} {l1}: {feature:?} is {excess} from optimal"
            );
        }
    }
}

#[test]
fn the_cut_off_keeps_exactly_the_features_seen_often_enough() {
    let corpus = corpus(Kind::Plain(3), 25);
    let mut counts: HashMap<String, u32> = HashMap::new();
    for sentence in &corpus {
        for pair in sentence.windows(2) {
            *counts
                .entry(format!("U1:{}/{}", pair[0][0], pair[1][0]))
                .or_default() += 1;
        }
    }
    let weights = full_weights(&train(dataset(Kind::Plain(3), &corpus, 2), 0.0));
    assert!(counts.values().any(|&count| count == 1) && counts.values().any(|&count| count == 2));
    for (name, count) in counts {
        assert_eq!(
            weights.contains_key(&(name.clone(), 0)),
            count >= 2,
            "{name}"
        );
    }
}

/// Prunes to 40 features. It is interrupted at iteration `stop_at`.
fn train_pruned(kind: Kind, checkpoints: Option<&Checkpoints>, stop_at: u32) -> Model {
    let options = crf::Options {
        variance: VARIANCE,
        goal: Goal {
            l1: 0.0,
            tolerance: 0.0,
        },
        max_iterations: 500,
        most_features: Some(40),
        init: None,
        checkpoints,
        budget: &Budget::default(),
    };
    let dataset = dataset(kind, &corpus(kind, 60), 1);
    assert!(dataset.node_features() > 100);
    let observe = |step: Step<'_, Dataset>| {
        if step.iteration.number == stop_at {
            Ok(ControlFlow::Break(()))
        } else {
            Ok(ControlFlow::Continue(()))
        }
    };
    crf::train(dataset, &options, observe).unwrap()
}

#[test]
fn a_pruned_model_is_the_optimum_over_the_features_that_it_keeps() {
    for kind in KINDS {
        let model = train_pruned(kind, None, u32::MAX);
        let weights = full_weights(&model);
        let is_node = |(name, label): &&(String, usize)| name.starts_with('U') && *label == 0;
        let kept = weights.keys().filter(is_node).count();
        assert!((35..=40).contains(&kept), "{kind:?}: {kept}");
        let (_, gradient) = brute_force(kind, &corpus(kind, 60), &model, &weights);
        for (feature, weight) in &weights {
            let excess = gradient.get(feature).unwrap_or(&0.0) + weight / VARIANCE;
            assert!(excess.abs() < 0.05, "{kind:?}: {feature:?} is {excess} off");
        }
    }
}

#[test]
fn a_run_that_is_resumed_before_or_after_pruning_ends_with_the_same_bytes() {
    let bytes = |model: Model| Output::collect(|output| model.write(output)).unwrap();
    let whole = bytes(train_pruned(Kind::Soft, None, u32::MAX));
    let folder = tempfile::tempdir().unwrap();
    for stop_at in [3, 6, 9] {
        let path = folder.path().join(stop_at.to_string());
        let open = || Checkpoints::open(&path, true, None).unwrap();
        let stopped = train_pruned(Kind::Soft, Some(&open()), stop_at);
        assert_ne!(bytes(stopped), whole);
        assert!(!crf::predates_pruning(&open()));
        let resumed = train_pruned(Kind::Soft, Some(&open()), u32::MAX);
        assert_eq!(bytes(resumed), whole, "{stop_at}");
    }
}
