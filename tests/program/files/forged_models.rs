//! No model file causes a panic, a hang or a huge allocation, even with its checksum made right.

use super::jobs::{self, PERSIAN, PERSIAN_TREEBANK, TEXTS};
use super::mutation::{mutate_bytes, mutate_text, seeds};
use crate::sandbox::Sandbox;
use morphcut::{Context, Error, Kind, ReduceOptions, Source, TagOptions, Tagger, TrainOptions};
use morphcut_align::aligner::{AlignmentModel, Decoding};
use morphcut_corpus::trees::{Notation, Tree};
use morphcut_corpus::{Sentence, Upos};
use morphcut_models::{Model, crfpp};
use morphcut_morph::Analyser;
use morphcut_morph::english::{English, describe};
use morphcut_morph::join_table::JoinBy;
use morphcut_morph::persian::Persian;
use morphcut_morph::splitter::{Purpose, Splitter};
use morphcut_reorder::{OrderModel, TaggedLine};
use morphcut_runtime::output::Output;
use morphcut_runtime::random::Random;

const TAGGER: &[u8] = include_bytes!("../../data/tagger-v1.model");
const DISCOVERED: &[u8] = include_bytes!("../../data/discovered-v1.model");
const HEADER_BYTES: usize = 24;

fn sections(file: &[u8]) -> Vec<Vec<u8>> {
    let (rest, trailer) = file.split_at(file.len() - 16);
    let count = u32::from_le_bytes(trailer.as_chunks().0[0]) as usize;
    let (mut body, table) = rest[HEADER_BYTES..].split_at(rest.len() - HEADER_BYTES - 8 * count);
    let lengths = table
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| u64::from_le_bytes(bytes) as usize);
    lengths
        .map(|length| body.split_off(..length).unwrap().to_vec())
        .collect()
}

/// `file` with its sections changed, under a right checksum.
fn forge(file: &[u8], change: impl FnOnce(&mut Vec<Vec<u8>>)) -> Vec<u8> {
    let mut sections = sections(file);
    change(&mut sections);
    let mut forged = [&file[..HEADER_BYTES], &sections.concat()].concat();
    forged.extend(
        sections
            .iter()
            .flat_map(|section| (section.len() as u64).to_le_bytes()),
    );
    forged.extend((sections.len() as u32).to_le_bytes());
    let mut checksum = flate2::Crc::new();
    checksum.update(&forged);
    [&forged, &checksum.sum().to_le_bytes()[..], b"MORPHEND"].concat()
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    zstd::bulk::compress(bytes, 1).unwrap()
}

/// Damages what lies inside the envelopes, frames and headers, and mends those around it.
fn damage(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    if bytes.starts_with(b"MORPHCUT") {
        return forge(bytes, |sections| {
            let [at, other] = [(); 2].map(|()| random.below(sections.len()));
            match random.below(30) {
                0 => sections.truncate(at),
                1 => sections.swap(at, other),
                2 => sections[at] = mutate_bytes(&sections[at], random),
                _ => sections[at] = damage(&sections[at], random),
            }
        });
    }
    if let Ok(unpacked) = zstd::decode_all(bytes) {
        return packed(&damage(&unpacked, random));
    }
    // A safetensors file starts with the length of its JSON.
    if bytes.get(8..10) == Some(b"{\"") && random.below(2) == 0 {
        let (json, data) = bytes[8..].split_at(u64::from_le_bytes(bytes.as_chunks().0[0]) as usize);
        let json = damage(json, random);
        return [&(json.len() as u64).to_le_bytes(), &json[..], data].concat();
    }
    match str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => mutate_text(text, random).into(),
        _ => mutate_bytes(bytes, random),
    }
}

/// Asserts that `apply` takes the file, and survives every forgery of it.
fn fuzz(name: &str, file: &[u8], usual: u64, apply: impl Fn(&Source) -> Result<(), Error>) {
    apply(&Source::memory(name, file)).unwrap();
    let mut refused = 0;
    for seed in seeds(usual) {
        let forged = Source::memory(name, damage(file, &mut Random::new(seed)));
        let applied = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| apply(&forged)));
        refused += u64::from(
            applied
                .unwrap_or_else(|_| panic!("{name}, seed {seed}"))
                .is_err(),
        );
    }
    // Otherwise the forgeries are not getting past the envelope, or are not forgeries.
    assert!(
        0 < refused && refused < seeds(usual).end,
        "{name}: {refused} refused"
    );
}

fn text(name: &str) -> Source {
    let start: String = TEXTS[name].split_inclusive('\n').take(12).collect();
    Source::memory(name, start)
}

fn use_tagger(source: &Source) -> Result<(), Error> {
    let (tagger, context) = (Tagger::open(source)?, Context::default());
    let (mut reducing, mut tagging) = (ReduceOptions::default(), TagOptions::default());
    for (name, threshold) in [("ana", None), ("ar", Some(0.5))] {
        let mut out = Vec::new();
        (reducing.explain, reducing.threshold) = (true, threshold);
        tagger.reduce(&text(name), &reducing, &context, &mut out)?;
        assert_eq!(Source::memory("", out).count_lines()?, 12);
    }
    (tagging.marginals, tagging.nbest) = (true, Some(3));
    tagger.tag(&text("cols"), &tagging, std::io::sink())?;
    tagger.evaluate(&text("cols"))?;
    if tagger.kind() != Kind::Bilstm {
        let model = Model::open(source)?;
        Output::collect(|output| crfpp::export(&model, |text| output.write(text.as_bytes())))?;
        let mut training = TrainOptions::default();
        (training.init, training.max_iterations) = (Some(source.clone()), 1);
        morphcut::train(&text("cols"), &training, &context)?;
    }
    Ok(())
}

#[test]
fn a_forged_tagger_of_any_kind_is_refused_or_harmless() {
    let sandbox = jobs::sandbox();
    sandbox.ok(
        "run -m discovered-v1.model --source ar --target en --merge --max-iterations 2 --out out",
    );
    for name in [
        "tagger-v1.model",
        "perceptron-v1.model",
        "context-free-v1.model",
        "bilstm-v1.model",
        "pruned-v2.model",
        "out/tagger.model",
    ] {
        fuzz(name, &sandbox.bytes(name), 30, use_tagger);
        for seed in seeds(2) {
            sandbox.write(
                "model",
                damage(&sandbox.bytes(name), &mut Random::new(!seed)),
            );
            let output = jobs::call_capped(&sandbox, "inspect model");
            if !output.status.success() {
                jobs::assert_refused(&output, &format!("{name}, seed {seed}"), &[]);
            }
        }
    }
}

fn use_analyser(source: &Source) -> Result<(), Error> {
    let mut segmenter = Splitter::open(source)?;
    segmenter.verb_agreement = true;
    let (mut workspace, mut sentence, mut joined) =
        (Default::default(), Sentence::default(), String::new());
    let lines = [
        &TEXTS["new.ar"],
        PERSIAN,
        "پدرم رفت\nWe find bigger cars, 25 ﷺ\nوكتابها",
    ];
    for line in lines.into_iter().flat_map(|text| text.lines().take(6)) {
        segmenter.split(line, Purpose::Showing, &mut workspace, &mut sentence)?;
        assert!(
            sentence
                .morphemes()
                .all(|m| ![m.form, m.pos].concat().contains(char::is_whitespace))
        );
        segmenter
            .analyser
            .join(&sentence, JoinBy::Rules, &mut joined);
        if let Some(discovered) = segmenter.discovered() {
            joined.extend(discovered.affixes().map(|affix| affix.form));
        }
    }
    Ok(())
}

#[test]
fn a_forged_analyser_of_any_language_is_refused_or_harmless() {
    let sandbox = jobs::sandbox();
    sandbox.ok("train-analyser --lang ar ana ar.conllu -o arabic");
    let persian = Persian::train(
        &[Source::memory("treebank", PERSIAN_TREEBANK)],
        &[],
        Default::default(),
        &Default::default(),
    );
    let english = English::train(&[text("en.conllu")], &[], &[]);
    fuzz("arabic", &sandbox.bytes("arabic"), 100, use_analyser);
    fuzz(
        "persian",
        &persian.unwrap().to_bytes().unwrap(),
        40,
        use_analyser,
    );
    fuzz(
        "english",
        &english.unwrap().to_bytes().unwrap(),
        100,
        use_analyser,
    );
    fuzz("discovered", DISCOVERED, 100, use_analyser);
}

#[test]
fn a_forged_aligner_or_reorderer_is_refused_or_harmless() {
    let sandbox = jobs::sandbox();
    let words = ["We", "find", "bigger", "cars"];
    sandbox.ok("align --source s --target s --save aligner");
    fuzz("aligner", &sandbox.bytes("aligner"), 100, |source| {
        let aligner = AlignmentModel::load(source)?;
        for decoding in [Decoding::Posterior, Decoding::Viterbi] {
            let alignment = aligner.align(&words, &words[1..], decoding, &mut Default::default());
            assert_eq!(
                alignment
                    .links(morphcut::Symmetrisation::Union)
                    .out_of_range(4, 3),
                None
            );
        }
        Ok(())
    });
    let tree = Tree::parse(&TEXTS["penn"][..TEXTS["penn"].len() / 3], Notation::Penn).unwrap();
    let tags = [Upos::Pronoun, Upos::Verb, Upos::Adjective, Upos::Noun];
    let tokens = describe(
        words
            .into_iter()
            .zip(tags)
            .map(|(form, tag)| (form, tag, None)),
    );
    for method in ["rules", "trees", "learned"] {
        sandbox.ok(&format!(
            "train-reorder --source s --target t --links l --trees penn --method {method} -o model"
        ));
        fuzz(method, &sandbox.bytes("model"), 100, |source| {
            let model = OrderModel::load(source)?;
            for tree in [None, Some(&tree)] {
                let mut order = model.order(&TaggedLine::new(&tokens, tree));
                order.sort_unstable();
                assert_eq!(order, [0, 1, 2, 3]);
            }
            Ok(())
        });
    }
}

#[test]
fn a_forged_checkpoint_is_refused_or_gives_a_model_of_numbers() {
    let sandbox = Sandbox::new();
    let mut options = TrainOptions::default();
    options.template = Some(Source::file(sandbox.path("checkpoint-v1.template")));
    (options.checkpoint, options.resume) = (Some(sandbox.path("forged")), true);
    (options.variance, options.max_iterations) = (Some(1.0), 20);
    let columns = Source::file(sandbox.path("checkpoint-v1.cols"));
    fuzz(
        "checkpoint",
        &sandbox.bytes("v1.checkpoint"),
        60,
        |source| {
            let mut file = std::fs::File::create(sandbox.path("forged")).unwrap();
            std::io::copy(&mut source.decompressed()?, &mut file).unwrap();
            morphcut::train(&columns, &options, &Context::default())?
                .save(sandbox.path("model"))?;
            let model = Model::open(&Source::file(sandbox.path("model")))?;
            model.crf()?.for_each_feature(|name, weights| {
                assert!(weights.iter().all(|weight| weight.is_finite()), "{name}");
                Ok(())
            })
        },
    );
}

fn with_setting(sections: &mut [Vec<u8>], key: &str, value: serde_json::Value) {
    let mut settings: serde_json::Value = serde_json::from_slice(&sections[0]).unwrap();
    *settings.pointer_mut(key).unwrap() = value;
    sections[0] = settings.to_string().into();
}

/// Chance finds none of these, since each needs several parts of a file to agree.
#[test]
fn a_small_model_that_asks_for_gigabytes_is_refused() {
    let sandbox = jobs::sandbox();
    let gigabytes_of = |bytes: &[u8]| packed(&bytes.repeat((1 << 20) / bytes.len())).repeat(2048);
    let swollen = [packed(&TAGGER[..HEADER_BYTES]), gigabytes_of(&[0])].concat();
    let carrying = forge(TAGGER, |sections| {
        let choices = serde_json::json!({"scheme": null, "verb_agreement": false, "fold": false});
        with_setting(sections, "/preparation/segmentation", choices);
        sections.push(packed(DISCOVERED));
    });
    let names = zstd::decode_all(&sections(TAGGER)[4][..]).unwrap();
    let endless_names = forge(TAGGER, |sections| sections[4] = gigabytes_of(&names));
    let crfpp = [
        packed(b"version: 100\ncost-factor: 1\n\nA\n\nU\n\n0 U\n\n"),
        gigabytes_of(format!("{:<1023}\n", 0.5).as_bytes()),
    ]
    .concat();
    let cases = [
        (swollen, "compressed size"),
        (carrying, "malformed"),
        (endless_names, "names are malformed"),
        (crfpp, "compressed size"),
    ];
    for (file, cause) in cases {
        sandbox.write("model", file);
        jobs::assert_refused(
            &jobs::call_capped(&sandbox, "inspect model"),
            cause,
            &[cause],
        );
    }
}

#[test]
fn a_thousand_labels_with_no_weights_cost_no_matrix_for_each_token() {
    let sandbox = Sandbox::new();
    let labels: Vec<String> = (0..1024).map(|label| label.to_string()).collect();
    let model = forge(TAGGER, |sections| {
        with_setting(sections, "/labels", labels.into());
        with_setting(sections, "/task", "plain".into());
        with_setting(sections, "/templates", "B:%x[0,0]\n".into());
    });
    sandbox.write("model", model);
    // A matrix for each of these would pass the limit on scores.
    sandbox.write("rows", "a b c\n".repeat(40));
    let output = jobs::call_capped(&sandbox, "tag -m model rows");
    assert_eq!(output.stdout, "a\tb\tc\t0\n".repeat(40).as_bytes());
}
