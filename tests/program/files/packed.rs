//! Compression, code pages and the ends of files.

use crate::sandbox::{CORPUS, Sandbox};
use std::io::Write;

#[test]
fn each_kind_of_compression_is_written_and_read() {
    let sandbox = Sandbox::trained();
    let expected = sandbox.ok("tag -m tagger.model train.cols");
    for (ending, mark) in [
        ("gz", &b"\x1f\x8b"[..]),
        ("zst", b"\x28\xb5"),
        ("xz", b"\xfd7zXZ"),
        ("bz2", b"BZh"),
    ] {
        sandbox.ok(&format!("label {CORPUS} -o cols.{ending}"));
        let packed = sandbox.bytes(&format!("cols.{ending}"));
        assert!(packed.starts_with(mark));
        assert_eq!(
            sandbox.ok(&format!("tag -m tagger.model cols.{ending}")),
            expected
        );
        sandbox.write("cut", &packed[..packed.len() / 2]);
        sandbox.fails(1, "tag -m tagger.model cut", &["cut: ", "cut short"]);
    }
}

#[test]
fn padding_skippable_frames_and_long_windows_are_read() {
    let (sandbox, text) = (Sandbox::new(), "كتب الولد\n");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut long = zstd::Encoder::new(Vec::new(), 1).unwrap();
    long.window_log(30).unwrap();
    gzip.write_all(text.as_bytes())
        .and(long.write_all(text.as_bytes()))
        .unwrap();
    let skippable = [
        b"P*M\x18\x04\0\0\0\x1f\0\0\0".to_vec(),
        zstd::encode_all(text.as_bytes(), 1).unwrap(),
    ];
    for bytes in [
        [gzip.finish().unwrap(), vec![0; 100_000]].concat(),
        skippable.concat(),
        long.finish().unwrap(),
    ] {
        sandbox.write("text", bytes);
        assert_eq!(
            sandbox.ok("segment --lang ar --format plus text"),
            "كتب ال+ولد\n"
        );
    }
}

#[test]
fn what_is_not_lines_of_text_is_named() {
    let sandbox = Sandbox::new();
    let tar = [&b"train.ar"[..], &[0; 249], b"ustar\x0000", &[0; 300]].concat();
    for (bytes, name) in [
        (zstd::encode_all(&tar[..], 1).unwrap(), "tar archive"),
        (b"PAR1\x15\x04\0\0".to_vec(), "Parquet"),
    ] {
        sandbox.write("file", bytes);
        sandbox.fails(1, "segment --lang ar file", &[name]);
    }
}

#[test]
fn both_arabic_code_pages_are_detected() {
    let sandbox = Sandbox::new();
    let text = "ذهب الطالب إلى المدرسة في الصباح مع أخيه\nقرأت المعلمة الكتاب الجديد\n";
    sandbox.write("clean", text);
    for name in ["windows-1256", "ISO-8859-6"] {
        sandbox.write(
            "page",
            name.parse::<morphcut::Encoding>()
                .unwrap()
                .encode(text)
                .unwrap(),
        );
        let (out, log) = sandbox.ends(0, "segment --lang ar page");
        assert!(
            out == sandbox.ok("segment --lang ar clean") && log.matches(name).count() == 1,
            "{log}"
        );
    }
    sandbox.write(
        "page",
        "koi8-r"
            .parse::<morphcut::Encoding>()
            .unwrap()
            .encode("Ученик пошёл в школу утром")
            .unwrap(),
    );
    sandbox.fails(1, "segment --lang ar page", &["--encoding"]);
}

#[test]
fn empty_lines_at_the_end_of_one_file_are_passed_over() {
    for name in ["train.ana", "train.tok.en", "train.links"] {
        let sandbox = Sandbox::new();
        let (expected, whole) = (sandbox.ok(&format!("label {CORPUS}")), sandbox.read(name));
        sandbox.write(name, format!("{whole}\n \r\n"));
        let (out, log) = sandbox.ends(0, &format!("label {CORPUS}"));
        assert!(
            out == expected && log.contains("empty lines at its end: 2"),
            "{log}"
        );
        sandbox.write(name, format!("\n{whole}"));
        sandbox.fails(1, &format!("label {CORPUS}"), &["lines, but"]);
    }
}
