//! The same layers from candle's stock operations, for a GPU.

use super::batch::Steps;
use candle_core::{DType, Result, Tensor};
use candle_nn::rnn::{LSTMConfig, LSTMState, RNN};
use candle_nn::{Linear, Module, VarBuilder};
use morphcut_models::neural::Direction;
use morphcut_models::neural::cell::GATES;

pub(super) fn linear(inputs: &Tensor, weights: &Tensor) -> Result<Tensor> {
    let depth = inputs.dim(1)?;
    Linear::new(weights.narrow(0, 0, depth)?.t()?, Some(weights.get(depth)?)).forward(inputs)
}

pub(super) fn lstm(
    inputs: &Tensor,
    weights: &Tensor,
    steps: &Steps,
    direction: Direction,
) -> Result<Tensor> {
    let depth = inputs.dim(1)?;
    let units = weights.dim(1)? / GATES;
    let tensors = [
        ("weight_ih_l0", weights.narrow(0, 0, depth)?.t()?),
        ("weight_hh_l0", weights.narrow(0, depth, units)?.t()?),
        ("bias_ih_l0", weights.get(depth + units)?),
    ];
    let tensors = tensors.map(|(name, tensor)| (name.to_owned(), tensor));
    let tensors = VarBuilder::from_tensors(tensors.into(), DType::F32, inputs.device());
    let config = LSTMConfig {
        b_hh_init: None,
        ..LSTMConfig::default()
    };
    // Its own backward direction only names the weights, so the steps are reversed here.
    let cell = candle_nn::lstm(depth, units, config, tensors)?;
    let mut state = cell.zero_state(1)?;
    let mut states = Vec::new();
    for step in direction
        .positions(steps.len())
        .map(|position| &steps[position])
    {
        let fit = |tensor: &Tensor| match step.len().checked_sub(tensor.dim(0)?) {
            Some(joining) => tensor.pad_with_zeros(0, 0, joining),
            None => tensor.narrow(0, 0, step.len()),
        };
        let before = LSTMState::new(fit(state.h())?, fit(state.c())?);
        state = cell.step(&inputs.narrow(0, step.start, step.len())?, &before)?;
        states.push(state.h().clone());
    }
    if direction == Direction::Backward {
        states.reverse();
    }
    Tensor::cat(&states, 0)
}
