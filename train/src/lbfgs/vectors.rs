//! Passes over long vectors, on all threads, with sums that do not depend on scheduling.

use multiversion::multiversion;
use rayon::prelude::*;

/// Each thread takes pieces of this length, whose sums are then added in order.
const PIECE: usize = 1 << 13;
const LANES: usize = 16;

/// Σx², with each square added in double precision.
pub fn sum_of_squares(values: &[f32]) -> f64 {
    let sum = |piece: &[f32]| piece.iter().map(|x| f64::from(x * x)).sum();
    let sums: Vec<f64> = values.par_chunks(PIECE).map(sum).collect();
    sums.iter().sum()
}

/// Sets each element of `out` to `value` of itself and of the same element of each input.
/// Returns the sums of the `K` terms that `value` gives with it.
pub fn update<const N: usize, const K: usize>(
    out: &mut [f32],
    inputs: [&[f32]; N],
    value: impl Fn(f32, [f32; N]) -> (f32, [f32; K]) + Sync + Copy,
) -> [f64; K] {
    let pieces = out.par_chunks_mut(PIECE).enumerate();
    let sums = pieces.map(|(index, piece)| {
        let inputs = inputs.map(|input| &input[index * PIECE..][..piece.len()]);
        update_piece(piece, inputs, value)
    });
    let sums: Vec<[f64; K]> = sums.collect();
    std::array::from_fn(|k| sums.iter().map(|sums| sums[k]).sum())
}

#[multiversion(targets("x86_64+avx2"))]
fn update_piece<const N: usize, const K: usize, F: Fn(f32, [f32; N]) -> (f32, [f32; K])>(
    out: &mut [f32],
    inputs: [&[f32]; N],
    value: F,
) -> [f64; K] {
    let mut sums = [[0.0f32; LANES]; K];
    let (blocks, tail) = out.as_chunks_mut::<LANES>();
    for (index, block) in blocks.iter_mut().enumerate() {
        let mut loaded = [[0.0; LANES]; N];
        for n in 0..N {
            loaded[n] = inputs[n].as_chunks::<LANES>().0[index];
        }
        for lane in 0..LANES {
            let terms;
            (block[lane], terms) = value(block[lane], std::array::from_fn(|n| loaded[n][lane]));
            for k in 0..K {
                sums[k][lane] += terms[k];
            }
        }
    }
    for (lane, element) in tail.iter_mut().enumerate() {
        let terms;
        (*element, terms) = value(
            *element,
            inputs.map(|input| input[blocks.len() * LANES + lane]),
        );
        for k in 0..K {
            sums[k][lane] += terms[k];
        }
    }
    sums.map(|lanes| lanes.into_iter().map(f64::from).sum())
}
