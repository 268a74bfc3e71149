//! Buckwalter's transliteration, in which each Arabic letter and mark is one ASCII character.

const ARABIC: &str = "ءآأؤإئابةتثجحخدذرزسشصضطظعغـفقكلمنهوىي\
    \u{64b}\u{64c}\u{64d}\u{64e}\u{64f}\u{650}\u{651}\u{652}\u{670}ٱپچڤگ";
const ASCII: &str = "'|>&<}AbptvjHxd*rzs$SDTZEg_fqklmnhwYyFNKaui~o`{PJVG";

/// Arabic script as Buckwalter. Other characters stay, so Latin letters do not come back.
pub fn from_arabic(text: &str) -> String {
    translate(text, ARABIC, ASCII)
}

/// Buckwalter as Arabic script, with the `O`, `I` and `W` of its form for XML. Other characters stay.
pub fn to_arabic(text: &str) -> String {
    translate(text, &[ASCII, "OIW"].concat(), &[ARABIC, "أإؤ"].concat())
}

fn translate(text: &str, from: &str, to: &str) -> String {
    let mut pairs: Vec<(char, char)> = from.chars().zip(to.chars()).collect();
    pairs.sort_unstable();
    let look_up = |c| match pairs.binary_search_by_key(&c, |pair| pair.0) {
        Ok(index) => pairs[index].1,
        Err(_) => c,
    };
    text.chars().map(look_up).collect()
}
