//! Links, GIZA++'s files and columns.

use morphcut_corpus::columns::for_each_sentence;
use morphcut_corpus::links::Numbering;
use morphcut_corpus::pairs::giza::GizaReader;
use morphcut_corpus::{Link, Links};
use morphcut_runtime::Source;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn bytes(contents: impl AsRef<[u8]>) -> Source {
    Source::memory("file", contents)
}

#[test]
fn a_giza_token_may_look_like_a_bracket() {
    let text =
        "# Sentence pair (1) source length 3\nthe })\nNULL ({ }) ({ ({ 1 }) }) ({ 2 }) ap ({ })\n";
    let entry = GizaReader::open(&[bytes(text)])
        .unwrap()
        .next_entry()
        .unwrap()
        .unwrap();
    let viterbi = entry.viterbi().unwrap();
    assert_eq!(viterbi.inner, ["({", "})", "ap"]);
    assert_eq!(viterbi.links.to_string(), "0-0 1-1");
}

#[test]
fn gold_links_may_be_possible_swapped_or_from_one() {
    let numbering = Numbering {
        swapped: true,
        from_one: true,
    };
    assert_eq!(
        Links::parse("3-1 2?2 1p3", numbering).unwrap().to_string(),
        "0-2 1-1 2-0"
    );
    assert_eq!(
        Links::parse_sure("3-1 2?2 1p3", numbering)
            .unwrap()
            .to_string(),
        "0-2"
    );
    for bad in ["1", "1-", "-1", "1-2-3", "a-b", "1:2", "99999999999-0"] {
        assert!(Links::parse(bad, Numbering::default()).is_err(), "{bad}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn links_survive_a_round_trip(pairs in prop::collection::vec((0..99u32, 0..99u32), 0..9)) {
        let links: Links = pairs.into_iter().map(|(source, target)| Link { source, target }).collect();
        prop_assert_eq!(Links::parse(&links.to_string(), Numbering::default()).unwrap(), links);
    }

    #[test]
    fn any_giza_line_gives_links_that_fit_or_an_error(third in r"NULL( \(\{| \}\)| [0-3]| a| \(\{ [12] \}\)){0,8}") {
        let text = format!("# Sentence pair (1)\nx y\n{third}\n");
        let entry = GizaReader::open(&[bytes(text)]).unwrap().next_entry().unwrap().unwrap();
        match entry.viterbi() {
            Ok(found) => prop_assert_eq!(found.links.out_of_range(found.inner.len(), 2), None),
            Err(error) => prop_assert_eq!(error.line(), Some(3)),
        }
    }

    #[test]
    fn columns_keep_any_cell(table in prop::collection::vec(("[#:/\\\\ك\u{a0}]{1,3}", "[ \t]{1,2}", "[A#]"), 1..5)) {
        let text: String = table.iter().map(|(first, gap, last)| format!("{first}{gap}{last}{gap}\n")).collect();
        let mut found = Vec::new();
        for_each_sentence(&bytes(text).lines().unwrap().take(9).unwrap(), 2, |rows, _| {
            found.extend((0..rows.len()).map(|row| rows.row(row).join(" ")));
            Ok(())
        }).unwrap();
        prop_assert_eq!(found, table.iter().map(|(first, _, last)| format!("{first} {last}")).collect::<Vec<_>>());
    }
}

#[test]
fn tokens_are_parted_by_exactly_the_white_space_of_unicode() {
    use morphcut_corpus::normalise::Spacing;
    let line: String = ('\0'..='\u{3100}').flat_map(|c| ['a', c]).collect();
    assert!(Spacing::Unicode.tokens(&line).eq(line.split_whitespace()) && Spacing::matters(&line));
    assert!(
        Spacing::Ascii
            .tokens(" a\u{a0}b\t c ")
            .eq(["a\u{a0}b", "c"])
    );
}
