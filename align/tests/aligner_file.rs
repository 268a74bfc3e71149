//! Saving and loading an aligner.

mod invented;

use invented::{Pair, pairs, saved, train, train_with};
use morphcut_align::aligner::{AlignmentModel, Casing, Decoding, Options};
use morphcut_align::symmetrise::Symmetrisation;
use morphcut_runtime::{ErrorKind, Result, Source};

/// Version 1, trained on `pairs(1, 200, 3, 5)`.
const FIXTURE: &[u8] = include_bytes!("fixtures/aligner-v1.model");

fn load(bytes: &[u8]) -> Result<AlignmentModel> {
    AlignmentModel::load(&Source::memory("aligner.model", bytes))
}

#[test]
fn a_loaded_model_aligns_as_the_trained_one_does() {
    let options = Options {
        casing: Casing::Kept,
        ..Options::default()
    };
    let (trained, _) = train_with(&pairs(1, 200, 5, 60), 100, &options);
    let loaded = load(&saved(&trained)).unwrap();
    for mut pair in pairs(2, 20, 5, 80) {
        pair.target[0].make_ascii_uppercase();
        let align = |aligner| pair.align(aligner, Decoding::Posterior);
        assert_eq!(align(&loaded), align(&trained));
    }
    assert!(load(&saved(&train(&[]))).is_ok());
}

#[test]
fn a_file_of_version_1_still_knows_its_words() {
    let mut pair = pairs(7, 1, 1, 5).remove(0);
    let words = |first, numbers: [u32; 3]| numbers.map(|n| invented::word(first, n)).join(" ");
    let aligner = load(FIXTURE).unwrap();
    let links = |pair: &Pair| {
        pair.align(&aligner, Decoding::Posterior)
            .links(Symmetrisation::Target)
    };
    assert_eq!(pair.score(&links(&pair)), 1.0);
    pair = Pair::of(&words('α', [1, 2, 3]), &words('a', [2, 1, 3]));
    assert_eq!(links(&pair).to_string(), "0-1 1-0 2-2");
}

#[test]
fn truncated_and_damaged_files_are_refused() {
    let mut damaged = FIXTURE.to_vec();
    damaged[100] ^= 1;
    for bytes in [&damaged, &FIXTURE[..FIXTURE.len() / 2], b"0-0 1-1\n"] {
        assert_eq!(load(bytes).err().unwrap().kind(), ErrorKind::Model);
    }
}

#[test]
fn nonsense_under_a_right_checksum_is_refused_or_harmless() {
    let pair = pairs(2, 1, 4, 6).remove(0);
    let checked = FIXTURE.len() - 12;
    let (mut refused, mut accepted) = (0, 0);
    for offset in (24..checked).step_by(4) {
        for value in [0, 1, 40, u32::MAX, 1e15_f32.to_bits(), f32::MAX.to_bits()] {
            let mut bytes = FIXTURE.to_vec();
            bytes[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
            let checksum = crc32fast::hash(&bytes[..checked]);
            bytes[checked..checked + 4].copy_from_slice(&checksum.to_le_bytes());
            let Ok(aligner) = load(&bytes) else {
                refused += 1;
                continue;
            };
            accepted += 1;
            let alignment = pair.align(&aligner, Decoding::Viterbi);
            let links = alignment.links(Symmetrisation::Union);
            assert_eq!(
                links.out_of_range(pair.source.len(), pair.target.len()),
                None
            );
            // A NaN would spread to every link, and none would pass the cut-off.
            assert!(!alignment.posteriors().is_empty(), "{value} at {offset}");
        }
    }
    assert!(refused > 0 && accepted > 0);
}
