//! The nouns that follow from verbs and roots, since the lexicon lists no common nouns.
//!
//! In a pattern, 1, 2 and 3 stand for the letters of the root. All spellings are folded.

/// How the lexicon names the first form of the verb.
pub const FIRST_FORM: &str = "1a2a3";

/// The commonest patterns of nouns and of broken plurals.
const NOUNS: &str = "123 12ا3 12ي3 12و3 م123 ا12ا3 1وا23 12ائ3 م1ا23 123اء م1ا2ي3 ت1ا2ي3";

fn filled(pattern: &str, root: &[char]) -> String {
    let letter = |c: char| c.to_digit(10).map_or(c, |place| root[place as usize - 1]);
    pattern.chars().map(letter).collect()
}

/// The stems that a root of three letters may have.
pub fn of_root(root: &[char]) -> impl Iterator<Item = String> {
    let contracted = match root {
        [_, second, third] if second == third => " 12 م12",
        [_, 'و' | 'ي', _] => " 1ا3 1ي3 م1ا3",
        _ => "",
    };
    let patterns = NOUNS.split(' ').chain(contracted.split_whitespace());
    patterns
        .filter(|_| root.len() == 3)
        .map(|pattern| filled(pattern, root))
}

/// The verbal noun of a verb, without any ة, or the participles of one of the first form.
/// The last letter of a doubled verb stands for two.
pub fn of_verb(verb: &str, root: &[char], form: &str, is_doubled: bool) -> Vec<String> {
    let fill = |patterns: &str| patterns.split(' ').map(|p| filled(p, root)).collect();
    let is_defective = matches!(root, [_, _, 'و' | 'ي']);
    let is_hollow = matches!(root, [_, 'و' | 'ي', _]) && !is_defective;
    let (last, _) = verb.char_indices().next_back().unwrap_or_default();
    let (start, end) = verb.split_at(last);
    match form {
        _ if root.len() != 3 => vec![verb.to_owned()],
        FIRST_FORM if is_defective => fill("1ا2 1ا2ي م12ي م12و"),
        FIRST_FORM if is_hollow => fill("1ائ3 م123"),
        FIRST_FORM if is_doubled => fill("1ا2 م12و3"),
        FIRST_FORM => fill("1ا23 م12و3"),
        "1a2~a3" if is_defective => fill("ت12ي"),
        "1a2~a3" => fill("ت12ي3"),
        // The other forms that start with an alef put one in front of their last letter.
        _ if !verb.starts_with('ا') => vec![verb.to_owned()],
        _ if is_doubled => vec![format!("{verb}ا{end}")],
        _ if is_defective || end == "ا" => {
            ["اء", "ائ", "اؤ"].map(|end| format!("{start}{end}")).into()
        }
        _ => match start.strip_suffix('ا').filter(|_| is_hollow) {
            Some(start) => vec![verb.to_owned(), format!("{start}يا{end}")],
            None => vec![format!("{start}ا{end}").replacen(
                "او",
                "اي",
                usize::from(verb.starts_with("او")),
            )],
        },
    }
}
