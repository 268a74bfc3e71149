//! Where the links put words and phrases in the target.

use morphcut_corpus::Links;
use std::ops::Range;

/// The rank of something without a link.
pub const UNLINKED: u8 = u8::MAX;

/// Each span's rank by the mean of the target positions that it is linked with.
pub fn ranks(spans: impl Iterator<Item = Range<usize>>, links: &Links) -> Vec<u8> {
    let before = |word: usize| links.partition_point(|link| (link.source as usize) < word);
    let place = |span: Range<usize>| {
        let links = &links[before(span.start)..before(span.end)];
        let sum: f64 = links.iter().map(|link| f64::from(link.target)).sum();
        (!links.is_empty()).then(|| sum / links.len() as f64)
    };
    let places: Vec<Option<f64>> = spans.map(place).collect();
    let rank = |place: f64| places.iter().flatten().filter(|&&p| p < place).count() as u8;
    places.iter().map(|p| p.map_or(UNLINKED, rank)).collect()
}

/// The order that ranks give. An unlinked item goes with the next linked one, as an article goes
/// with its noun.
pub fn order_of(ranks: &[u8]) -> Vec<usize> {
    let mut ranks = ranks.to_vec();
    for index in (1..ranks.len()).rev() {
        if ranks[index - 1] == UNLINKED {
            ranks[index - 1] = ranks[index];
        }
    }
    let mut order: Vec<usize> = (0..ranks.len()).collect();
    order.sort_by_key(|&index| ranks[index]);
    order
}
