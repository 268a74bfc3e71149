//! Labelling morphemes from their links (Nguyen and Vogel, 2008).

use morphcut_corpus::{Label, Link, Links, Morpheme, Role, Sentence};

/// Labels each morpheme from the links that reach it.
pub fn label(sentence: &Sentence, links: &Links) -> Vec<Label> {
    let linked = links.linked_sources(sentence.positions());
    let labels = sentence.morphemes().map(|morpheme| match morpheme.role {
        // Aligners often miss a rare stem, and dropping one loses meaning.
        Role::Stem => Label::Retained,
        Role::Prefix | Role::Suffix if linked[morpheme.position] => Label::Retained,
        Role::Prefix | Role::Suffix => Label::Deleted,
    });
    labels.collect()
}

/// Relabels as Merged each affix whose links all go to target words that its stem is linked to,
/// or which has none but is an inflection that `is_written_in` such a word.
///
/// An affix can be glued on only if no Retained affix stands between it and the stem.
pub fn merge(
    sentence: &Sentence,
    target: &[&str],
    links: &Links,
    is_written_in: fn(Morpheme<'_>, &str) -> bool,
    labels: &mut [Label],
) {
    let links_of = |index: usize| links.of_source(sentence.morpheme(index).position);
    for word in sentence.word_ranges() {
        let is_stem = |&index: &usize| sentence.morpheme(index).role == Role::Stem;
        let Some(stem) = word.clone().find(is_stem) else {
            continue;
        };
        let shared = |link: &Link| {
            let mut of_stem = links_of(stem).iter();
            of_stem.any(|other| other.target == link.target)
        };
        let mut glue = |outwards: &mut dyn Iterator<Item = usize>| {
            for index in outwards {
                let of_affix = links_of(index);
                let shows_it = |link: &Link| {
                    is_written_in(sentence.morpheme(index), target[link.target as usize])
                };
                if of_affix.iter().all(shared)
                    && (!of_affix.is_empty() || links_of(stem).iter().any(shows_it))
                {
                    labels[index] = Label::Merged;
                } else if labels[index] == Label::Retained {
                    break;
                }
            }
        };
        glue(&mut (word.start..stem).rev());
        glue(&mut (stem + 1..word.end));
    }
}
