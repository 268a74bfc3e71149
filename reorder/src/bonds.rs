//! Making any order respect a line's walls and blocks.

use morphcut_corpus::clause::Bond;

/// Returns each token to its side of every wall, and gathers each block where its first token is.
/// An order that respects the bonds already is left as it is.
pub fn enforce(bonds: &[Bond], order: &mut [usize]) {
    let mut places = vec![0; order.len()];
    for (place, &token) in order.iter().enumerate() {
        places[token] = place;
    }
    let mut walls_before = 0;
    let mut block_place = 0;
    let keys = bonds.iter().zip(places).map(|(&bond, place)| {
        walls_before += usize::from(bond == Bond::Wall);
        if bond != Bond::Joined {
            block_place = place;
        }
        (walls_before, block_place)
    });
    let keys: Vec<(usize, usize)> = keys.collect();
    order.sort_unstable_by_key(|&token| (keys[token], token));
}
