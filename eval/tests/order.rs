//! Order scores, against counting every pair.

use morphcut_corpus::{Link, Links};
use morphcut_eval::order::OrderTally;
use morphcut_eval::ratio;

#[test]
fn every_order_of_five_words_scores_as_its_pairs_do() {
    // Word 2 has no link, and words 1 and 3 are tied.
    let links = Links::parse("0-4 1-1 1-3 3-2 4-0", Default::default()).unwrap();
    let places = [Some(4), Some(2), None, Some(2), Some(0)];
    let digits = |number: usize| [1, 5, 25, 125, 625].map(|unit| number / unit % 5);
    let orders = (0..3125).map(digits);
    for order in orders.filter(|order| (0..5).all(|word| order.contains(&word))) {
        let at = |word: usize| order.iter().position(|&placed| placed == word);
        let (mut made, mut needed, mut right, mut wrong, mut pairs) = (0, 0, 0, 0, 0);
        for (a, b) in (0..5).flat_map(|a| (a + 1..5).map(move |b| (a, b))) {
            if places[a].zip(places[b]).is_some_and(|(x, y)| x != y) {
                let (moved, should) = (at(a) > at(b), places[a] > places[b]);
                made += u64::from(moved);
                needed += u64::from(should);
                right += u64::from(moved && should);
                wrong += u64::from(moved != should);
                pairs += 1;
            }
        }
        let crosses = |a: &Link, b: &Link| {
            at(a.source as usize) < at(b.source as usize) && a.target > b.target
        };
        let crossings = links
            .iter()
            .map(|a| links.iter().filter(|b| crosses(a, b)).count());
        let crossings = crossings.sum::<usize>() as u64;
        let mut tally = OrderTally::default();
        tally.add(&links, &order);
        tally.add(&Links::default(), &[1, 0]);
        let scores = tally.scores();
        assert_eq!(scores.precision, ratio(right, made));
        assert_eq!(scores.recall, ratio(right, needed));
        assert_eq!(scores.kendall_tau, 1.0 - 2.0 * ratio(wrong, pairs));
        assert_eq!(
            (scores.kendall_tau_before, scores.crossing_links_before),
            (-1.0, 8)
        );
        assert_eq!(scores.crossing_links, crossings);
        assert_eq!(scores.crossings_removed, 1.0 - crossings as f64 / 8.0);
    }
}
