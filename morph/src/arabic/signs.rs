//! The words that show a text to be Arabic.

const COMMON_WORDS: &str = "في علي عن لا لم لن هل هذا هذه ذلك كان انا انت هو هي مع قد مش ده \
    دي شنو شلون واش ديال بزاف برشا هيك شو ليش عم بدي مو انه لي لك";

/// Whether a normalised and folded word is one that Persian lacks.
pub fn is_telling(word: &str) -> bool {
    COMMON_WORDS.split(' ').any(|common| common == word) || has_arabic_affix(word)
}

fn has_arabic_affix(word: &str) -> bool {
    let articles = ["ال", "وال", "بال", "لل"];
    word.ends_with('ة') || (word.len() > 8 && articles.iter().any(|a| word.starts_with(a)))
}
