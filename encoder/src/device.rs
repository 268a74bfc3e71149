//! The same layers from candle's stock operations and automatic differentiation, for a GPU.

use crate::config::Config;
use crate::layer::{self, Pass};
use crate::matrix::{Matrix, PANEL, Row, View, add};
use candle_core::{D, Device, Result, Tensor, Var, bail};

/// A score that no piece's attention reaches.
const MASKED: f32 = -1e30;

/// Layers whose weights are on a device.
pub struct Uploaded {
    device: Device,
    /// Each layer's six matrices in turn, as they are stored: by panel, row and column.
    panels: Vec<Tensor>,
}

impl Uploaded {
    /// Only layers that `learn` record their operations for a backward pass.
    pub fn new(config: &Config, layers: &[Row], device: &Device, learn: bool) -> Result<Self> {
        let matrices =
            (layers.chunks(layer::size(config))).flat_map(|rows| layer::matrices(config, rows));
        let upload = |matrix: View<'_>| {
            let shape = (matrix.data.len() / matrix.rows, matrix.rows, PANEL);
            let values = matrix.data.as_flattened();
            if learn {
                Var::from_slice(values, shape, device).map(Var::into_inner)
            } else {
                Tensor::from_slice(values, shape, device)
            }
        };
        Ok(Self {
            device: device.clone(),
            panels: matrices.map(upload).collect::<Result<_>>()?,
        })
    }

    /// The top layer's states, by piece and column.
    pub fn forward(&self, pass: Pass<'_>, inputs: &Matrix) -> Result<Tensor> {
        let config = pass.config;
        let padding = Padding::new(pass, &self.device)?;
        let mut states = self.tensor(inputs)?;
        for panels in self.panels.chunks(6) {
            let matrix = |index: usize| {
                let [rows, columns] = layer::shapes(config)[index];
                let whole = panels[index].transpose(0, 1)?.reshape((rows, ()))?;
                whole.narrow(1, 0, columns)?.contiguous()
            };
            let attended =
                padding.attend(&affine(&states, &matrix(0)?)?, config.num_attention_heads)?;
            let mixed = (affine(&attended, &matrix(1)?)? + states)?;
            let middle = normalise(&mixed, &matrix(2)?, config)?;
            let activated = affine(&middle, &matrix(3)?)?.gelu_erf()?;
            states = normalise(
                &(affine(&activated, &matrix(4)?)? + middle)?,
                &matrix(5)?,
                config,
            )?;
        }
        Ok(states)
    }

    /// Adds the derivative for the weights to `gradient`, given that for the `states` that they gave.
    pub fn backward(
        &self,
        states: &Tensor,
        by_states: &Matrix,
        gradient: &mut [Row],
    ) -> Result<()> {
        let derivatives = (states * self.tensor(by_states)?)?.sum_all()?.backward()?;
        let mut rest = gradient.as_flattened_mut();
        for weights in &self.panels {
            let own = rest.split_off_mut(..weights.elem_count());
            let Some((sums, terms)) = own.zip(derivatives.get(weights)) else {
                bail!("a layer has no gradient");
            };
            add(sums, &terms.flatten_all()?.to_vec1()?);
        }
        Ok(())
    }

    fn tensor(&self, matrix: &Matrix) -> Result<Tensor> {
        Tensor::from_vec(
            matrix.to_rows(),
            (matrix.rows, matrix.columns),
            &self.device,
        )
    }
}

pub fn download(states: &Tensor) -> Result<Matrix> {
    Ok(Matrix::from_rows(
        &states.flatten_all()?.to_vec1()?,
        states.dim(1)?,
    ))
}

fn affine(inputs: &Tensor, weights: &Tensor) -> Result<Tensor> {
    let depth = inputs.dim(1)?;
    let bias = weights.narrow(0, depth, 1)?;
    inputs
        .matmul(&weights.narrow(0, 0, depth)?)?
        .broadcast_add(&bias)
}

/// candle's fused layer norm has no backward pass.
fn normalise(inputs: &Tensor, norm: &Tensor, config: &Config) -> Result<Tensor> {
    let centred = inputs.broadcast_sub(&inputs.mean_keepdim(1)?)?;
    let variance = (centred.sqr()?.mean_keepdim(1)? + f64::from(config.layer_norm_eps))?;
    let scaled = centred
        .broadcast_div(&variance.sqrt()?)?
        .broadcast_mul(&norm.narrow(0, 0, 1)?)?;
    scaled.broadcast_add(&norm.narrow(0, 1, 1)?)
}

/// The way from packed windows to windows of one length, and back.
struct Padding {
    /// For each padded row, the packed row that it is read from.
    sources: Tensor,
    /// For each packed row, its padded one.
    places: Tensor,
    /// By window, head, query and key: what keeps attention off the padding.
    mask: Tensor,
}

impl Padding {
    fn new(pass: Pass<'_>, device: &Device) -> Result<Self> {
        let length = pass
            .windows
            .iter()
            .map(ExactSizeIterator::len)
            .max()
            .unwrap_or(0);
        let (mut sources, mut places, mut mask) = (Vec::new(), Vec::new(), Vec::new());
        for window in pass.windows {
            for row in window.start..window.start + length {
                places.extend((row < window.end).then_some(sources.len() as u32));
                sources.push(row.min(window.end - 1) as u32);
                mask.push(if row < window.end { 0.0 } else { MASKED });
            }
        }
        Ok(Self {
            sources: Tensor::new(sources, device)?,
            places: Tensor::new(places, device)?,
            mask: Tensor::from_vec(mask, (pass.windows.len(), 1, 1, length), device)?,
        })
    }

    fn attend(&self, inputs: &Tensor, heads: usize) -> Result<Tensor> {
        let (windows, _, _, length) = self.mask.dims4()?;
        let width = inputs.dim(1)? / 3;
        let padded = inputs.index_select(&self.sources, 0)?;
        let third = |index: usize| {
            let part = padded.narrow(1, index * width, width)?;
            part.reshape((windows, length, heads, ()))?
                .transpose(1, 2)?
                .contiguous()
        };
        let scores = (third(0)?.matmul(&third(1)?.t()?)? / ((width / heads) as f64).sqrt())?;
        let shares = candle_nn::ops::softmax(&scores.broadcast_add(&self.mask)?, D::Minus1)?;
        let attended = shares.matmul(&third(2)?)?.transpose(1, 2)?;
        attended.reshape(((), width))?.index_select(&self.places, 0)
    }
}
