//! Links for the second and third word of a translation, such as `of` in `of books`.
//!
//! In one direction each source token takes a single word, so agreement leaves such words
//! unlinked. People link them, nearly always as they link the word that follows.

use super::alignment::Posterior;
use morphcut_corpus::{Link, Links};

/// How far a word looks for a linked neighbour.
const REACH: usize = 2;
/// A word that occurs at least once in this many tokens is taken for a function word.
pub const FUNCTION_WORD_RARITY: f32 = 1000.0;
/// The bonus, added to a link's probability, for linking a function word like the word after it.
const NEXT_WORD_BONUS: f32 = 0.1;

/// Whether a target token is punctuation, a function word or a content word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Mark,
    Function,
    Content,
}

/// Adds a link for each unlinked target word that can share a neighbour's source token.
pub fn attach(links: &Links, posteriors: &[Posterior], kinds: &[TokenKind]) -> Links {
    let mut sources = vec![None; kinds.len()];
    for link in links.iter() {
        sources[link.target as usize] = Some(link.source);
    }
    let is_word = |&target: &usize| {
        kinds
            .get(target)
            .is_some_and(|&kind| kind != TokenKind::Mark)
    };
    let unlinked = (0..kinds.len()).filter(|target| sources[*target].is_none() && is_word(target));
    let added = unlinked.filter_map(|target| {
        let candidate = |step: isize| {
            let places = (1..=REACH as isize).map(|count| target.wrapping_add_signed(step * count));
            let source = places
                .take_while(is_word)
                .find_map(|place| sources[place])?;
            let link = Link {
                source,
                target: target as u32,
            };
            let found = posteriors.binary_search_by_key(&link, |posterior| posterior.link);
            let follows = step > 0 && kinds[target] == TokenKind::Function;
            let score = found.map_or(0.0, |index| posteriors[index].probability)
                + if follows { NEXT_WORD_BONUS } else { 0.0 };
            (score > 0.0).then_some((score, link))
        };
        let best = [-1, 1]
            .into_iter()
            .filter_map(candidate)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, link)| link)
    });
    links.iter().copied().chain(added).collect()
}
