//! The one optimiser: preconditioned L-BFGS (Liu and Nocedal, 1989), which with an L1 penalty is
//! OWL-QN (Andrew and Gao, 2007).

pub mod vectors;

use morphcut_models::Stop;
use morphcut_runtime::Result;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use vectors::update;

/// The pairs of steps and gradient changes that are remembered.
const HISTORY: usize = 5;
/// The vectors that the optimiser holds: the pairs, the point and the one before it,
/// the gradient and the preconditioner.
pub const VECTORS: usize = 2 * HISTORY + 4;
/// A step must gain this share of what its slope promises.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// The first step is short, since the features of one node all pull the same way.
const FIRST_STEP: f32 = 0.05;
const MAX_TRIALS: usize = 12;
const LATE_ITERATION: u32 = 32;
/// Convergence is this many small changes in a row.
const CALM_ITERATIONS: u32 = 3;

/// A smooth convex function: all that the optimiser knows of a model.
pub trait Objective {
    /// The value at `point`, with its gradient.
    fn evaluate(&mut self, point: &[f32], gradient: &mut [f32]) -> Result<f64>;

    /// For each coordinate, about the inverse of the curvature along it, up to a common factor.
    /// `is_late` says that the steep directions are done with, and the flat ones are left.
    fn inverse_curvature(
        &mut self,
        point: &[f32],
        inverse: &mut [f32],
        is_late: bool,
    ) -> Result<()>;
}

/// What is minimised beside the objective, and how far.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The weight of the penalty Σ|w|.
    pub l1: f32,
    /// The relative change of the value that counts as small.
    pub tolerance: f64,
}

/// The optimiser's state apart from its vectors.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Status {
    /// The iterations done.
    pub iterations: u32,
    /// The value at the point, penalty included.
    pub value: f64,
    /// The length of the gradient there.
    pub gradient_norm: f64,
    /// Whether some coordinates are held at zero. The preconditioner then stays as it is.
    #[serde(default)]
    pub is_restricted: bool,
    calm_iterations: u32,
    /// For each remembered pair, oldest first, the step times the gradient's change.
    curvatures: VecDeque<f64>,
}

struct Pair {
    step: Vec<f32>,
    change: Vec<f32>,
}

/// A minimisation in progress.
pub struct Lbfgs {
    goal: Goal,
    status: Status,
    point: Vec<f32>,
    previous: Vec<f32>,
    gradient: Vec<f32>,
    preconditioner: Vec<f32>,
    pairs: VecDeque<Pair>,
}

impl Lbfgs {
    /// Starts at `point`.
    pub fn start(objective: &mut dyn Objective, point: Vec<f32>, goal: Goal) -> Result<Self> {
        let mut optimiser = Self::blank(point, goal, Status::default());
        optimiser.refresh(objective)?;
        Ok(optimiser)
    }

    /// Takes the value and the gradient at its point.
    pub(crate) fn refresh(&mut self, objective: &mut dyn Objective) -> Result<()> {
        self.status.value = self.evaluate(objective)?;
        Ok(())
    }

    /// Lets `zero` set some coordinates to zero, where they then stay.
    pub(crate) fn restrict<O: Objective>(
        &mut self,
        objective: &mut O,
        zero: impl FnOnce(&mut O, &mut [f32]) -> Result<()>,
    ) -> Result<()> {
        self.pairs.clear();
        self.status.curvatures.clear();
        self.status.is_restricted = true;
        self.status.calm_iterations = 0;
        zero(objective, &mut self.point)?;
        // A step is made of earlier steps and of preconditioned gradients.
        update(&mut self.preconditioner, [&self.point], |scale, [x]| {
            (if x == 0.0 { 0.0 } else { scale }, [])
        });
        self.refresh(objective)
    }

    /// An optimiser in the state `status`, whose [`Self::vectors`] the caller then fills.
    pub(crate) fn blank(point: Vec<f32>, goal: Goal, status: Status) -> Self {
        let zeros = || vec![0.0; point.len()];
        let pairs = status.curvatures.iter().take(HISTORY).map(|_| Pair {
            step: zeros(),
            change: zeros(),
        });
        Self {
            goal,
            previous: zeros(),
            gradient: zeros(),
            preconditioner: zeros(),
            pairs: pairs.collect(),
            status,
            point,
        }
    }

    /// The vectors that, with the status, decide every later step.
    pub(crate) fn vectors(&mut self) -> Vec<&mut [f32]> {
        let state = [
            &mut self.point,
            &mut self.gradient,
            &mut self.preconditioner,
        ];
        let pairs = self
            .pairs
            .iter_mut()
            .flat_map(|pair| [&mut pair.step, &mut pair.change]);
        state
            .into_iter()
            .chain(pairs)
            .map(Vec::as_mut_slice)
            .collect()
    }

    /// The state of the minimisation, apart from its vectors.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// The best point so far.
    pub fn point(&self) -> &[f32] {
        &self.point
    }

    /// The best point, once the rest is no longer needed.
    pub fn into_point(self) -> Vec<f32> {
        self.point
    }

    /// Takes one step, or says why there is none to take.
    pub fn step(&mut self, objective: &mut dyn Objective) -> Result<Option<Stop>> {
        if self.status.calm_iterations >= CALM_ITERATIONS {
            return Ok(Some(Stop::Converged));
        }
        // The curvature moves fast at first and little later, and measuring it costs a pass.
        let done = self.status.iterations;
        if !self.status.is_restricted && (matches!(done, 4 | 8) || done.is_multiple_of(16)) {
            // An L1 penalty clears the flat directions by itself.
            let is_late = done >= LATE_ITERATION && self.goal.l1 == 0.0;
            objective.inverse_curvature(&self.point, &mut self.preconditioner, is_late)?;
        }
        loop {
            let had_history = !self.pairs.is_empty();
            let (pair, slope) = self.direction();
            if slope < 0.0 && self.search_line(objective, pair, slope)? {
                return Ok(None);
            }
            if !had_history {
                return Ok(Some(Stop::NoProgress));
            }
            self.pairs.clear();
            self.status.curvatures.clear();
        }
    }

    /// The two-loop recursion. Returns the direction as a pair's `step`, and the slope along it.
    ///
    /// Each pass also takes the dot product that the next one needs.
    fn direction(&mut self) -> (Pair, f64) {
        let pairs = &self.pairs;
        let curvatures = &self.status.curvatures;
        let l1 = self.goal.l1;
        let point = &*self.point;
        let gradient = &*self.gradient;
        let scales = &*self.preconditioner;
        let mut direction = std::mem::take(&mut self.previous);
        let newest = pairs
            .back()
            .map_or([gradient; 2], |pair| [&pair.step, &pair.change]);
        let inputs = [point, gradient, scales, newest[0], newest[1]];
        let [mut dot, stretched] = update(&mut direction, inputs, move |_, [x, g, scale, s, y]| {
            let descent = -pseudo_gradient(x, g, l1);
            (descent, [s * descent, y * y * scale])
        });
        let mut alphas = vec![0.0; pairs.len()];
        for (index, pair) in pairs.iter().enumerate().rev() {
            alphas[index] = dot / curvatures[index];
            let alpha = alphas[index] as f32;
            [dot] = if index > 0 {
                update(
                    &mut direction,
                    [&pair.change, &pairs[index - 1].step],
                    move |d, [y, s]| (d - alpha * y, [s * (d - alpha * y)]),
                )
            } else {
                let gamma = (curvatures[pairs.len() - 1] / stretched) as f32;
                update(
                    &mut direction,
                    [&pair.change, scales],
                    move |d, [y, scale]| {
                        let d = (d - alpha * y) * scale * gamma;
                        (d, [y * d])
                    },
                )
            };
        }
        if pairs.is_empty() {
            update(&mut direction, [scales], |d, [scale]| {
                (d * scale * FIRST_STEP, [])
            });
        }
        for (index, pair) in pairs.iter().enumerate() {
            let share = (alphas[index] - dot / curvatures[index]) as f32;
            let next = pairs.get(index + 1).map_or(&pair.step, |next| &next.change);
            [dot] = update(&mut direction, [&pair.step, next], move |d, [s, y]| {
                (d + share * s, [y * (d + share * s)])
            });
        }
        let [slope] = update(&mut direction, [point, gradient], move |d, [x, g]| {
            let steepest = pseudo_gradient(x, g, l1);
            // A weight at zero leaves it only downhill.
            let d = if l1 > 0.0 && x == 0.0 && d * steepest >= 0.0 {
                0.0
            } else {
                d
            };
            (d, [d * steepest])
        });
        let spare = self.spare_pair();
        self.previous = spare.step;
        let pair = Pair {
            step: direction,
            change: spare.change,
        };
        (pair, slope)
    }

    /// Room for the next pair: the oldest one's, once the history is full.
    fn spare_pair(&mut self) -> Pair {
        if self.pairs.len() == HISTORY {
            self.status.curvatures.pop_front();
            self.pairs.pop_front().expect("the history is full")
        } else {
            Pair {
                step: vec![0.0; self.point.len()],
                change: vec![0.0; self.point.len()],
            }
        }
    }

    /// Backtracks along `pair.step` until the value has fallen enough. On a convex function
    /// any such step has positive curvature, so no longer one need be tried.
    fn search_line(
        &mut self,
        objective: &mut dyn Objective,
        mut pair: Pair,
        slope: f64,
    ) -> Result<bool> {
        let start = self.status.clone();
        let l1 = self.goal.l1;
        std::mem::swap(&mut self.point, &mut self.previous);
        std::mem::swap(&mut self.gradient, &mut pair.change);
        let mut length = 1.0;
        for _ in 0..MAX_TRIALS {
            let t = length as f32;
            let inputs = [&*self.previous, &pair.step, &pair.change];
            let [promised] = update(&mut self.point, inputs, move |_, [x, d, g]| {
                // Under an L1 penalty a weight stops at zero rather than crossing it.
                let moved = if l1 > 0.0 && (x + t * d) * x < 0.0 {
                    0.0
                } else {
                    x + t * d
                };
                (moved, [(moved - x) * pseudo_gradient(x, g, l1)])
            });
            let value = self.evaluate(objective)?;
            if value < start.value && value <= start.value + SUFFICIENT_DECREASE * promised {
                self.accept(pair, value);
                return Ok(true);
            }
            // The lowest point of the parabola through what is known, within safe bounds.
            let lowest = -slope * length * length / (2.0 * (value - start.value - slope * length));
            length = lowest.max(0.1 * length).min(0.5 * length);
        }
        std::mem::swap(&mut self.point, &mut self.previous);
        self.gradient = pair.change;
        self.status = start;
        Ok(false)
    }

    fn accept(&mut self, mut pair: Pair, value: f64) {
        update(
            &mut pair.step,
            [&self.point, &self.previous],
            |_, [now, before]| (now - before, []),
        );
        let [curvature] = update(
            &mut pair.change,
            [&self.gradient, &pair.step],
            |before, [now, s]| (now - before, [(now - before) * s]),
        );
        if curvature > 0.0 {
            self.pairs.push_back(pair);
            self.status.curvatures.push_back(curvature);
        }
        let status = &mut self.status;
        let calm = status.value - value < self.goal.tolerance * value.abs();
        status.calm_iterations = if calm { status.calm_iterations + 1 } else { 0 };
        status.value = value;
        status.iterations += 1;
    }

    fn evaluate(&mut self, objective: &mut dyn Objective) -> Result<f64> {
        let smooth = objective.evaluate(&self.point, &mut self.gradient)?;
        let l1 = self.goal.l1;
        let [size, squares] = update(&mut self.gradient, [&self.point], move |g, [x]| {
            (g, [x.abs(), pseudo_gradient(x, g, l1).powi(2)])
        });
        self.status.gradient_norm = squares.sqrt();
        Ok(smooth + f64::from(l1) * size)
    }
}

/// The steepest slope of the penalised function along one coordinate, or 0 at a kink's bottom.
#[inline(always)]
fn pseudo_gradient(x: f32, gradient: f32, l1: f32) -> f32 {
    let rightwards = gradient + l1;
    let leftwards = gradient - l1;
    let right = if (x > 0.0) | ((x == 0.0) & (rightwards < 0.0)) {
        rightwards
    } else {
        0.0
    };
    let left = if (x < 0.0) | ((x == 0.0) & (leftwards > 0.0)) {
        leftwards
    } else {
        0.0
    };
    right + left
}
