//! Training an analyser on one's own data, and its file.

use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::{StemRules, write_analysed};
use morphcut_morph::trainable::{Analyser, Options, Orthography, Trainer, Workspace};
use morphcut_runtime::Budget;
use morphcut_runtime::container::{Container, ContainerWriter, Kind, allowance};
use morphcut_runtime::output::Output;
use morphcut_runtime::{ErrorKind, Result, Source};

const TURKISH: &str = "\
ev|N ler|PL ||| büyük|A
kedi|N ler|PL ||| küçük|A
göz|N ler|PL ||| güzel|A
ev|N de|LOC ||| kedi|N ||| var|V
şehir|N de|LOC ||| ev|N ler|PL ||| var|V
deniz|N ler|PL de|LOC ||| gemi|N ||| var|V
";

fn train(orthography: Orthography, data: &str) -> Result<Analyser> {
    let mut trainer = Trainer::new(orthography, StemRules::default(), &Budget::default());
    trainer.add_segmented(&Source::memory("gold", data))?;
    trainer.train()
}

fn tagged(analyser: &Analyser, line: &str) -> String {
    let (mut sentence, mut text) = (Sentence::default(), String::new());
    analyser.analyse(
        line,
        Options::default(),
        &mut Workspace::default(),
        &mut sentence,
    );
    write_analysed(&sentence, &mut text);
    text
}

/// A CoNLL-U sentence from rows of an ID, a form and a tag.
fn conllu(rows: &[&str]) -> String {
    let row = |row: &&str| {
        let cells: Vec<&str> = row.split(' ').collect();
        let misc = cells.get(3).unwrap_or(&"_");
        format!(
            "{}\t{}\t_\t{}\t_\t_\t_\t_\t_\t{misc}\n",
            cells[0], cells[1], cells[2]
        )
    };
    rows.iter().map(row).collect::<String>() + "\n"
}

#[test]
fn another_language_and_tag_set_generalise_to_new_words() {
    let analyser = train(Orthography::PLAIN, TURKISH).unwrap();
    assert_eq!(
        tagged(&analyser, "Gemiler güzel"),
        "Gemi|N ler|PL ||| güzel|A"
    );
}

#[test]
fn range_lines_teach_the_treebanks_spelling() {
    let words = [
        ("غرفته", "غرفة"),
        ("قصته", "قصة"),
        ("لغته", "لغة"),
        ("اسرته", "أسرة"),
    ];
    let sentences = words.map(|(word, stem)| {
        let (range, stem) = (format!("2-3 {word} _"), format!("2 {stem} NOUN"));
        conllu(&["1 في ADP", &range, &stem, "3 ه PRON"])
    });
    let analyser = train(Orthography::ARABIC, &sentences.concat()).unwrap();
    assert_eq!(
        tagged(&analyser, "في سيارته"),
        "في|ADP ||| سيارة|NOUN ه|PRON"
    );
    assert_eq!(tagged(&analyser, "اسرته"), "أسرة|NOUN ه|PRON");
}

#[test]
fn contractions_and_unspaced_clitics_are_words() {
    let text = conllu(&[
        "1-2 au _",
        "1 à ADP",
        "2 le DET",
        "3 dis VERB SpaceAfter=No",
        "4 le PRON",
    ]);
    let analyser = train(Orthography::PLAIN, &text).unwrap();
    assert_eq!(
        tagged(&analyser, "au disle"),
        "à|ADP le|DET ||| dis|VERB le|PRON"
    );
}

#[test]
fn tables_and_untagged_word_lists_train() {
    let table = "#\tPUNC\nال+بيت\tDET+NOUN\nال+قلم\tDET+NOUN\nهنا\tADV\n+\tPUNC\n";
    let analyser = train(Orthography::ARABIC, table).unwrap();
    assert_eq!(tagged(&analyser, "الباب"), "ال|DET باب|NOUN");
    let analyser = train(Orthography::ARABIC, "ال+بيت\nال+قلم\nهنا\n").unwrap();
    assert_eq!(tagged(&analyser, "الباب هنا"), "ال باب ||| هنا");
}

#[test]
fn unusable_data_is_refused_with_its_cause() {
    let cause = |data| train(Orthography::ARABIC, data).err().unwrap().to_string();
    assert!(cause("\n").contains("no words"));
    assert!(cause("هذا نص خام\n").contains("no word in the training data is cut"));
    assert!(cause("ال+بيت\tDET+NOUN\nهنا\tADV\nقلم\n").starts_with("gold:3:"));
    assert!(cause("ال+بيت\tDET+NOUN\nال+قلم\tNOUN\n").starts_with("gold:2:"));
}

#[test]
fn all_malformed_rows_are_listed_at_once() {
    let cause = |data: &str| train(Orthography::ARABIC, data).err().unwrap().to_string();
    let table = cause(&"ال+بيت\tDET+NOUN\nهنا\tADV\nال+قلم\tNOUN\n".repeat(3));
    assert!(
        table.starts_with("gold:3:") && table.contains("lines 6, 9"),
        "{table}"
    );
    let treebank = cause(&(conllu(&["1 في ADP"]) + "1\tبيت\n\n" + &conllu(&["x هنا ADV"])));
    assert!(
        treebank.starts_with("gold:3:") && treebank.contains("line 5"),
        "{treebank}"
    );
}

#[test]
fn the_bytes_do_not_depend_on_threads() {
    let bytes = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        (pool.unwrap()).install(|| {
            train(Orthography::PLAIN, TURKISH)
                .unwrap()
                .to_bytes()
                .unwrap()
        })
    };
    assert!(bytes(1) == bytes(3));
}

#[test]
fn a_truncated_or_foreign_file_is_named_as_such() {
    let bytes = train(Orthography::PLAIN, TURKISH)
        .unwrap()
        .to_bytes()
        .unwrap();
    let cause = |bytes: &[u8]| Analyser::open(&Source::memory("m", bytes)).err().unwrap();
    assert!(
        cause(&bytes[..bytes.len() / 2])
            .to_string()
            .contains("truncated")
    );
    assert!(
        cause(b"some text")
            .to_string()
            .contains("not a morphcut analyser")
    );
}

/// The file with one section's contents replaced, and a right checksum.
fn with_section(file: &Container, replaced: usize, contents: &[u8]) -> Source {
    let bytes = Output::collect(|output| {
        let mut writer = ContainerWriter::new(output, KIND)?;
        for index in 0..5 {
            if index == replaced {
                writer.section(&zstd::bulk::compress(contents, 1).unwrap())?
            } else {
                writer.section(&file.section(index)?)?
            }
        }
        writer.finish()
    });
    Source::memory("m", bytes.unwrap())
}

const KIND: Kind = Kind {
    name: "analyser",
    version: 3,
};

#[test]
fn malformed_contents_are_refused_or_harmless() {
    let bytes = train(Orthography::PLAIN, TURKISH)
        .unwrap()
        .to_bytes()
        .unwrap();
    let file = Container::open(&Source::memory("m", bytes), KIND).unwrap();
    let contents = |index| zstd::decode_all(&file.section(index).unwrap()[..]).unwrap();
    let mut files = vec![
        with_section(&file, 2, &contents(3)),
        with_section(&file, 3, &contents(2)),
    ];
    let tables = contents(0);
    for index in (0..tables.len()).filter(|&index| tables[index].is_ascii_alphanumeric()) {
        let mut changed = tables.clone();
        changed[index] = if tables[index] == b'9' { b'0' } else { b'9' };
        files.push(with_section(&file, 0, &changed));
    }
    for source in files {
        match Analyser::open(&source) {
            Ok(analyser) => assert!(tagged(&analyser, "evde gemiler var").contains("|||")),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Model),
        }
    }
    let bomb = with_section(&file, 1, &vec![0; 2 * allowance(0) as usize]);
    assert!(Analyser::open(&bomb).is_err());
}
