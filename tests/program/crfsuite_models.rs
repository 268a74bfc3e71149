//! CRFsuite's model files.

use crate::files::mutation::{mutate_bytes, seeds};
use crate::sandbox::Sandbox;
use morphcut::{AttributeTagger, Attributes, ErrorKind};
use morphcut_runtime::random::Random;

const MODEL: &[u8] = include_bytes!("../data/python.crfsuite");

#[test]
fn a_model_of_crfsuites_is_applied_inspected_and_continued() {
    let sandbox = Sandbox::new();
    sandbox.write("data", "X\ta\tb\nY\tc\n\n");
    assert_eq!(
        sandbox.ok("tag -m python.crfsuite data"),
        "X\ta\tb\tX\nY\tc\tY\n\n"
    );
    assert_eq!(
        sandbox.json("eval -m python.crfsuite data")["accuracy"],
        1.0
    );
    let strongest = &sandbox.json("inspect python.crfsuite")["strongest"][0];
    assert!(strongest["feature"] == "c" && strongest["weight"].to_string().starts_with("0.20161"));
    sandbox.write("more", "Z\td\n\n");
    sandbox.ok("train more --format crfsuite --init python.crfsuite -o model");
    assert_eq!(sandbox.json("eval -m model data")["accuracy"], 1.0);
    sandbox.write("cut", &MODEL[..3000]);
    sandbox.fails(1, "tag -m cut data", &["cut", "truncated"]);
}

#[test]
fn it_is_written_again_with_the_bytes_that_crfsuite_wrote() {
    let mut written = AttributeTagger::from_bytes(MODEL)
        .unwrap()
        .to_crfsuite()
        .unwrap();
    // A weight is kept as two floats, which hold all but its lowest byte.
    for lowest in [72, 92, 112, 132] {
        written[lowest] = MODEL[lowest];
    }
    // The size in the header also counts our settings, which follow.
    assert_eq!(written[8..MODEL.len()], MODEL[8..]);
}

#[test]
fn a_damaged_or_forged_one_is_refused_or_works() {
    let mut sentence = Attributes::default();
    for name in ["a", "c"] {
        sentence.push(name, 1.0);
        sentence.end_token();
    }
    let mut refused = 0;
    let mut attempt = |bytes: &[u8]| match AttributeTagger::from_bytes(bytes) {
        Ok(tagger) => assert!(
            tagger.predict(&sentence).unwrap().len() == 2 && tagger.marginals(&sentence).is_ok()
        ),
        Err(error) => {
            assert!(
                matches!(
                    error.kind(),
                    ErrorKind::Model | ErrorKind::Input | ErrorKind::Io
                ),
                "{error}"
            );
            refused += 1;
        }
    };
    for seed in seeds(2000) {
        attempt(&mutate_bytes(MODEL, &mut Random::new(seed)));
    }
    // Any count, size or offset may claim anything.
    for at in 0..MODEL.len() - 4 {
        for forged in [0, 1, 48, MODEL.len() as u32 - 1, u32::MAX / 4, u32::MAX] {
            attempt(&[&MODEL[..at], &forged.to_le_bytes(), &MODEL[at + 4..]].concat());
        }
    }
    assert!(refused > 1000);
}
