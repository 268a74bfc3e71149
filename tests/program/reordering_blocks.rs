//! Walls and blocks, against reorderers that have learnt to reverse all that they can.

use crate::sandbox::Sandbox;
use morphcut::{Context, Language, Link, LinkedPair, Reorderer, Segmenter, Sentence};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::sync::LazyLock;

struct Mirror {
    segmenter: Segmenter,
    reorderer: Reorderer,
}

static ARABIC: LazyLock<Mirror> = LazyLock::new(|| Mirror::new(Language::Arabic, "train.ar"));
static PERSIAN: LazyLock<Mirror> = LazyLock::new(|| Mirror::new(Language::Persian, "train.fa"));

impl Mirror {
    /// Trains on a text whose translation is the same morphemes backwards.
    fn new(language: Language, file: &str) -> Self {
        let segmenter = Segmenter::new(language).unwrap();
        let text = Sandbox::with_sample().read(file);
        let pairs = text.lines().map(|line| {
            let sentence = segmenter.segment(line).unwrap();
            let count = sentence.len() as u32;
            let links = (0..count).map(|source| Link {
                source,
                target: count - 1 - source,
            });
            LinkedPair::new(sentence, vec!["word"; count as usize], links.collect())
        });
        let trained = Reorderer::train(pairs, &Context::default()).unwrap();
        let reorderer = Reorderer::from_bytes(&trained.to_bytes().unwrap()).unwrap();
        Self {
            segmenter,
            reorderer,
        }
    }

    /// Checks that the parts of `line` between bars each moved as one, and came out in reverse.
    /// So a block that is too large fails, as one that is too small does.
    fn assert_blocks(&self, line: &str) {
        let sentence = self.segmenter.segment(&line.replace('|', "")).unwrap();
        let mut ends = line.split('|').scan(0, |end, part| {
            *end += part.len();
            Some(*end)
        });
        let mut blocks = vec![Vec::new()];
        let mut end = ends.next().unwrap();
        for (index, morpheme) in sentence.morphemes().enumerate() {
            if morpheme.span().start >= end {
                end = ends.next().unwrap();
                blocks.insert(0, Vec::new());
            }
            blocks[0].push(index);
        }
        let order = self.reorderer.order(&sentence).unwrap();
        assert_eq!(
            spell(&sentence, &order),
            spell(&sentence, &blocks.concat()),
            "{line}"
        );
    }

    fn reordered(&self, line: &str) -> String {
        let sentence = self.segmenter.segment(line).unwrap();
        spell(&sentence, &self.reorderer.order(&sentence).unwrap())
    }
}

fn spell(sentence: &Sentence, order: &[usize]) -> String {
    let forms: Vec<&str> = order
        .iter()
        .map(|&index| sentence.morpheme(index).form)
        .collect();
    forms.join(" ")
}

#[test]
fn a_name_keeps_its_order_and_stays_together() {
    ARABIC.assert_blocks("سافر |إلى |هونج كونج");
    ARABIC.assert_blocks("مع |دونالد ترامب |في |لوس أنجلوس");
    ARABIC.assert_blocks("مع |محمد بن سلمان |في |أبو ظبي");
    PERSIAN.assert_blocks("با |دونالد ترامپ |در |هنگ کنگ");
    PERSIAN.assert_blocks("با |جان ادوارد");
}

#[test]
fn a_name_keeps_its_title_and_its_ordinary_words() {
    ARABIC.assert_blocks("مع |ال|سيدة ساندرز |في |كوريا الشمالية");
    ARABIC.assert_blocks("إلى |ال|ولايات المتحدة |في |يوم الأربعاء");
    PERSIAN.assert_blocks("با |خانم Waters |در |روز چهارشنبه");
}

#[test]
fn two_lone_names_after_a_verb_may_part_but_a_full_name_may_not() {
    let segmenter = Segmenter::new(Language::Arabic).unwrap();
    let pair = |line: &str, order: &[u32]| {
        let links = (0..)
            .zip(order)
            .map(|(target, &source)| Link { source, target });
        let sentence = segmenter.segment(line).unwrap();
        LinkedPair::new(sentence, vec!["word"; order.len()], links.collect())
    };
    let pairs = [
        pair("يحب توم سامي", &[1, 0, 2]),
        pair("يحب توم الكتاب", &[1, 0, 2, 3]),
        pair("توم في البيت", &[0, 1, 2, 3]),
        pair("دونالد ترامب في البيت", &[0, 1, 2, 3, 4]),
    ];
    let reorderer = Reorderer::train(pairs.iter().cycle().take(80), &Context::default()).unwrap();
    let model = Mirror {
        segmenter,
        reorderer,
    };
    assert_eq!(model.reordered("يحب توم سامي"), "توم يحب سامي");
    assert!(model.reordered("يحب دونالد ترامب").contains("دونالد ترامب"));
}

#[test]
fn latin_words_move_as_one() {
    ARABIC.assert_blocks("في |New York Times |عن |COVID-19");
    PERSIAN.assert_blocks("از |Debian GNU Linux 12 |به |San Jose");
}

#[test]
fn a_number_stays_whole_and_with_its_unit() {
    ARABIC.assert_blocks("في |ال|قرن السابع عشر |على |ال|أقل");
    ARABIC.assert_blocks("8 في المائة |منذ |عام 2008");
    ARABIC.assert_blocks("منذ |خمسة وعشرين يوما |في |3 ملايين دولار أمريكي");
    ARABIC.assert_blocks("من |38 % |إلى |20 بالمئة");
    ARABIC.assert_blocks("من |5 إلى 10 أيام |في |هذا");
    PERSIAN.assert_blocks("یک دقیقه |بعد");
    PERSIAN.assert_blocks("با |5 بر 3 |در |55 تا 60 دقیقه");
    PERSIAN.assert_blocks("از |بیست و پنج هزار نفر |در |سال 2008");
}

#[test]
fn a_negation_stays_beside_its_verb() {
    ARABIC.assert_blocks("لم يستطع |تناول |ال|أدوي|ة |ال|لازم|ة");
    ARABIC.assert_blocks("هو |لا يعرف |هذا");
    PERSIAN.assert_blocks("ما |نمی‌رو|یم");
}

#[test]
fn marks_stay_around_what_they_enclosed() {
    assert_eq!(
        PERSIAN.reordered("از این «با آن» به او"),
        "این از « آن با » او به"
    );
    let line = PERSIAN.reordered("تیم مدیریت «تیم نامحسوس» است");
    let inside = line.split(['«', '»']).nth(1).unwrap();
    assert!(
        line.ends_with("» است") && inside.contains("تیم") && inside.contains("نامحسوس"),
        "{line}"
    );
    assert_eq!(
        ARABIC
            .reordered("من هنا <b>في هذا</b> إلى هناك")
            .replace(' ', ""),
        "هنامن<b>هذافي</b>هناكإلى"
    );
}

#[test]
fn run_and_every_method_keep_to_the_walls() {
    let sandbox = Sandbox::with_sample();
    sandbox.write("arabic", "اشترى الرجل ( سيارة ) جديدة\n");
    sandbox.ok("run --lang ar --source train.ar --target train.en --reorder --out out");
    let line = sandbox.ok("reduce -m out/tagger.model arabic");
    assert!(line.contains("( سيار") && line.contains(") جديد"), "{line}");

    sandbox.write("s", "we see big dogs\n".repeat(20));
    sandbox.write("l", "0-3 1-2 2-1 3-0\n".repeat(20));
    sandbox.write(
        "text",
        "we see big dogs\nwe see (big) dogs\nwe “see big” dogs\n",
    );
    for method in ["rules", "learned"] {
        sandbox.ok(&format!(
            "train-reorder --source s --target s --links l --method {method} -o m"
        ));
        let expected = "dogs big see we\nsee we (big) dogs\nwe “see big” dogs\n";
        assert_eq!(sandbox.ok("reorder -m m text"), expected, "{method}");
    }
}

const WALLS: [&str; 16] = [
    "(", ")", "[", "]", "\"", "'", "«", "»", "“", "”", "‘", "’", "<b>", "</b>", "%s", "{name}",
];
const WORDS: [&str; 12] = [
    "في", "كتاب", "لم", "يكتب", "هونج", "كونج", "5", "%", "-", "Linux", ".", "،",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 128, failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_token_crosses_a_wall_however_the_marks_pair_up(
        tokens in prop::collection::vec(
            prop_oneof![1 => prop::sample::select(&WALLS[..]), 4 => prop::sample::select(&WORDS[..])],
            0..40,
        )
    ) {
        let mut sentence = Sentence::default();
        for token in &tokens {
            sentence.push_word(&[(token, "NOUN", morphcut::Role::Stem)]).unwrap();
        }
        let order = ARABIC.reorderer.order(&sentence).unwrap();
        let mut sorted = order.clone();
        sorted.sort_unstable();
        prop_assert!(sorted.into_iter().eq(0..tokens.len()));
        for wall in (0..tokens.len()).filter(|&index| WALLS.contains(&tokens[index])) {
            prop_assert_eq!(order[wall], wall);
            prop_assert!(order[..wall].iter().all(|&token| token < wall));
        }
    }
}
