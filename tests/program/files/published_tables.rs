//! One corpus, written with any delimiter, quoting, header, index, title and further columns, gives
//! its own pairs or a refusal.

use super::mutation::seeds;
use super::published_faults::pairs;
use morphcut::Source;
use morphcut_corpus::published::Wanted;
use morphcut_runtime::random::Random;

const AWKWARD: [[&str; 2]; 7] = [
    ["قال \"نعم\"، ثم ذهب.", "\"Yes,\" he said; then he left."],
    [
        "أولا, ثانيا; ثالثا | رابعا.",
        "First, second; third | fourth.",
    ],
    ["سطر أول\nوسطر ثان.", "One line\nand another."],
    [
        "افتح المجلد C:\\temp الآن.",
        "Open C:\\temp now, it's there.",
    ],
    ["عمود\tوعمود.", "A column\tand a column."],
    ["بلا ترجمة.", ""],
    ["PDF", "PDF"],
];
const HEADERS: [[&str; 2]; 10] = [
    ["ar", "en"],
    ["Arabic", "English"],
    ["source", "target"],
    ["target", "source"],
    ["text_ar", "text_en"],
    ["text", "translation"],
    ["النص الأصلي", "النص المترجم"],
    ["العربية", "English"],
    ["V1", "V2"],
    ["left", "right"],
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Quoting {
    Never,
    Minimal,
    Text,
    All,
    /// As Spark: only where needed, with backslashes.
    Backslash,
    /// As R: all text, with a backslash before a quotation mark alone.
    BackslashText,
}

impl Quoting {
    fn write(self, cell: &str, delimiter: &str) -> String {
        let is_needed = cell.contains(['"', '\n']) || cell.contains(delimiter);
        let is_text = cell.parse::<f64>().is_err();
        let inside = match self {
            Self::Minimal if is_needed => cell.replace('"', "\"\""),
            Self::Text if is_text => cell.replace('"', "\"\""),
            Self::All => cell.replace('"', "\"\""),
            Self::Backslash if is_needed => cell.replace('\\', "\\\\").replace('"', "\\\""),
            Self::BackslashText if is_text => cell.replace('"', "\\\""),
            _ => return cell.to_owned(),
        };
        format!("\"{inside}\"")
    }
}

fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.below(items.len())]
}

/// A file, its pairs, and whether nothing in it is out of the ordinary.
fn table(random: &mut Random) -> (String, String, bool) {
    let sample = include_str!("../../../src/sample/train.ar")
        .lines()
        .zip(include_str!("../../../src/sample/train.en").lines());
    let sample: Vec<[&str; 2]> = sample.map(<[&str; 2]>::from).collect();
    let delimiter = pick(random, &["\t", ",", ";", "|"]);
    let quoting = pick(
        random,
        &[
            Quoting::Never,
            Quoting::Minimal,
            Quoting::Minimal,
            Quoting::Text,
            Quoting::All,
            Quoting::Backslash,
            Quoting::BackslashText,
        ],
    );
    let count = pick(random, &[3, 4, 6, 12, 40]);
    let mut rows: Vec<[&str; 2]> = random.order(sample.len())[..count]
        .iter()
        .map(|&index| sample[index])
        .collect();
    for _ in 0..random.below(1 + count / 3) {
        rows.insert(random.below(rows.len() + 1), pick(random, &AWKWARD));
    }
    // Only a quotation mark shows that backslashes are escapes.
    rows.extend((quoting == Quoting::Backslash).then_some(AWKWARD[0]));
    rows.retain(|pair| {
        quoting != Quoting::Never
            || !pair
                .iter()
                .any(|text| text.contains(delimiter) || text.contains('\n'))
    });

    let header = (random.below(4) > 0).then(|| pick(random, &HEADERS));
    let mut columns: Vec<(&str, Vec<String>)> = Vec::new();
    for side in 0..2 {
        columns.push((
            header.map_or("", |names| names[side]),
            rows.iter().map(|pair| pair[side].to_owned()).collect(),
        ));
    }
    let further: [(&str, &dyn Fn(usize) -> String); 6] = [
        ("en_len", &|row| rows[row][1].len().to_string()),
        ("score", &|row| format!("0.{}", 17 + row * 7)),
        ("url", &|row| format!("https://example.org/{row}")),
        ("ar-id", &|row| format!("s{row}")),
        ("split", &|_| "train".to_owned()),
        ("notes", &|row| {
            if row % 2 == 0 {
                format!("checked by reader {}", ["one", "two"][row / 2 % 2])
            } else {
                String::new()
            }
        }),
    ];
    for (name, cell) in further {
        if random.below(5) == 0 {
            columns.push((name, (0..rows.len()).map(cell).collect()));
        }
    }
    random.shuffle(&mut columns);
    let index = (random.below(2) == 0).then(|| pick(random, &["", "id", "No.", "#"]));
    columns.splice(
        ..0,
        index.map(|name| (name, (0..rows.len()).map(|row| row.to_string()).collect())),
    );

    let line = |cells: Vec<&str>| {
        Vec::from_iter(cells.iter().map(|cell| quoting.write(cell, delimiter))).join(delimiter)
            + "\n"
    };
    let mut text = String::new();
    let has_title = random.below(4) == 0;
    if has_title {
        let mut cells = vec![pick(
            random,
            &["Our corpus", "مدونة الجمل", "# exported 2024"],
        )];
        cells.resize(pick(random, &[1, columns.len()]), "");
        text = line(cells) + pick(random, &["", "\n"]);
    }
    text.extend(header.map(|_| line(columns.iter().map(|column| column.0).collect())));
    text.extend(
        (0..rows.len()).map(|row| line(columns.iter().map(|column| &*column.1[row]).collect())),
    );
    if random.below(3) == 0 {
        text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    }
    let clean = rows
        .iter()
        .map(|[source, target]| format!("{source}|{target}").replace(['\n', '\t'], " ") + "\n");
    let is_written_well = quoting != Quoting::Never || delimiter == "\t";
    (text, clean.collect(), header.is_some() && is_written_well)
}

#[test]
fn any_table_gives_its_pairs_or_a_refusal_and_one_with_a_header_is_not_refused() {
    let mut refused = 0;
    let mut all = 0;
    for seed in seeds(3000) {
        let random = &mut Random::new(seed);
        let (text, clean, is_ordinary) = table(random);
        let wanted = Wanted {
            language: pick(random, &[None, Some("ar")]),
            ..Wanted::default()
        };
        all += 1;
        match pairs(&Source::memory("table", &text), &wanted) {
            Ok(found) => assert!(found == clean, "seed {seed}:\n{text}\ngave:\n{found}"),
            Err(error) => {
                assert!(!is_ordinary, "seed {seed}: {error}\n{text}");
                refused += 1;
            }
        }
    }
    assert!(20 * refused < all, "{refused} of {all}");
}
