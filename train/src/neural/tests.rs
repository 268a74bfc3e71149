//! The network's mathematics, against enumeration, finite differences and candle's own layers.

use super::adamw::{AdamW, Total, WEIGHT_DECAY};
use super::batch::{Batch, Example, bucket};
use super::graph::Graph;
use super::learner::first_parameters;
use candle_core::{Device, Tensor, Var};
use candle_nn::{Optimizer, ParamsAdamW};
use morphcut_corpus::columns::Rows;
use morphcut_features::shard::Target;
use morphcut_features::{Expander, Task, Templates};
use morphcut_models::neural::inputs::{View, Vocabulary, key};
use morphcut_models::neural::{Direct, Direction, Network, Parameters, Part, Sizes};
use morphcut_models::{Kind, Model, Preparation, Settings, Workspace};
use morphcut_runtime::Source;
use morphcut_runtime::random::Random;

const LABELS: [&str; 3] = ["Deleted", "Merged", "Retained"];
const RETAINED: usize = 2;
const DIRECT_ROWS: usize = 5;
const VIEW: View = View {
    columns: 3,
    task: Task::Deletion,
};

/// Each token's form and target. One with no target is a stem.
type Sentence = Vec<(String, Option<Target>)>;

fn vocabulary() -> Vocabulary {
    let mut keys = vec![key(0, &["w0"]), key(0, &["w1"]), key(2, &["stem"])];
    keys.sort_unstable();
    Vocabulary { keys, buckets: 7 }
}

fn direct() -> Direct {
    let templates =
        Templates::read(&Source::memory("", "Ua:%x[0,0]\nUb:%x[-1,0]/%x[0,0]")).unwrap();
    Direct {
        templates,
        rows: DIRECT_ROWS,
    }
}

/// Sizes that fill no vector evenly, and weights large enough to matter.
fn parameters() -> Parameters {
    let sizes = Sizes {
        rows: vocabulary().rows(),
        embedding: 5,
        hidden: 6,
        direct: DIRECT_ROWS,
        labels: LABELS.len(),
    };
    let mut parameters = first_parameters(sizes, Random::new(1));
    let mut random = Random::new(2);
    parameters
        .values
        .iter_mut()
        .for_each(|weight| *weight += random.within(0.6));
    parameters
}

fn sentences(lengths: &[usize]) -> Vec<Sentence> {
    let mut random = Random::new(3);
    let mut token = |_| {
        let label = random.below(3) as u32;
        let kept = 0.5 + random.within(0.5);
        let target = [None, Some(None), Some(Some(kept))][random.below(3)];
        (
            format!("w{}", random.below(5)),
            target.map(|kept| Target::new(label, kept, RETAINED as u32)),
        )
    };
    lengths
        .iter()
        .map(|&length| (0..length).map(&mut token).collect())
        .collect()
}

fn cells((form, target): &(String, Option<Target>)) -> [&str; 3] {
    [
        form,
        "TAG",
        if target.is_some() { "prefix" } else { "stem" },
    ]
}

fn example(sentence: &Sentence) -> Example {
    let mut example = Example::default();
    let cells: Vec<&str> = sentence.iter().flat_map(cells).collect();
    let direct = direct();
    let mut expander = Expander::default();
    expander
        .load(&direct.templates, Rows::new(&cells, 3))
        .unwrap();
    for (row, &(_, target)) in sentence.iter().enumerate() {
        example
            .direct
            .extend(direct.look_up(&mut expander, row, &mut Vec::new()));
        example.push(&vocabulary(), VIEW.token(Rows::new(&cells, 3), row), target);
    }
    example
}

fn total(parameters: &Parameters, sentences: &[Sentence], is_fused: bool, dropout: f32) -> Total {
    let vocabulary = &vocabulary();
    let examples = sentences.iter().map(example).collect::<Vec<_>>();
    let graph = Graph {
        vocabulary,
        stem_label: RETAINED,
        dropout,
        device: Device::Cpu,
        is_fused,
    };
    let batch = Batch::new(examples.iter().collect());
    let mut total = Total::default();
    let gradient = graph
        .gradient(parameters, &batch, Vec::new(), Random::new(4))
        .unwrap();
    total.add(&batch, &gradient, vocabulary, parameters.sizes.embedding);
    total
}

/// The derivative for every weight.
fn dense(total: &Total, sizes: Sizes) -> Vec<f32> {
    let (layers, rows) = total.terms.split_at(sizes.range(Part::Embeddings).start);
    let mut table = vec![0.0; sizes.rows * sizes.embedding];
    for (row, terms) in total.rows.iter().zip(rows.chunks(sizes.embedding)) {
        table[row * sizes.embedding..][..sizes.embedding].copy_from_slice(terms);
    }
    let mut direct = vec![0.0; sizes.range(Part::Direct).len()];
    total
        .direct
        .iter()
        .for_each(|&(place, term)| direct[place] += term);
    [layers, &table, &direct].concat()
}

#[track_caller]
fn assert_close(found: &[f32], expected: &[f32], tolerance: f32) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() < tolerance * (1.0 + expected.abs()),
            "{index}: {found} {expected}"
        );
    }
}

fn model(parameters: &Parameters) -> Model {
    let settings = Settings {
        kind: Kind::Bilstm,
        task: Task::Deletion,
        labels: LABELS.map(str::to_owned).into(),
        columns: 3,
        templates: String::new(),
        features: 0,
        preparation: Preparation::default(),
        training: None,
    };
    Model::neural(
        settings,
        Network::new(vocabulary(), parameters.clone(), VIEW, Some(direct())),
    )
}

#[test]
fn the_loss_is_that_of_every_path_in_the_applied_models_lattice() {
    let parameters = parameters();
    let sentences = sentences(&[5, 1, 7, 3]);
    let model = model(&parameters);
    let mut workspace = Workspace::default();
    let mut expected = 0.0;
    for sentence in &sentences {
        let cells: Vec<&str> = sentence.iter().flat_map(cells).collect();
        let lattice = model.lattice(Rows::new(&cells, 3), &mut workspace).unwrap();
        let paths = lattice.best_paths(3usize.pow(7));
        let log_z = paths.iter().map(|path| path.score.exp()).sum::<f64>().ln();
        assert!((log_z - lattice.sum_paths()).abs() < 1e-4);
        for path in paths {
            let share = |((_, target), &label): (&(String, Option<Target>), &usize)| {
                let parts = target.map_or([(RETAINED, 1.0), (0, 0.0)], Target::parts);
                parts
                    .iter()
                    .filter(|part| part.0 == label)
                    .map(|part| f64::from(part.1))
                    .sum::<f64>()
            };
            expected += sentence
                .iter()
                .zip(&path.labels)
                .map(share)
                .product::<f64>()
                * (log_z - path.score);
        }
    }
    let found = total(&parameters, &sentences, true, 0.0).loss;
    assert!(
        expected > 1.0 && (found - expected).abs() < 1e-4 * expected,
        "{found} {expected}"
    );
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    let parameters = parameters();
    let sentences = sentences(&[4, 6, 1]);
    let difference = |index: usize| {
        let [above, below] = [0.02, -0.02].map(|change| {
            let mut moved = parameters.clone();
            moved.values[index] += change;
            total(&moved, &sentences, true, 0.25).loss
        });
        ((above - below) / 0.04) as f32
    };
    let expected: Vec<f32> = (0..parameters.values.len()).map(difference).collect();
    for part in Part::ALL {
        assert!(
            expected[parameters.sizes.range(part)]
                .iter()
                .any(|term| term.abs() > 0.05),
            "{part:?}"
        );
    }
    assert_close(
        &dense(
            &total(&parameters, &sentences, true, 0.25),
            parameters.sizes,
        ),
        &expected,
        2e-3,
    );
}

#[test]
fn the_fused_layers_agree_with_candles_own() {
    let parameters = parameters();
    let sentences = sentences(&[2, 9, 9, 4, 1, 6, 3, 5]);
    let [fused, stock] =
        [true, false].map(|is_fused| total(&parameters, &sentences, is_fused, 0.25));
    assert!((fused.loss / stock.loss - 1.0).abs() < 1e-5);
    assert_close(&fused.terms, &stock.terms, 1e-4);
}

#[test]
fn the_lengths_of_a_sentences_batch_mates_change_no_result() {
    let parameters = parameters();
    let sentences = sentences(&[1, 30, 4, 11, 2, 2, 17]);
    for is_fused in [true, false] {
        let mut loss = 0.0;
        let mut sums = vec![0.0; parameters.values.len()];
        for alone in sentences
            .chunks(1)
            .map(|one| total(&parameters, one, is_fused, 0.0))
        {
            loss += alone.loss;
            super::adamw::add_scaled(&mut sums, 1.0, &dense(&alone, parameters.sizes));
        }
        let together = total(&parameters, &sentences, is_fused, 0.0);
        assert!((together.loss / loss - 1.0).abs() < 1e-5);
        assert_close(&dense(&together, parameters.sizes), &sums, 1e-4);
    }
}

#[test]
fn only_the_backward_direction_sees_the_future_and_only_the_forward_one_the_past() {
    // One affix between stems, so that only the LSTMs can bring it news of the far tokens.
    let sentence = |first: &str, last: &str| {
        let forms = [first, "w2", "w3", "w2", last].into_iter().enumerate();
        let target = Target::new(0, None, RETAINED as u32);
        forms
            .map(|(index, form)| (form.to_owned(), (index == 2).then_some(target)))
            .collect::<Sentence>()
    };
    for (direction, sees) in [
        (Direction::Forward, [true, false]),
        (Direction::Backward, [false, true]),
    ] {
        let mut parameters = parameters();
        let Sizes { hidden, labels, .. } = parameters.sizes;
        let other =
            parameters.sizes.range(Part::Output).start + (1 - direction as usize) * hidden * labels;
        parameters.values[other..][..hidden * labels].fill(0.0);
        let trained = |sentence: Sentence| total(&parameters, &[sentence], true, 0.0).loss;
        let applied = |sentence: Sentence| {
            let cells: Vec<&str> = sentence.iter().flat_map(cells).collect();
            model(&parameters)
                .lattice(Rows::new(&cells, 3), &mut Workspace::default())
                .unwrap()
                .sum_paths()
        };
        for measure in [&trained as &dyn Fn(Sentence) -> f64, &applied] {
            let changes = [sentence("w1", "w0"), sentence("w0", "w1")]
                .map(|changed| measure(changed) != measure(sentence("w0", "w0")));
            assert_eq!(changes, sees, "{direction:?}");
        }
    }
}

#[test]
fn the_optimiser_takes_the_steps_of_candles_adamw_on_the_clipped_gradient() {
    let mut parameters = parameters();
    let sentences = sentences(&[60, 40]);
    let layers = parameters.sizes.range(Part::Embeddings).start;
    let theirs = Var::new(&parameters.values[..layers], &Device::Cpu).unwrap();
    let settings = ParamsAdamW {
        lr: 0.01,
        weight_decay: WEIGHT_DECAY.into(),
        ..ParamsAdamW::default()
    };
    let mut reference = candle_nn::AdamW::new(vec![theirs.clone()], settings.clone()).unwrap();
    let mut optimiser = AdamW::new(parameters.values.len(), 0.01);
    let mut clipped = 0;
    for step in 1..=12 {
        // We add ε before the moments' bias is corrected, and candle after.
        reference.set_params(ParamsAdamW {
            eps: settings.eps / (1.0 - settings.beta2.powi(step)).sqrt(),
            ..settings
        });
        let total = total(&parameters, &sentences, true, 0.0);
        let mean: Vec<f32> = total.terms.iter().map(|term| term / 2.0).collect();
        let length = mean.iter().map(|term| term * term).sum::<f32>().sqrt();
        clipped += u32::from(length > 5.0);
        let gradient = Tensor::new(&mean[..layers], &Device::Cpu).unwrap()
            * f64::from((5.0 / length).min(1.0));
        let loss = (theirs.as_tensor() * gradient).unwrap().sum_all().unwrap();
        reference.backward_step(&loss).unwrap();
        optimiser.step(&mut parameters, &total);
    }
    assert!(clipped > 0);
    assert_close(
        &parameters.values[..layers],
        &theirs.to_vec1().unwrap(),
        1e-3,
    );
}

#[test]
fn a_step_moves_only_the_rows_in_use_and_against_their_derivative() {
    let mut parameters = parameters();
    let table = parameters.sizes.range(Part::Embeddings).start..parameters.sizes.total();
    let total = total(
        &parameters,
        &[vec![("w0".to_owned(), Some(Target::new(0, None, 2)))]],
        true,
        0.0,
    );
    parameters.values[table.clone()].fill(0.0);
    AdamW::new(parameters.sizes.total(), 0.01).step(&mut parameters, &total);
    let moved = &parameters.values[table.clone()];
    let derivatives = &dense(&total, parameters.sizes)[table];
    assert!(derivatives.contains(&0.0) && moved.iter().any(|&weight| weight != 0.0));
    assert!(
        moved
            .iter()
            .zip(derivatives)
            .all(|(&weight, &by)| weight * by < 0.0 || (weight, by) == (0.0, 0.0))
    );
}

#[test]
fn buckets_hold_each_sentence_once_among_its_like() {
    let lengths: Vec<usize> = (0..125).map(|index| 1 + index * 7 % 125).collect();
    let examples: Vec<Example> = sentences(&lengths).iter().map(example).collect();
    let batches = bucket(&examples, 8, &mut Random::new(1));
    let mut found: Vec<usize> = batches
        .iter()
        .flatten()
        .map(|example| example.len())
        .collect();
    found.sort_unstable();
    assert_eq!(found, (1..=125).collect::<Vec<_>>());
    assert!(
        batches
            .iter()
            .all(|batch| batch[0].len() - batch[batch.len() - 1].len() < 8)
    );
}
