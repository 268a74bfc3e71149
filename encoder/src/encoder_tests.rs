//! The encoder's mathematics, against finite differences, candle's own operations and PyTorch.

use crate::matrix::{Matrix, PANEL};
use crate::product::Threads;
use crate::projection::INPUT;
use crate::stack::{self, Stack};
use crate::{Found, Trainee, applied, tiny};
use candle_core::Device;
use morphcut_corpus::columns::Rows;
use morphcut_models::neural::Pieces;
use morphcut_runtime::Budget;
use morphcut_runtime::random::Random;
use morphcut_train::neural::Trainable;

/// The second is longer than a window.
const TEXTS: [&[&str]; 3] = [
    &["a", "cat"],
    &["the", "quick", "brown", "fox", "jumps", "over"],
    &["b"],
];

fn open(name: &str, layers: usize) -> Trainee {
    let budget = Budget::default();
    let found = Found::new(name, Some(layers), &budget, &|_, _, _| Ok(())).unwrap();
    Trainee::open(&found, &budget).unwrap()
}

fn tiny(layers: usize) -> (tempfile::TempDir, Trainee) {
    let folder = tempfile::tempdir().unwrap();
    tiny::write(folder.path(), 1).unwrap();
    let trainee = open(folder.path().to_str().unwrap(), layers);
    (folder, trainee)
}

fn noise(count: usize, seed: u64) -> Vec<f32> {
    let mut random = Random::new(seed);
    (0..count).map(|_| random.within(0.5)).collect()
}

/// The first weights, with a projection that is not zero.
fn weights(trainee: &Trainee) -> Vec<f32> {
    let (mut weights, pretrained) = trainee.first_weights().unwrap();
    let projection = noise(weights.len() - pretrained, 2);
    weights[pretrained..].copy_from_slice(&projection);
    weights
}

/// A loss that is a fixed sum over the tokens' inputs, with its gradient and those inputs.
fn learn(trainee: &Trainee, weights: &[f32]) -> (f64, Vec<f32>, Vec<f32>) {
    let texts = TEXTS.map(|words| {
        trainee
            .cut(Rows::new(words, 1), 0..words.len(), false)
            .unwrap()
    });
    let (mut loss, mut gradient, mut seen) = (0.0, vec![0.0; weights.len()], Vec::new());
    let mut above = |inputs: &[f32]| {
        let factors = noise(inputs.len(), 3);
        loss = inputs
            .iter()
            .zip(&factors)
            .map(|(a, b)| f64::from(a * b))
            .sum();
        seen = inputs.to_vec();
        Ok(factors)
    };
    trainee
        .learn(weights, &texts.each_ref(), &mut gradient, &mut above)
        .unwrap();
    (loss, gradient, seen)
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

#[test]
fn products_are_their_sums_on_any_number_of_threads() {
    for (rows, depth, columns) in [(1, 1, 1), (7, 65, 3), (13, 130, 129), (70, 64, 64)] {
        let [left, right] =
            [(rows * depth, 1), (depth * columns, 2)].map(|(count, seed)| noise(count, seed));
        let cell = |index: usize| {
            (0..depth)
                .map(|k| left[index / columns * depth + k] * right[k * columns + index % columns])
                .sum()
        };
        let expected: Vec<f32> = (0..rows * columns).map(cell).collect();
        let (left, right) = (
            Matrix::from_rows(&left, depth),
            Matrix::from_rows(&right, columns),
        );
        let found = Threads::One.product(left.view(), right.view());
        assert_close(&found.to_rows(), &expected, 1e-5);
        let mut again = Matrix::zeros(rows, columns);
        Threads::All.add_transposed_product(
            left.view(),
            right.transposed().view(),
            again.view_mut(),
        );
        assert_eq!(again.data, found.data);
    }
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    let (_folder, trainee) = tiny(2);
    let weights = weights(&trainee);
    let (_, gradient, _) = learn(&trainee, &weights);
    let mut random = Random::new(4);
    let mut start = 0;
    for [rows, columns] in applied::shapes(&trainee.pretrained.config, 2) {
        let mut largest = 0.0f32;
        // The last row is a bias.
        for row in (0..8)
            .map(|_| random.below(rows))
            .chain([rows - 1; 3])
            .collect::<Vec<_>>()
        {
            let column = random.below(columns);
            let index = start + (column / PANEL * rows + row) * PANEL + column % PANEL;
            let [above, below] = [0.01, -0.01].map(|change| {
                let mut moved = weights.clone();
                moved[index] += change;
                learn(&trainee, &moved).0
            });
            let expected = ((above - below) / 0.02) as f32;
            assert_close(&[gradient[index]], &[expected], 5e-3);
            largest = largest.max(expected.abs());
        }
        assert!(largest > 0.1, "{rows} by {columns}");
        start += rows * columns.next_multiple_of(PANEL);
    }
    assert_eq!(start, weights.len());
}

#[test]
fn a_processors_kernels_agree_with_what_a_gpu_runs() {
    let (_folder, trainee) = tiny(3);
    let pretrained = &trainee.pretrained;
    let layers = pretrained.file.layers(&pretrained.config, 0..3).unwrap();
    let windows = [0..5, 5..75, 75..76];
    let pass = pretrained.pass(&windows, Threads::All);
    let matrix = |seed| Matrix::from_rows(&noise(76 * 72, seed), 72);
    let [ours, candles] = [None, Some(&Device::Cpu)].map(|device| {
        let mut gradient = vec![[0.0; PANEL]; layers.len()];
        stack::learn(pass, &layers, device, matrix(1), &mut gradient, |_| {
            Ok(matrix(2))
        })
        .unwrap();
        let stack = Stack::new(&pretrained.config, layers.clone(), device).unwrap();
        [
            stack.apply(pass, matrix(1)).unwrap().to_rows(),
            gradient.into_flattened(),
        ]
    });
    assert_close(&ours[0], &candles[0], 1e-4);
    assert_close(&ours[1], &candles[1], 1e-3);
}

#[test]
fn a_tagger_gets_the_inputs_that_training_saw_whether_or_not_they_were_cached() {
    let (_folder, trainee) = tiny(1);
    let weights = weights(&trainee);
    let [fresh, cached] = [(); 2].map(|()| learn(&trainee, &weights));
    assert_eq!(fresh, cached);
    let applied = trainee.apply(&weights).unwrap();
    drop(trainee);
    let inputs = TEXTS.map(|words| applied.inputs(Rows::new(words, 1), false).unwrap());
    assert_eq!(inputs[1].len(), TEXTS[1].len() * INPUT);
    // The stored weights have 16 bits.
    assert_close(&inputs.concat(), &fresh.2, 2e-2);
}

#[test]
fn morphemes_are_read_as_the_word_that_they_spell() {
    let (_folder, trainee) = tiny(0);
    let cells = [
        "ل", "PREP", "prefix", "ال", "DET", "prefix", "بن", "NOUN", "stem", "ت", "NSUFF", "suffix",
        "\u{200b}", "X", "stem",
    ];
    let Pieces { numbers, of_token } = trainee.cut(Rows::new(&cells, 3), 0..5, true).unwrap();
    let whole = trainee.cut(Rows::new(&["للبنت"], 1), 0..1, false).unwrap();
    assert_eq!(numbers[..5], whole.numbers);
    assert_eq!(
        [of_token[0], of_token[3], of_token[4]],
        [[0, 4, 0], [0, 4, 4], [5, 5, 5]]
    );
}

#[test]
#[ignore = "downloads MiniLM"]
fn minilm_gives_pytorchs_states() {
    let encoder = open("sentence-transformers/all-MiniLM-L6-v2", 2);
    let (pieces, states) = encoder
        .pretrained_states(&["Morphemes", "are", "cut", "."])
        .unwrap();
    // From transformers' `AutoModel` in 32 bits: every 199th number of `last_hidden_state`.
    let expected = [
        0.23481, 0.08166, 0.53743, -0.11173, 0.06827, 0.77245, -0.87900, 1.26218, -0.36466,
        0.06071, 0.39675, -0.93994, -0.79467, 0.18345, -0.22794, 0.04028, 0.34250, 0.35030,
    ];
    assert_eq!(
        pieces,
        [101, 22822, 8458, 21382, 2015, 2024, 3013, 1012, 102]
    );
    let found: Vec<f32> = states.into_iter().step_by(199).collect();
    assert_close(&found, &expected, 1e-4);
}
