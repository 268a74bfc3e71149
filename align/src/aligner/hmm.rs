//! Forward-backward for one direction of the HMM of Vogel, Ney and Tillmann (1996).
//!
//! The state is the position chosen last. A token that chooses the null word leaves it as it is:
//!
//! ```text
//! α'(i) = emission(i) · Σ α(k) · p(k → i)  +  null · α(i)
//! ```
//!
//! Each step is scaled to sum to 1, and the first term times β is the posterior of the link.

use super::emissions::Emissions;
use super::lanes::{Lanes, Matrix, zero};
use super::transitions::{ByJump, FAR_AHEAD, FAR_BACK, JUMPS, STAY, Transitions};
use multiversion::multiversion;

/// A posterior below this is written as 0.
const LEAST_POSTERIOR: f32 = 1e-5;
const LEAST_MASS: f32 = 1e-20;

#[derive(Default)]
pub struct Hmm<V> {
    /// α before each token, if jumps are counted.
    before: Matrix<V>,
    scales: Vec<V>,
    /// What the jumps multiply, padded as the transitions are: α in the forward sweep, and β times
    /// the emission in the backward one.
    mass: Vec<V>,
    /// The running sum of the far jumps' mass, from the right.
    from_right: Vec<V>,
    beta: Vec<V>,
}

/// Writes the posterior of each link and, if asked, how often each state took each jump.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn forward_backward<V: Lanes>(
    hmm: &mut Hmm<V>,
    emissions: &Emissions<V>,
    transitions: &Transitions<V>,
    posteriors: &mut Matrix<V>,
    jumps: Option<&mut Vec<ByJump<V>>>,
) {
    hmm.forward(emissions, transitions, posteriors, jumps.is_some());
    let Some(jumps) = jumps else {
        return hmm.backward::<false>(emissions, transitions, posteriors, &mut []);
    };
    zero(jumps, posteriors.columns() + 1);
    hmm.backward::<true>(emissions, transitions, posteriors, jumps);
}

/// The logarithm of the likelihood of the tokens that choose, in the units of the emissions.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn log_likelihood<V: Lanes>(
    hmm: &mut Hmm<V>,
    emissions: &Emissions<V>,
    transitions: &Transitions<V>,
    spare: &mut Matrix<V>,
) -> V {
    hmm.forward(emissions, transitions, spare, false);
    let logarithms = hmm.scales.iter().map(|scale| scale.map(f32::ln));
    logarithms.fold(V::zeroed(), V::sub)
}

impl<V: Lanes> Hmm<V> {
    #[inline(always)]
    fn forward(
        &mut self,
        emissions: &Emissions<V>,
        transitions: &Transitions<V>,
        links: &mut Matrix<V>,
        keeps_alpha: bool,
    ) {
        let words = &emissions.words;
        let tokens = words.columns();
        let leaving = transitions.padded();
        links.resize(words.rows(), tokens);
        if keeps_alpha {
            self.before.resize(words.rows(), tokens + 1);
        }
        self.scales.clear();
        zero(&mut self.mass, leaving.len());
        zero(&mut self.from_right, leaving.len());
        self.mass[STAY] = V::all(1.0);
        for (row, &null) in emissions.null.iter().enumerate() {
            if keeps_alpha {
                (self.before.row_mut(row)).copy_from_slice(&self.mass[STAY..=STAY + tokens]);
            }
            let linked = links.row_mut(row);
            let mut from_left = V::zeroed();
            let mut total = V::zeroed();
            let cells = linked.iter_mut().zip(words.row(row));
            let origins = (self.mass[1..].array_windows::<JUMPS>())
                .zip(leaving[1..].array_windows::<JUMPS>())
                .zip(&self.from_right[JUMPS..]);
            for ((linked, &emission), ((alpha, leaving), &from_right)) in cells.zip(origins) {
                // A jump ahead arrives from behind.
                let term = |kind: usize| alpha[FAR_AHEAD - kind] * leaving[FAR_AHEAD - kind][kind];
                from_left += term(FAR_AHEAD);
                *linked = with_near_jumps(from_left + from_right, term) * emission;
                total += *linked;
            }
            // α sums to 1, so the null word adds just its own emission.
            let scale = V::all(1.0) / (total + null);
            let stay = null * scale;
            self.scales.push(scale);
            self.mass[STAY] = (self.mass[STAY] * stay).flushed(LEAST_MASS);
            let first = STAY + 1;
            let mut sum = V::zeroed();
            let states = linked.iter_mut().zip(&mut self.mass[first..][..tokens]);
            let far =
                (leaving[first..][..tokens].iter()).zip(&mut self.from_right[first..][..tokens]);
            for ((linked, alpha), (leaving, from_right)) in states.zip(far).rev() {
                *linked = *linked * scale;
                *alpha = (*linked + *alpha * stay).flushed(LEAST_MASS);
                sum += *alpha * leaving[FAR_BACK];
                *from_right = sum;
            }
        }
    }

    #[inline(always)]
    fn backward<const COUNT: bool>(
        &mut self,
        emissions: &Emissions<V>,
        transitions: &Transitions<V>,
        links: &mut Matrix<V>,
        jumps: &mut [ByJump<V>],
    ) {
        let tokens = links.columns();
        let leaving = &transitions.padded()[STAY..];
        self.beta.clear();
        self.beta.resize(tokens + 1, V::all(1.0));
        self.mass[STAY] = V::zeroed();
        for (row, &scale) in self.scales.iter().enumerate().rev() {
            let first = STAY + 1;
            let mut sum = V::zeroed();
            let cells = links.row_mut(row).iter_mut().zip(emissions.words.row(row));
            let states = (self.mass[first..][..tokens].iter_mut())
                .zip(&mut self.from_right[first..][..tokens])
                .zip(&self.beta[1..][..tokens]);
            for ((linked, &emission), ((arriving, from_right), &beta)) in cells.zip(states).rev() {
                *linked = (*linked * beta).flushed(LEAST_POSTERIOR);
                *arriving = (beta * emission * scale).flushed(LEAST_MASS);
                sum += *arriving;
                *from_right = sum;
            }
            let stay = emissions.null[row] * scale;
            let mut from_left = V::zeroed();
            let ends = (self.mass.array_windows::<JUMPS>()).zip(&self.from_right[FAR_AHEAD..]);
            let states = self.beta.iter_mut().zip(leaving).zip(ends);
            for (state, ((beta, leaving), (arriving, &from_right))) in states.enumerate() {
                from_left += arriving[FAR_BACK];
                let term = |kind: usize| match kind {
                    FAR_BACK => leaving[kind] * from_left,
                    FAR_AHEAD => leaving[kind] * from_right,
                    _ => leaving[kind] * arriving[kind],
                };
                let far = term(FAR_BACK) + term(FAR_AHEAD);
                *beta = (with_near_jumps(far, term) + *beta * stay).flushed(LEAST_MASS);
                if COUNT {
                    let alpha = self.before.at(row, state);
                    for (kind, count) in jumps[state].iter_mut().enumerate() {
                        *count += alpha * term(kind);
                    }
                }
            }
        }
    }
}

/// Adds the `term` of each near jump to those of the far ones, in sums that can run side by side.
#[inline(always)]
fn with_near_jumps<V: Lanes>(far: V, term: impl Fn(usize) -> V) -> V {
    let back = (term(1) + term(2)) + (term(3) + term(4)) + (term(5) + term(STAY));
    let ahead = (term(7) + term(8)) + (term(9) + term(10)) + (term(11) + far);
    back + ahead
}

/// IBM model 1: the posteriors when every jump is as likely as any other.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn without_order<V: Lanes>(emissions: &Emissions<V>, posteriors: &mut Matrix<V>) {
    let words = &emissions.words;
    let choices = V::from_fn(|lane| emissions.sizes[lane][1].max(1) as f32);
    posteriors.resize(words.rows(), words.columns());
    for (row, &null) in emissions.null.iter().enumerate() {
        let mut total = null * choices;
        for &emission in words.row(row) {
            total += emission;
        }
        let scale = V::all(1.0) / total;
        for (posterior, &emission) in posteriors.row_mut(row).iter_mut().zip(words.row(row)) {
            *posterior = (emission * scale).flushed(LEAST_POSTERIOR);
        }
    }
}
