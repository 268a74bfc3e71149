//! Text as people save it, and the small formats.

use morphcut_runtime::input::{MAX_LINE_BYTES, MAX_SENTENCE_ROWS};
use morphcut_runtime::{Result, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::io::Write;

fn lines(source: Source) -> Result<Vec<String>> {
    let (mut reader, mut all) = (source.lines()?, Vec::new());
    while let Some(lines) = reader.next_lines()? {
        assert_eq!(lines.first(), all.len() as u64 + 1);
        all.extend(lines.iter().map(str::to_owned));
    }
    Ok(all)
}

fn bytes(contents: impl AsRef<[u8]>) -> Source {
    Source::memory("file", contents)
}

#[test]
fn every_way_of_saving_gives_the_same_lines() {
    // Long enough for characters and line ends to straddle the reader's chunks.
    let text = "كتاب جديد\n\nbook\n".repeat(20_000);
    let expected: Vec<&str> = text.lines().collect();
    let marked = format!("\u{feff}{text}");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(marked.as_bytes()).unwrap();
    let named = |name: &str, contents: &[u8]| bytes(contents).encoding(name.parse().unwrap());
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let variants = [
        bytes(&marked),
        bytes(text.replace('\n', "\r\n")),
        bytes(text.replace('\n', "\r")),
        bytes(text.trim_end()),
        bytes(utf16(&marked, u16::to_le_bytes)),
        bytes(utf16(&marked, u16::to_be_bytes)),
        bytes(gzip.finish().unwrap()),
        bytes(zstd::encode_all(text.as_bytes(), 1).unwrap()),
        named("utf-16le", &utf16(&text, u16::to_le_bytes)),
        named("windows-1256", &encoding_rs::WINDOWS_1256.encode(&text).0),
        named("iso-8859-6", &encoding_rs::ISO_8859_6.encode(&text).0),
        named("windows-1256", text.as_bytes()),
    ];
    for (index, variant) in variants.into_iter().enumerate() {
        assert!(lines(variant).unwrap() == expected, "variant {index}");
    }
}

#[test]
fn only_a_line_feed_ends_a_line() {
    let odd = "a\u{2028}b\u{85}c\u{c}d\re";
    assert_eq!(lines(bytes(format!("{odd}\nf\n"))).unwrap(), [odd, "f"]);
}

#[test]
fn an_unknown_encoding_is_an_error_that_names_the_option() {
    for contents in [&b"ok\n\xdf\xca\xc7\xc8\n"[..], b"ok\na\0b\0"] {
        let error = lines(bytes(contents)).unwrap_err();
        assert_eq!(error.line(), Some(2));
        assert!(error.remedy().contains("`encoding"));
    }
}

#[test]
fn a_cut_archive_is_an_error_and_not_a_shorter_file() {
    let packed = zstd::encode_all("line\n".repeat(1000).as_bytes(), 1).unwrap();
    assert!(lines(bytes(&packed[..packed.len() - 3])).is_err());
}

#[test]
fn input_past_a_limit_is_refused_where_it_starts() {
    let error = lines(bytes(format!("a\n{}\n", "x".repeat(MAX_LINE_BYTES + 1)))).unwrap_err();
    assert_eq!(error.line(), Some(2));
    let mut reader = bytes(format!("a\n\n{}", "x\n".repeat(MAX_SENTENCE_ROWS + 1)))
        .lines()
        .unwrap();
    assert_eq!(reader.next_sentences(10).unwrap_err().line(), Some(3));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]


    #[test]
    fn any_bytes_give_all_their_lines_or_an_error_with_a_line(
        contents in prop::collection::vec(prop::sample::select(b"a\n\r \xd8\xa7\x00".to_vec()), 0..12),
    ) {
        let contents = [&contents[..], b"\n"].concat();
        match lines(bytes(&contents)) {
            Ok(lines) => prop_assert_eq!(lines.len(), contents.iter().filter(|&&byte| byte == b'\n').count()),
            Err(error) => prop_assert!(error.line().is_some()),
        }
    }


}
