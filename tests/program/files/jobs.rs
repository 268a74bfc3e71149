//! A small job for every command and kind of input, and the files that the jobs read.

use crate::sandbox::Sandbox;
use std::collections::BTreeMap;
use std::process::{Command, Output};
use std::sync::LazyLock;

/// Each writes only into the folder `out`.
pub const JOBS: [&str; 32] = [
    "run --lang ar --source ar --target en --apply new.ar --max-iterations 3 --out out",
    "run --source ana --target tok --links giza --max-iterations 3 --out out",
    "segment --lang ar ar -o out/result",
    "segment --lang fa --scheme scheme fa -o out/result",
    "segment --lang en en --table out/table -o out/result",
    "segment -m discovered-v1.model ar -o out/result",
    "join --lang ar ana -o out/result",
    "join --lang fa --scheme scheme split.fa -o out/result",
    "join --lang en --scheme all --table table split.en -o out/result",
    "align --source ana --target tok --save out/model -o out/result",
    "align bitext -o out/result",
    "label --source ana --target tok --links links --merge -o out/result",
    "train cols --max-iterations 3 --dev cols -o out/result",
    "train cols --kind perceptron --template template --max-iterations 2 -o out/result",
    "train-analyser --lang ar ar.conllu --raw ar -o out/result",
    "train-analyser --lang ar ana -o out/result",
    "tag -m tagger-v1.model cols --marginals -o out/result",
    "tag -m crfpp chunks --nbest 2 -o out/result",
    "reduce -m tagger-v1.model ana --explain -o out/result",
    "reduce -m bilstm-v1.model ar.conllu -o out/result",
    "eval -m tagger-v1.model cols -o out/result",
    "compare --train cols --test cols --kinds context-free --out out",
    "inspect tagger-v1.model --export-columns cols -o out/result",
    "subsample --source ana --target tok --links links --cover ana --size 5 --out out",
    "discover ar --tune segmented -o out/result",
    "phrases --source ana --target tok --links links --method bootstrap --gold gold \
     --dictionary dictionary --filter ana -o out/result",
    "train-reorder --source s --target t --links l --trees penn --method trees -o out/result",
    "reorder -m reorderer s --trees en.conllu --permutation -o out/result",
    "schemes --source fa --target fa.en --schemes scheme --out out",
    "score links --gold links links -o out/result",
    "score segments --gold ar.conllu ar.conllu -o out/result",
    "score order --gold l order -o out/result",
];

pub const PERSIAN: &str = "اگر گفتگوهایمان به نتیجه نرسد ، به خانهٔ آنها نمی‌رویم .\n\n\
                           کتاب‌ها را در سال ۱۴۰۰ چاپ کردند .\n";

pub const PERSIAN_TREEBANK: &str = "\
1\tکتاب‌ها\tکتاب\tNOUN\t_\tNumber=Plur\t4\tobj\t_\t_
2\tرا\tرا\tADP\t_\t_\t1\tcase\t_\t_
3\tچاپ\tچاپ\tNOUN\t_\tNumber=Sing\t4\tcompound:lvc\t_\t_
4\tکردند\tکرد\tVERB\t_\tNumber=Plur|Person=3\t0\troot\t_\t_

1-2\tپدرم\t_\t_\t_\t_\t_\t_\t_\t_
1\tپدر\tپدر\tNOUN\t_\tNumber=Sing\t3\tnsubj\t_\t_
2\tم\tمن\tPRON\t_\t_\t1\tnmod\t_\t_
3\tرفت\tرفت\tVERB\t_\tNumber=Sing|Person=3\t0\troot\t_\t_
";

const ARABIC_TREEBANK: &str = "\
# text = وكتابها جديد
1-3\tوكتابها\t_\t_\t_\t_\t_\t_\t_\t_
1\tو\tو\tCCONJ\t_\t_\t4\tcc\t_\t_
2\tكتاب\tكتاب\tNOUN\t_\t_\t4\tnsubj\t_\t_
3\tها\tهو\tPRON\t_\t_\t2\tnmod\t_\t_
4\tجديد\tجديد\tADJ\t_\t_\t0\troot\t_\t_

1\tب\tب\tADP\t_\t_\t2\tcase\t_\tSpaceAfter=No
2\tأقلام\tقلم\tNOUN\t_\t_\t0\troot\t_\t_
2.1\tكتب\tكتب\tVERB\t_\t_\t_\t_\t_\t_
";

const ENGLISH_TREEBANK: &str = "\
1\tWe\twe\tPRON\tPRP\t_\t2\tnsubj\t_\t_
2\tfind\tfind\tVERB\tVBP\t_\t0\troot\t_\t_
3\tbigger\tbig\tADJ\tJJR\t_\t4\tamod\t_\t_
4\tcars\tcar\tNOUN\tNNS\t_\t2\tobj\t_\t_

";

const CRFPP: &str = "version: 100\ncost-factor: 1\nmaxid: 8\nxsize: 1\n\nB\nI\n\nU0:%x[0,0]\nB\n\n\
                     0 B\n4 U0:the\n6 U0:car\n\n-0.5\n0.5\n0.25\n0\n1\n-1\n-1\n1\n";

/// The text files, by name.
pub static TEXTS: LazyLock<BTreeMap<&str, String>> = LazyLock::new(|| {
    let start = |text: &str| text.split_inclusive('\n').take(24).collect::<String>();
    let ana = start(include_str!("../../data/train.ana"));
    let tok = start(include_str!("../../data/train.tok.en"));
    let links = start(include_str!("../../data/train.links"));
    let pairs = || ana.lines().zip(tok.lines()).zip(links.lines());
    let [mut giza, mut bitext, mut gold] = <[String; 3]>::default();
    for (((source, target), links), number) in pairs().zip(1..) {
        giza += &giza_entry(number, source, target, links);
        bitext += &format!("{source}\t{target}\n");
        gold += &format!("{source}\t{target}\t{links}\n");
    }
    let sandbox = Sandbox::new();
    for (name, text) in [("ana", &ana), ("tok", &tok), ("links", &links)] {
        sandbox.write(name, text);
    }
    let cols = sandbox.ok("label --source ana --target tok --links links");
    let short = [
        ("new.ar", include_str!("../../../src/sample/test.ar")),
        ("fa", PERSIAN),
        (
            "fa.en",
            "If our talks fail, we will not go to their house.\n\nThey printed the books.\n",
        ),
        ("split.fa", "کتاب *Jam را +Manfi خواندند .\nرفت .\n"),
        ("split.en", "The office *Plu will find idea *Plu .\nGo .\n"),
        ("table", "idea\tPL\tideas\t3\n"),
        (
            "scheme",
            "# جمع\ninclude n\nfa plural *Jam\nen plural *Plu\n",
        ),
        (
            "template",
            "# الكلمة\nU0:%x[0,0]\nU1:%x[-1,1]/%stem[0,0]\n\nB\n",
        ),
        ("ar.conllu", ARABIC_TREEBANK),
        ("crfpp", CRFPP),
        ("chunks", "the B\ncar I\n\ncar B\n"),
        ("segmented", "ال+كتاب\nال+حديق+ة\n"),
        ("dictionary", "كتاب\tbook\t2\nغرف\troom\n"),
    ];
    let repeated = [
        ("s", "We find bigger cars\n"),
        ("t", "ما ماشین بزرگ می‌یابیم\n"),
        ("l", "0-0 1-3 2-2 3-1\n"),
        ("order", "0 3 2 1\n"),
        (
            "penn",
            "(S (NP (PRP We))\n  (VP (VBP find) (NP (JJR bigger) (NNS cars))))\n",
        ),
        ("en.conllu", ENGLISH_TREEBANK),
    ];
    let mut texts = BTreeMap::from([
        ("ar", start(include_str!("../../../src/sample/train.ar"))),
        ("en", start(include_str!("../../../src/sample/train.en"))),
        ("ana", ana),
        ("tok", tok),
        ("links", links),
        ("giza", giza),
        ("bitext", bitext),
        ("gold", gold),
        ("cols", cols.trim_end().to_owned() + "\n"),
    ]);
    texts.extend(short.map(|(name, text)| (name, text.to_owned())));
    texts.extend(repeated.map(|(name, text)| (name, text.repeat(3))));
    texts
});

fn giza_entry(number: usize, source: &str, target: &str, links: &str) -> String {
    let mut entry = format!("# Sentence pair ({number}) source length 1\n{target}\nNULL ({{ }})");
    let morphemes = source.split(' ').filter(|&token| token != "|||");
    for (index, morpheme) in morphemes.enumerate() {
        let own = links
            .split(' ')
            .filter_map(|link| link.strip_prefix(&format!("{index}-")));
        let positions: String = own
            .map(|at| format!(" {}", at.parse::<u32>().unwrap() + 1))
            .collect();
        entry += &format!(
            " {} ({{{positions} }})",
            morpheme.split('|').next().unwrap()
        );
    }
    entry + "\n"
}

/// A sandbox with all that the jobs read, and an empty `out`.
pub fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    TEXTS
        .iter()
        .for_each(|(name, text)| sandbox.write(name, text));
    sandbox.write(
        "reorderer",
        include_bytes!("../../../reorder/tests/fixtures/reorderer-trees-v1.model"),
    );
    std::fs::create_dir(sandbox.path("out")).unwrap();
    sandbox
}

/// The names of the text files that a job reads.
pub fn inputs(job: &str) -> Vec<&str> {
    let words: Vec<&str> = job.split(' ').collect();
    let is_file =
        |pair: &&[&str]| !["--lang", "score"].contains(&pair[0]) && TEXTS.contains_key(pair[1]);
    words
        .windows(2)
        .filter(is_file)
        .map(|pair| pair[1])
        .collect()
}

/// Every file in `out`, hidden ones included.
pub fn outputs(sandbox: &Sandbox) -> BTreeMap<String, Vec<u8>> {
    let read = |name: String| (name.clone(), sandbox.bytes(&format!("out/{name}")));
    sandbox.list("out").into_iter().map(read).collect()
}

/// Calls the program from a shell that has first run `setup`, such as `ulimit -v 1000`.
pub fn call_after(sandbox: &Sandbox, setup: &str, arguments: &str) -> Output {
    let script = format!("{setup}; exec \"$0\" {arguments} --threads 2");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, crate::sandbox::program().to_str().unwrap()]);
    shell.current_dir(sandbox.path("")).output().unwrap()
}

/// Calls the program with 1 GiB of memory, where the system can enforce that.
pub fn call_capped(sandbox: &Sandbox, arguments: &str) -> Output {
    if cfg!(target_os = "linux") {
        call_after(sandbox, "ulimit -v 1048576", arguments)
    } else {
        sandbox.command(arguments).output().unwrap()
    }
}

/// Asserts that a call ended with status 1, a remedy and each of `parts`.
#[track_caller]
pub fn assert_refused(output: &Output, call: &str, parts: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    let is_clear = parts
        .iter()
        .chain(&["error: ", "\nhelp: "])
        .all(|part| message.contains(part));
    assert!(
        output.status.code() == Some(1) && is_clear,
        "{call}\n{}\n{message}",
        output.status
    );
}
