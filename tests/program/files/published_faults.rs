//! Corpora from bug reports, and as other programs save them. The files are in `tests/faults`.

use crate::sandbox::Sandbox;
use morphcut::{Budget, Result, Source};
use morphcut_corpus::published::{self, Split, Wanted};
use std::path::{Path, PathBuf};

const THREE: &str = "ذهب الولد إلى المدرسة.|The boy went to school.\nقرأت المعلمة القصة.|The teacher read the story.\nالبيت كبير.|The house is big.\n";

fn fault(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/faults")
        .join(name)
}

fn split(file: &Source, wanted: &Wanted) -> Result<Split> {
    published::split(file, wanted, Default::default(), &Budget::default())
}

/// Each pair on a line, with a bar between the sides.
pub fn pairs(file: &Source, wanted: &Wanted) -> Result<String> {
    let [source, target] = split(file, wanted)?
        .sides
        .map(|side| side.lines().unwrap().take(usize::MAX).unwrap());
    assert_eq!(source.len(), target.len());
    Ok(source
        .iter()
        .zip(target.iter())
        .map(|(a, b)| format!("{a}|{b}\n"))
        .collect())
}

fn fields(source: &str, target: &str) -> Wanted {
    let fields = [source, target].map(|field| (!field.is_empty()).then(|| field.to_owned()));
    Wanted {
        fields,
        ..Wanted::default()
    }
}

#[test]
fn each_file_gives_its_pairs() {
    let said = format!("{THREE}قال: \"نعم\".|He said \"yes\".\n");
    for (name, [source, target], expected) in [
        ("en-len.csv", ["", ""], THREE),
        ("hyphens.csv", ["", ""], THREE),
        ("pandas-default.csv", ["", ""], THREE),
        ("pandas-default.csv", ["0", "1"], THREE),
        ("pandas-default.csv", ["2", "3"], THREE),
        ("english-first.csv", ["", ""], THREE),
        ("no-dot.csv", ["", ""], THREE),
        ("arabic-header.csv", ["", ""], THREE),
        ("field-order.jsonl", ["1", ""], THREE),
        ("r-write-table.tsv", ["", ""], &said),
        ("spark.csv", ["", ""], &said),
        (
            "description-column.csv",
            ["", ""],
            "حفظ|Save\nإغلاق|Close\nملف|File\n",
        ),
        (
            "tab-in-quoted.csv",
            ["", ""],
            "افتح الصندوق|Step one Open the box\nأخرج المصباح|Step two Take out the lamp\nأبقه جافا|Keep it dry\n",
        ),
        (
            "analysed.csv",
            ["", ""],
            "ال|DET بيت|NOUN ||| كبير|ADJ|the house is big\nذهب|V ||| ال|DET ولد|NOUN|the boy went\nذهب|V ||| ال|DET ولد|NOUN ||| .|PUNC|the boy went .\n",
        ),
        (
            "speech.tsv",
            ["", ""],
            "البيت كبير.|The house is big.\n«سأذهب إلى البيت.|\"I am going home.\nأنا متعب.|I am tired.\nأراك غدا.»|See you tomorrow.\"\n",
        ),
        (
            "half-emoji.jsonl",
            ["", ""],
            "خبر سار|good news\nأحسنت صنعا|well done \u{fffd}\n",
        ),
        (
            "omegat-tags.tmx",
            ["", ""],
            "اضغط ابدأ مرتين|Press Start twice\n",
        ),
        ("ut-inside-word.tmx", ["", ""], "والكتب هنا|and the books\n"),
        (
            "break-after-stop.tmx",
            ["", ""],
            "أمطرت. غادرنا.|It rained. We left.\n",
        ),
        (
            "exact-language.tmx",
            ["ar", ""],
            "ماذا تريد|what do you want\n",
        ),
        (
            "exact-language.tmx",
            ["", ""],
            "ماذا تريد|what do you want\n",
        ),
        (
            "exact-language.tmx",
            ["ar-eg", ""],
            "عايز ايه|what do you want\n",
        ),
        ("declared-encoding.tmx", ["", ""], "قلم أزرق|a pen\n"),
    ] {
        let found = pairs(&Source::file(fault(name)), &fields(source, target));
        assert_eq!(
            found.map_err(|error| error.to_string()).as_deref(),
            Ok(expected),
            "{name}"
        );
    }
}

/// The three pairs, each written by a `pattern` in which `A`, `E` and `#` stand for its sides and number.
fn rows(pattern: &str) -> String {
    let row = |(line, number): (&str, u32)| {
        let (source, target) = line.split_once('|').unwrap();
        let part = |c| match c {
            'A' => source.to_owned(),
            'E' => target.to_owned(),
            '#' => number.to_string(),
            _ => c.to_string(),
        };
        pattern.chars().map(part).collect::<String>() + "\n"
    };
    THREE.lines().zip(1..).map(row).collect()
}

#[test]
fn titles_and_the_habits_of_other_programs_are_seen_through() {
    for (top, pattern) in [
        ("\"ar\" \"en\"\n", r##""#" "A" "E""##),
        ("| Arabic | English |\n|---|---|\n", "| A | E |"),
        ("sep=;\nar;en\n", "A;E"),
        ("Title:,My corpus\nMade:,2024-01-02\n\n", "A,E"),
        ("Arabic-English sentences\n", "E\tA"),
        ("Sentences, version 2, by us\n", "E,A"),
        (",text,text\n,ar,en\n", "#,A,E"),
        ("en,ar\n", "A,E"),
        ("text,translation,source\n", "E,A,web page #"),
        ("", "'A','E'"),
        ("[\"ar\", \"en\"]\n", r#"["A", "E"]"#),
    ] {
        let found = pairs(
            &Source::memory("", top.to_owned() + &rows(pattern)),
            &Wanted::default(),
        );
        assert_eq!(
            found.map_err(|error| error.to_string()).as_deref(),
            Ok(THREE),
            "{top}{pattern}"
        );
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    for (top, pattern, bottom, part) in [
        ("Sentences from a book.\t\n", "E\tA", "", "two ways"),
        (",My corpus\n", "A,E", "", "two ways"),
        ("الكلام,Wording\n", "A,E", "", "two ways"),
        ("ar,en\n", "A,E", "Total,3\n", "a total"),
        ("", "A\tE", "سطر\tone\nand two\n", "1 fields"),
        (
            "source,text,target\n",
            "a page numbered #,E,A",
            "",
            "could be field",
        ),
        ("", "\"A\tE\"", "", "two fields"),
        ("", "ara\tA", "", "no two"),
        ("My corpus\n", r#"{"ar": "A", "en": "E"}"#, "", "not JSON"),
        (
            "",
            r#"{"ar": "A", "en": "E"}"#,
            r#"{"note": "made by us"}"#,
            "neither the field",
        ),
        ("", "A,E", "The end.,النهاية.\n", "change places"),
    ] {
        let text = format!("{top}{}{bottom}", rows(pattern));
        let found = pairs(&Source::memory("", &text), &Wanted::default());
        assert!(
            found
                .as_ref()
                .is_err_and(|error| error.to_string().contains(part)),
            "{text}{found:?}"
        );
    }
}

#[test]
fn what_is_odd_is_counted_and_what_is_wrong_has_its_reason() {
    let warnings = |text: &str| {
        split(&Source::memory("", text), &Wanted::default())
            .unwrap()
            .warnings
            .concat()
    };
    let read = |name| std::fs::read_to_string(fault(name)).unwrap();
    let infinite =
        read("half-emoji.jsonl").replace("{", "{\"score\": -Infinity, \"size\": 1e999, ");
    assert!(warnings(&infinite).contains("U+FFFD: 1"));
    let unit =
        "<tu><tuv lang='en'><seg>a pen</seg></tuv><tuv lang='ar'><seg>قلم</seg></tuv></tu></body>";
    assert!(
        warnings(&read("no-seg.tmx").replace("</body>", unit))
            .contains("no `seg`, and so no text: 2")
    );
    for (name, wanted, part) in [
        ("no-seg.tmx", fields("", ""), "no `seg`"),
        ("no-reason.tmx", fields("", ""), "`;`"),
        ("en-len.csv", fields("", "en_len"), "is not text"),
        ("no-dot.csv", fields("2", "Arabic"), "both sides"),
    ] {
        let error = pairs(&Source::file(fault(name)), &wanted)
            .unwrap_err()
            .to_string();
        assert!(error.contains(part), "{name}: {error}");
    }
}

#[test]
fn tmx_is_read_in_utf_16_with_no_mark_and_on_one_long_line() {
    let unit = "<tu><tuv lang='en'><seg>a pen</seg></tuv><tuv lang='ar'><seg>قلم</seg></tuv></tu>";
    let text = format!("<?xml version='1.0' encoding='UTF-16'?><tmx><body>{unit}</body></tmx>");
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
        assert_eq!(
            pairs(&Source::memory("", bytes), &Wanted::default()).unwrap(),
            "قلم|a pen\n"
        );
    }
    let padded = format!("{unit}<!--{}-->", " ".repeat(1 << 20)).repeat(36);
    let found = pairs(
        &Source::memory("", text.replace(unit, &padded)),
        &Wanted::default(),
    );
    assert_eq!(found.unwrap(), "قلم|a pen\n".repeat(36));
}

#[test]
fn a_sheet_with_all_its_empty_columns_is_read() {
    let rows = THREE
        .replace('|', ",")
        .replace('\n', &(",".repeat(16_382) + "\n"));
    assert_eq!(
        pairs(&Source::memory("", rows.repeat(20)), &Wanted::default()).unwrap(),
        THREE.repeat(20)
    );
}

#[test]
fn two_readings_are_shown_with_the_flag_that_settles_them() {
    let sandbox = Sandbox::new();
    let rows = THREE.replace('|', ",");
    sandbox.write("titled.csv", format!("مدونتي,\n{rows}"));
    let flags = ["--corpus-format no-header", "--corpus-format skip=1"];
    sandbox.fails(
        1,
        "align --corpus titled.csv",
        &["titled.csv:1: ", flags[0], flags[1]],
    );
    let counts = flags.map(|flag| {
        sandbox
            .ok(&format!("align --corpus titled.csv {flag}"))
            .lines()
            .count()
    });
    assert_eq!(counts, [4, 3]);
    sandbox.write(
        "two.csv",
        rows.replace('\n', ",Another one of them.\n")
            .replacen("Another", "Yet another", 1),
    );
    sandbox.fails(
        1,
        "align --corpus two.csv",
        &["`The boy went", "`Yet another", "--target-field"],
    );
    sandbox.fails(
        2,
        "align --corpus two.csv --corpus-format tabs",
        &["`tabs`"],
    );
}

#[test]
fn the_choice_is_always_shown_and_a_further_table_gives_its_source() {
    let sandbox = Sandbox::new();
    std::fs::copy(fault("english-first.csv"), sandbox.path("a.csv")).unwrap();
    sandbox.write("b.tsv", THREE.replace('|', "\t"));
    sandbox.write(
        "c.csv",
        "id,text\n1,ذهب الولد إلى المدرسة.\n2,قرأت المعلمة القصة.\n3,البيت كبير.\n",
    );
    sandbox.write("d.txt", "نعم, ذهب الولد.\nلا, لم يذهب.\n");
    let (_, log) = sandbox.ends(
        0,
        "run --lang ar --corpus a.csv --apply b.tsv c.csv d.txt --out out --quiet",
    );
    assert!(
        log.contains("source is field `target`, from `ذهب الولد"),
        "{log}"
    );
    for name in ["b.tsv", "c.csv"] {
        assert_eq!(
            sandbox.read(&format!("out/{name}.reduced")),
            sandbox.read("out/a.csv.reduced")
        );
    }
    assert!(sandbox.read("out/d.txt.reduced").starts_with("نعم , ذهب"));
}

#[test]
fn zeros_after_a_bzip2_stream_are_passed_over() {
    let mut lines = Source::file(fault("padded.bz2")).lines().unwrap();
    assert_eq!(lines.take(9).unwrap().text(), "ذهب الولد\n");
}

#[test]
fn a_flipped_bit_in_our_zstd_is_noticed() {
    let sandbox = Sandbox::with_sample();
    let text = sandbox.ok("segment --lang ar test.ar");
    sandbox.ok("segment --lang ar test.ar -o x.zst");
    let whole = sandbox.bytes("x.zst");
    for place in (8..whole.len()).step_by(whole.len() / 40) {
        let mut flipped = whole.clone();
        flipped[place] ^= 4;
        let read = Source::memory("", flipped)
            .lines()
            .and_then(|mut lines| lines.take(usize::MAX));
        assert!(!read.is_ok_and(|lines| lines.text() != text), "{place}");
    }
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let sandbox = Sandbox::with_short_sample();
    std::fs::copy(fault("escape.columns"), sandbox.path("columns")).unwrap();
    sandbox.ok("train columns -o model");
    for name in ["train.ar", "train.en"] {
        sandbox.write(name, sandbox.read(name).replace('\n', " \u{1b}[31m\n"));
    }
    for call in [
        "eval -m model columns",
        "inspect model",
        "run --lang ar --source train.ar --target train.en",
    ] {
        let (out, log) = sandbox.ends(0, call);
        assert!(
            out.contains("<U+001B>") && !(out + &log).contains('\u{1b}'),
            "{call}"
        );
    }
}
