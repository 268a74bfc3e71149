//! The tree's costs against the description length worked out in full.

use super::*;

const TEXT: &str = "walk walks walked walking walking talk talks talked talking jump jumps jumped \
    jumping jumping jumping jumping rewalk retalk rejump haha hahaha ha کتاب‌ها کتاب";

/// The bits to spell the morphs of all words, and to code each use by its frequency.
fn description_length(chunks: &Chunks<'_>, words: &WordList) -> f64 {
    let mut uses: FxHashMap<&[Letter], f64> = FxHashMap::default();
    for (index, word) in words.iter().enumerate() {
        for morph in chunks.split(word).morphs(word.len()) {
            *uses.entry(&word.letters[morph.letters()]).or_default() += words.count(index) as f64;
        }
    }
    let total: f64 = uses.values().sum();
    let bits = |(morph, n): (&&[Letter], &f64)| chunks.spell(morph) - n * (n / total).log2();
    uses.iter().map(bits).sum()
}

fn settled<'a>(words: &'a WordList, settings: &'a Mdl) -> Chunks<'a> {
    let mut chunks = Chunks::new(words, settings);
    for word in words.iter().chain(words.iter()) {
        word.pieces()
            .for_each(|piece| chunks.resplit(&word.letters[piece]));
    }
    chunks
}

fn letters(words: &WordList, text: &str) -> Vec<Letter> {
    let number = |c: char| words.alphabet.number(&c.to_string());
    text.chars().map(number).collect()
}

#[test]
fn each_cut_is_priced_at_its_change_in_description_length() {
    let words = WordList::of(TEXT);
    let mut chunks = settled(&words, &Mdl::PLAIN);
    assert!(chunks.cost() < Chunks::new(&words, &Mdl::PLAIN).cost());
    for word in words.iter().filter(|word| word.seams == 0) {
        let letters = word.letters;
        let uses = chunks.chunks[word.letters].uses;
        for cut in 1..letters.len() {
            chunks.flow(letters, uses, u64::strict_sub);
            let parts = [
                (&letters[..cut], Side::Left),
                (&letters[cut..], Side::Right),
            ];
            let predicted = chunks.cost() + chunks.added_bits(&parts, uses.total());
            chunks.chunks.entry(letters).or_default().cut = cut as u8;
            chunks.flow(letters, uses, u64::strict_add);
            assert!((predicted - description_length(&chunks, &words)).abs() < 1e-8);
        }
        chunks.resplit(letters);
    }
}

#[test]
fn the_reward_and_the_penalty_follow_their_formulas() {
    let words = WordList::of("walk walk walk ing ing s");
    let chunks = Chunks::new(&words, &Mdl::REWARDED);
    let [walk, ing, s] = ["walk", "ing", "s"].map(|text| letters(&words, text));
    assert_eq!(chunks.reward(&walk, &ing), (3. * 3. + 8. * 2. * 2.) / 6.);
    assert_eq!(chunks.reward(&walk, &s), 3. * 3. / 6.);
    let penalties = [(&walk, &ing), (&walk, &s), (&s, &walk)].map(|(l, r)| chunks.penalty(l, r));
    assert_eq!(penalties, [0.0, 2.0, 4.0]);
}

#[test]
fn a_chunk_at_the_frequency_limit_stays_whole() {
    let words = WordList::of(TEXT);
    let jumping = letters(&words, "jumping");
    let cuts = [4, 5].map(|limit| {
        let settings = Mdl {
            frequency_limit: Some(limit),
            ..Mdl::PLAIN
        };
        settled(&words, &settings).chunks[&jumping[..]].cut
    });
    assert_eq!(cuts, [0, 4]);
}

#[test]
fn a_morph_seen_only_at_the_end_is_on_the_right_list_alone() {
    let words = WordList::of(TEXT);
    let settings = Mdl {
        side_lists: true,
        ..Mdl::PLAIN
    };
    let chunks = settled(&words, &settings);
    let listed = |text| {
        let chunk = chunks.chunks[&letters(&words, text)[..]];
        [Side::Left, Side::Right].map(|side| chunks.listed(chunk, side))
    };
    assert_eq!(listed("ing"), [0, 7]);
    assert_eq!(listed("re"), [3, 0]);
}
