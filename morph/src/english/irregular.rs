//! Inflections that no spelling rule gives. The lists are model-written.

use crate::analysis::Affix;

type Pairs = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
const PLURALS: Pairs = &[
    ("person", "people"), ("foot", "feet"), ("tooth", "teeth"), ("goose", "geese"),
    ("mouse", "mice"), ("louse", "lice"), ("ox", "oxen"), ("life", "lives"), ("leaf", "leaves"),
    ("loaf", "loaves"), ("thief", "thieves"), ("sheaf", "sheaves"), ("half", "halves"),
    ("calf", "calves"), ("elf", "elves"), ("self", "selves"), ("scarf", "scarves"),
    ("hoof", "hooves"), ("wharf", "wharves"), ("criterion", "criteria"),
    ("phenomenon", "phenomena"), ("bacterium", "bacteria"), ("curriculum", "curricula"),
    ("stratum", "strata"), ("millennium", "millennia"), ("cactus", "cacti"), ("fungus", "fungi"),
    ("nucleus", "nuclei"), ("stimulus", "stimuli"), ("radius", "radii"), ("alumnus", "alumni"),
    ("corpus", "corpora"), ("genus", "genera"), ("larva", "larvae"), ("alga", "algae"),
    ("vertebra", "vertebrae"), ("matrix", "matrices"), ("vertex", "vertices"),
    ("index", "indices"), ("appendix", "appendices"), ("axis", "axes"), ("cherub", "cherubim"),
    ("seraph", "seraphim"), ("hero", "heroes"), ("potato", "potatoes"), ("tomato", "tomatoes"),
    ("echo", "echoes"), ("veto", "vetoes"), ("torpedo", "torpedoes"), ("volcano", "volcanoes"),
    ("stomach", "stomachs"), ("monarch", "monarchs"), ("epoch", "epochs"), ("human", "humans"),
    ("german", "germans"), ("roman", "romans"), ("shaman", "shamans"), ("ottoman", "ottomans"),
    ("talisman", "talismans"),
];
/// These hold at the end of a compound too, as in `grandchildren`.
#[rustfmt::skip]
const PLURAL_ENDS: Pairs = &[
    ("man", "men"), ("child", "children"), ("wife", "wives"), ("knife", "knives"),
    ("wolf", "wolves"), ("shelf", "shelves"),
];
const THIRD_PERSONS: Pairs = &[("be", "is"), ("have", "has")];
const PARTICIPLES: Pairs = &[("be", "being"), ("singe", "singeing"), ("ski", "skiing")];
const COMPARATIVES: Pairs = &[("good", "better"), ("bad", "worse"), ("far", "farther")];
const SUPERLATIVES: Pairs = &[("good", "best"), ("bad", "worst"), ("far", "farthest")];

/// The irregular inflection of a lower-case stem.
pub(super) fn form(stem: &str, affix: Affix) -> Option<String> {
    convert(stem, affix, |&(stem, form)| (stem, form))
}

/// The stem of a lower-case irregular form.
pub(super) fn stem(form: &str, affix: Affix) -> Option<String> {
    convert(form, affix, |&(stem, form)| (form, stem))
}

fn convert(
    word: &str,
    affix: Affix,
    direct: impl Fn(&(&'static str, &'static str)) -> (&'static str, &'static str),
) -> Option<String> {
    let (words, ends) = match affix {
        Affix::Plural => (PLURALS, PLURAL_ENDS),
        Affix::Ing => (PARTICIPLES, &[][..]),
        Affix::Comparative => (COMPARATIVES, &[][..]),
        Affix::Superlative => (SUPERLATIVES, &[][..]),
        _ => (THIRD_PERSONS, &[][..]),
    };
    if let Some((_, to)) = words.iter().map(&direct).find(|pair| pair.0 == word) {
        return Some(to.to_owned());
    }
    let mut ends = ends.iter().map(&direct);
    ends.find_map(|(from, to)| Some([word.strip_suffix(from)?, to].concat()))
}
