//! The BiLSTM's kernels, and its file.

use morphcut_corpus::columns::Rows;
use morphcut_features::{Task, Templates};
use morphcut_models::neural::inputs::{View, Vocabulary, key};
use morphcut_models::neural::product::Packed;
use morphcut_models::neural::{Direct, Network, Parameters, Sizes};
use morphcut_models::{Kind, Model, Preparation, Settings, Workspace};
use morphcut_runtime::Source;
use morphcut_runtime::output::Output;
use morphcut_runtime::random::Random;

const TEMPLATES: &str = "U:%x[1,0]\n";

fn numbers(count: usize, random: &mut Random) -> Vec<f32> {
    (0..count).map(|_| random.within(1.0)).collect()
}

#[test]
fn a_product_is_right_and_each_row_has_the_bits_that_it_has_alone() {
    let mut random = Random::new(1);
    for _ in 0..200 {
        let [rows, depth, width] = [15, 20, 100].map(|most| 1 + random.below(most));
        let [left, right] = [rows * depth, depth * width].map(|count| numbers(count, &mut random));
        let flipped: Vec<f32> = (0..right.len())
            .map(|cell| right[cell % depth * width + cell / depth])
            .collect();
        let mut together = vec![1.0; rows * width];
        Packed::new(&right, width).add_product(&left, &mut together);
        for (left, together) in left.chunks(depth).zip(together.chunks(width)) {
            let mut alone = vec![1.0; width];
            Packed::transposed(&flipped, depth).add_row_product(rows, left, &mut alone);
            assert_eq!(alone, together);
            for (column, found) in alone.iter().enumerate() {
                let expected: f32 = (0..depth)
                    .map(|step| left[step] * right[step * width + column])
                    .sum();
                assert!((found - 1.0 - expected).abs() < 1e-5);
            }
        }
    }
}

fn model(seed: u64) -> Model {
    let sizes = Sizes {
        rows: 4,
        embedding: 2,
        hidden: 2,
        direct: 3,
        labels: 2,
    };
    let parameters = Parameters {
        sizes,
        values: numbers(sizes.total(), &mut Random::new(seed)),
    };
    let settings = Settings {
        kind: Kind::Bilstm,
        task: Task::Plain,
        labels: vec!["A".into(), "B".into()],
        columns: 1,
        templates: TEMPLATES.to_owned(),
        features: 4,
        preparation: Preparation::default(),
        training: None,
    };
    let vocabulary = Vocabulary {
        keys: vec![key(0, &["a"])],
        buckets: 3,
    };
    Model::neural(
        settings,
        Network::new(
            vocabulary,
            parameters,
            View {
                columns: 1,
                task: Task::Plain,
            },
            Some(Direct {
                templates: Templates::read(&Source::memory("", TEMPLATES)).unwrap(),
                rows: 3,
            }),
        ),
    )
}

fn log_z(model: &Model, workspace: &mut Workspace) -> Option<f64> {
    let cells = ["a", "b", "a", &"long".repeat(20)];
    Some(
        model
            .lattice(Rows::new(&cells, 1), workspace)
            .ok()?
            .sum_paths(),
    )
}

#[test]
fn a_workspace_remembers_nothing_of_another_network() {
    let mut workspace = Workspace::default();
    let [first, second] = [1, 2].map(|seed| log_z(&model(seed), &mut workspace));
    assert!(first != second && second == log_z(&model(2), &mut Workspace::default()));
}

#[test]
fn a_token_deep_in_a_long_sentence_scores_as_in_a_short_one_around_it() {
    let (model, mut random, mut workspace) = (model(1), Random::new(1), Workspace::default());
    let cells: Vec<&str> = (0..900).map(|_| ["a", "b", "c"][random.below(3)]).collect();
    let mut scores = |cells, node| {
        model
            .lattice(Rows::new(cells, 1), &mut workspace)
            .unwrap()
            .node_mut(node)[0]
    };
    for node in [255, 256, 511, 512, 770] {
        assert!((scores(&cells, node) - scores(&cells[node - 100..node + 100], 100)).abs() < 1e-5);
    }
}

#[test]
fn the_file_gives_the_same_network_and_no_forgery_causes_a_panic() {
    let bytes = Output::collect(|output| model(1).write(output)).unwrap();
    let open = |bytes: &[u8]| Model::open(&Source::memory("model", bytes));
    let workspace = &mut Workspace::default();
    assert_eq!(
        log_z(&open(&bytes).unwrap(), workspace),
        log_z(&model(1), workspace)
    );
    // The checksum stands before the last eight bytes.
    let (checksum, mut opened) = (bytes.len() - 12, 0);
    for place in 0..checksum {
        for byte in [0, b'0', b'1', b'9', 0x7f, 0xff] {
            let mut forged = bytes.clone();
            forged[place] = byte;
            let sum = crc32fast::hash(&forged[..checksum]);
            forged[checksum..][..4].copy_from_slice(&sum.to_le_bytes());
            if let Some(log_z) = open(&forged)
                .ok()
                .and_then(|model| log_z(&model, workspace))
            {
                assert!(!log_z.is_nan());
                opened += 1;
            }
        }
    }
    assert!(opened > 1000, "{opened}");
}
