//! Several layers in turn, on a processor or a GPU.

use crate::config::Config;
use crate::device::{Uploaded, download};
use crate::layer::{self, Pass};
use crate::matrix::{Matrix, Row};
use candle_core::Device;
use morphcut_runtime::Result;
use morphcut_train::neural::tensor_error;

/// Layers whose weights do not change.
pub enum Stack {
    OnProcessor(Vec<Row>),
    OnDevice(Uploaded),
}

impl Stack {
    pub fn new(config: &Config, layers: Vec<Row>, gpu: Option<&Device>) -> Result<Self> {
        let Some(gpu) = gpu else {
            return Ok(Self::OnProcessor(layers));
        };
        let uploaded = Uploaded::new(config, &layers, gpu, false);
        uploaded.map(Self::OnDevice).map_err(tensor_error)
    }

    pub fn apply(&self, pass: Pass<'_>, inputs: Matrix) -> Result<Matrix> {
        match self {
            Self::OnProcessor(layers) => Ok(layers
                .chunks(layer::size(pass.config))
                .fold(inputs, |states, layer| pass.forward(layer, states).0)),
            Self::OnDevice(layers) => (layers.forward(pass, &inputs))
                .and_then(|states| download(&states))
                .map_err(tensor_error),
        }
    }
}

/// Applies layers that are being trained, and adds the derivative for their weights to `gradient`.
/// `above` takes the top layer's states, and gives the derivative for them.
pub fn learn(
    pass: Pass<'_>,
    layers: &[Row],
    gpu: Option<&Device>,
    inputs: Matrix,
    gradient: &mut [Row],
    above: impl FnOnce(Matrix) -> Result<Matrix>,
) -> Result<()> {
    if let Some(gpu) = gpu.filter(|_| !layers.is_empty()) {
        let uploaded = Uploaded::new(pass.config, layers, gpu, true).map_err(tensor_error)?;
        let states = uploaded.forward(pass, &inputs).map_err(tensor_error)?;
        let by_states = above(download(&states).map_err(tensor_error)?)?;
        return uploaded
            .backward(&states, &by_states, gradient)
            .map_err(tensor_error);
    }
    let size = layer::size(pass.config);
    let mut traces = Vec::new();
    let states = layers.chunks(size).fold(inputs, |inputs, layer| {
        let (outputs, trace) = pass.forward(layer, inputs);
        traces.push(trace);
        outputs
    });
    let mut derivative = above(states)?;
    let each = layers
        .chunks(size)
        .zip(traces)
        .zip(gradient.chunks_mut(size));
    for (index, ((layer, trace), gradient)) in each.enumerate().rev() {
        pass.backward(layer, trace, &mut derivative, gradient, index == 0);
    }
    Ok(())
}
