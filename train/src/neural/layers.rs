//! The linear layer and the LSTM as fused operations, for a CPU.
//!
//! candle's own LSTM adds a dozen nodes to the graph at each step, and its products are split by
//! the machine's cores. These are one node each, and give the same bits everywhere.

use super::batch::Steps;
use candle_core::{CpuStorage, CustomOp2, Layout, Result, Shape, Tensor, bail};
use morphcut_models::neural::Direction;
use morphcut_models::neural::cell::{self, GATES};
use morphcut_models::neural::product::Packed;
use morphcut_runtime::parallel::lock;
use std::ops::Range;
use std::sync::Mutex;

/// The numbers of a matrix that is an operation's argument.
pub(super) fn numbers<'a>(storage: &'a CpuStorage, layout: &Layout) -> Result<&'a [f32]> {
    match layout.contiguous_offsets() {
        Some((start, end)) => Ok(&storage.as_slice::<f32>()?[start..end]),
        None => bail!("the matrix is not contiguous"),
    }
}

pub(super) fn to_vec(tensor: &Tensor) -> Result<Vec<f32>> {
    tensor.flatten_all()?.to_vec1()
}

/// `values` in the shape of `model`, as the derivative for it.
pub(super) fn shaped_like(model: &Tensor, values: Vec<f32>) -> Result<Option<Tensor>> {
    Tensor::from_vec(values, model.shape(), model.device()).map(Some)
}

/// `inputs · weights + bias`.
fn affine(inputs: &[f32], weights: &[f32], bias: &[f32]) -> Vec<f32> {
    let mut outputs = bias.repeat(inputs.len() * bias.len() / weights.len());
    Packed::new(weights, bias.len()).add_product(inputs, &mut outputs);
    outputs
}

/// The derivative for the inputs of [`affine`], whose outputs have `width` columns.
fn by_inputs(by_outputs: &[f32], weights: &[f32], width: usize) -> Vec<f32> {
    let mut sums = vec![0.0; by_outputs.len() / width * (weights.len() / width)];
    Packed::transposed(weights, width).add_product(by_outputs, &mut sums);
    sums
}

/// The derivative for the weights that multiply each of `inputs` in turn, and for the bias.
fn by_weights(inputs: &[&[f32]], by_outputs: &[f32], width: usize) -> Vec<f32> {
    let rows = by_outputs.len() / width;
    let mut transposed = Vec::new();
    for matrix in inputs {
        let columns = matrix.len() / rows;
        for column in 0..columns {
            transposed.extend(matrix.chunks_exact(columns).map(|row| row[column]));
        }
    }
    transposed.resize(transposed.len() + rows, 1.0);
    let mut sums = vec![0.0; transposed.len() / rows * width];
    Packed::new(by_outputs, width).add_product(&transposed, &mut sums);
    sums
}

/// Takes inputs, and weights whose last row is a bias.
pub(super) struct Linear;

impl CustomOp2 for Linear {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn cpu_fwd(
        &self,
        inputs: &CpuStorage,
        input_layout: &Layout,
        weights: &CpuStorage,
        weight_layout: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let (rows, depth) = input_layout.shape().dims2()?;
        let (_, width) = weight_layout.shape().dims2()?;
        let (weights, bias) = numbers(weights, weight_layout)?.split_at(depth * width);
        let outputs = affine(numbers(inputs, input_layout)?, weights, bias);
        Ok((CpuStorage::F32(outputs), (rows, width).into()))
    }

    fn bwd(
        &self,
        inputs: &Tensor,
        weights: &Tensor,
        _: &Tensor,
        by_outputs: &Tensor,
    ) -> Result<(Option<Tensor>, Option<Tensor>)> {
        let (_, depth) = inputs.dims2()?;
        let (_, width) = weights.dims2()?;
        let by_outputs = to_vec(by_outputs)?;
        Ok((
            shaped_like(
                inputs,
                by_inputs(&by_outputs, &to_vec(weights)?[..depth * width], width),
            )?,
            shaped_like(weights, by_weights(&[&to_vec(inputs)?], &by_outputs, width))?,
        ))
    }
}

/// Takes a packed batch's inputs, and the weights of one direction. Gives the states.
pub(super) struct Lstm {
    steps: Steps,
    direction: Direction,
    trace: Mutex<Trace>,
}

/// What the backward pass needs, for each row.
#[derive(Default)]
struct Trace {
    gates: Vec<f32>,
    cells_before: Vec<f32>,
    states_before: Vec<f32>,
}

impl Lstm {
    pub fn new(steps: Steps, direction: Direction) -> Self {
        Self {
            steps,
            direction,
            trace: Mutex::default(),
        }
    }

    /// Each step's rows, in the order read. Read backwards, a shorter sentence joins in later,
    /// and its state is zero until then.
    fn steps(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let positions = self.direction.positions(self.steps.len());
        positions.map(|position| self.steps[position].clone())
    }
}

fn scaled(rows: &Range<usize>, width: usize) -> Range<usize> {
    rows.start * width..rows.end * width
}

impl CustomOp2 for Lstm {
    fn name(&self) -> &'static str {
        "lstm"
    }

    fn cpu_fwd(
        &self,
        inputs: &CpuStorage,
        input_layout: &Layout,
        weights: &CpuStorage,
        weight_layout: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let (rows, depth) = input_layout.shape().dims2()?;
        let (_, width) = weight_layout.shape().dims2()?;
        let units = width / GATES;
        let (from_input, rest) = numbers(weights, weight_layout)?.split_at(depth * width);
        let (from_state, bias) = rest.split_at(units * width);
        let from_state = Packed::new(from_state, width);
        let mut gates = affine(numbers(inputs, input_layout)?, from_input, bias);
        let [mut states, mut cells_before, mut states_before] =
            [(); 3].map(|()| vec![0.0; rows * units]);
        let [mut cell, mut state] = [(); 2].map(|()| vec![0.0; self.steps[0].len() * units]);
        for step in self.steps() {
            let span = scaled(&step, units);
            let gates = &mut gates[scaled(&step, width)];
            let cell = &mut cell[..span.len()];
            let state = &mut state[..span.len()];
            cells_before[span.clone()].copy_from_slice(cell);
            states_before[span.clone()].copy_from_slice(state);
            from_state.add_product(state, gates);
            let sentences = cell
                .chunks_exact_mut(units)
                .zip(state.chunks_exact_mut(units));
            for (gates, (cell, state)) in gates.chunks_exact_mut(width).zip(sentences) {
                cell::step(gates, cell, state);
            }
            states[span].copy_from_slice(state);
        }
        *lock(&self.trace) = Trace {
            gates,
            cells_before,
            states_before,
        };
        Ok((CpuStorage::F32(states), (rows, units).into()))
    }

    fn bwd(
        &self,
        inputs: &Tensor,
        weights: &Tensor,
        _: &Tensor,
        by_states: &Tensor,
    ) -> Result<(Option<Tensor>, Option<Tensor>)> {
        let (_, depth) = inputs.dims2()?;
        let (_, width) = weights.dims2()?;
        let units = width / GATES;
        let values = to_vec(weights)?;
        let by_states = to_vec(by_states)?;
        let (from_input, rest) = values.split_at(depth * width);
        let to_state = Packed::transposed(&rest[..units * width], width);
        let Trace {
            mut gates,
            cells_before,
            states_before,
        } = std::mem::take(&mut *lock(&self.trace));
        let [mut by_cell, mut by_state] = [(); 2].map(|()| vec![0.0; self.steps[0].len() * units]);
        for step in self.steps().rev() {
            let span = scaled(&step, units);
            let gates = &mut gates[scaled(&step, width)];
            let by_state = &mut by_state[..span.len()];
            for (sum, term) in by_state.iter_mut().zip(&by_states[span.clone()]) {
                *sum += term;
            }
            let given = cells_before[span]
                .chunks_exact(units)
                .zip(by_state.chunks_exact(units));
            let changed = gates
                .chunks_exact_mut(width)
                .zip(by_cell.chunks_exact_mut(units));
            for ((before, by_state), (gates, by_cell)) in given.zip(changed) {
                cell::step_back(gates, before, by_state, by_cell);
            }
            by_state.fill(0.0);
            to_state.add_product(gates, by_state);
        }
        Ok((
            shaped_like(inputs, by_inputs(&gates, from_input, width))?,
            shaped_like(
                weights,
                by_weights(&[&to_vec(inputs)?, &states_before], &gates, width),
            )?,
        ))
    }
}
