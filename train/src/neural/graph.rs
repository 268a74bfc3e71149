//! A batch's way through the network, and its gradient.
//!
//! Embeddings and direct features are summed outside the graph, since candle would give a table a
//! dense gradient. The derivative for the sums goes back to their rows in [`super::adamw`].

use super::batch::{Batch, Features};
use super::layers::{Linear, Lstm, to_vec};
use super::likelihood::Likelihood;
use super::portable;
use candle_core::{Device, Result, Tensor, Var};
use morphcut_models::neural::inputs::Vocabulary;
use morphcut_models::neural::{Direct, Direction, Parameters, Part};
use morphcut_runtime::random::Random;

/// A batch's loss and its derivatives.
pub(super) struct Gradient {
    pub loss: f64,
    /// The derivative for all weights before the embeddings.
    pub layers: Vec<f32>,
    /// The derivative for each row's input.
    pub inputs: Vec<f32>,
    /// The derivative for each row's scores.
    pub scores: Vec<f32>,
}

/// What is the same for every batch.
pub(super) struct Graph<'a> {
    pub vocabulary: &'a Vocabulary,
    pub stem_label: usize,
    pub dropout: f32,
    pub device: Device,
    /// Whether to use the fused layers, which only a CPU has.
    pub is_fused: bool,
}

impl Graph<'_> {
    /// `encoded` is what an encoder adds to each row's input, and is empty if there is none.
    pub fn gradient(
        &self,
        parameters: &Parameters,
        batch: &Batch<'_>,
        encoded: Vec<f32>,
        mut random: Random,
    ) -> Result<Gradient> {
        let sizes = parameters.sizes;
        let sums = |mut sums: Vec<f32>, width: usize, add: &dyn Fn(&Features<'_>, &mut [f32])| {
            sums.resize(batch.tokens.len() * width, 0.0);
            batch
                .tokens
                .iter()
                .zip(sums.chunks_exact_mut(width))
                .for_each(|(token, sum)| add(token, sum));
            Var::from_vec(sums, (batch.tokens.len(), width), &self.device)
        };
        let embeddings = parameters.part(Part::Embeddings);
        let weights = parameters.part(Part::Direct);
        let inputs = sums(encoded, sizes.embedding, &|token, sum| {
            self.vocabulary.embed(token.embeddings, embeddings, sum)
        })?;
        let direct = sums(Vec::new(), sizes.labels, &|token, sum| {
            Direct::add_scores(token.direct, weights, sum)
        })?;
        let variable =
            |part| Var::from_slice(parameters.part(part), &sizes.shape(part), &self.device);
        let lstms = [
            variable(Part::Lstm(Direction::Forward))?,
            variable(Part::Lstm(Direction::Backward))?,
        ];
        let output = variable(Part::Output)?;
        let transitions = variable(Part::Transitions)?;

        // Each direction is scored by itself. candle sends a tensor of 65,536 numbers to a pool of
        // its own, which spins against ours, and both states side by side would often be that.
        let thinned = self.drop_out(&inputs, &mut random)?;
        let bias = (output.narrow(0, 2 * sizes.hidden, 1)? * 0.5)?;
        let [forward, backward] = Direction::BOTH.map(|direction| {
            let weights = &lstms[direction as usize];
            let states = if self.is_fused {
                thinned.apply_op2(weights, Lstm::new(batch.steps.clone(), direction))?
            } else {
                portable::lstm(&thinned, weights, &batch.steps, direction)?
            };
            let states = self.drop_out(&states, &mut random)?;
            let rows = output.narrow(0, direction as usize * sizes.hidden, sizes.hidden)?;
            let rows = Tensor::cat(&[&rows, &bias], 0)?;
            if self.is_fused {
                states.apply_op2(&rows, Linear)
            } else {
                portable::linear(&states, &rows)
            }
        });
        let scores = (forward? + backward?)?.add(&direct)?;
        let likelihood = Likelihood::new(batch, self.stem_label);
        let loss = scores
            .to_device(&Device::Cpu)?
            .apply_op2(&transitions.to_device(&Device::Cpu)?, likelihood)?;

        let derivatives = loss.backward()?;
        let by = |variable: &Var| match derivatives.get(variable) {
            Some(derivative) => to_vec(derivative),
            None => candle_core::bail!("a layer has no gradient"),
        };
        Ok(Gradient {
            loss: f64::from(loss.to_scalar::<f32>()?),
            layers: [
                by(&lstms[0])?,
                by(&lstms[1])?,
                by(&output)?,
                by(&transitions)?,
            ]
            .concat(),
            inputs: by(&inputs)?,
            scores: by(&direct)?,
        })
    }

    /// The mask is drawn here, since candle's generator takes no seed on a CPU.
    fn drop_out(&self, tensor: &Tensor, random: &mut Random) -> Result<Tensor> {
        let bound = (self.dropout * 65536.0) as u16;
        let factor = 1.0 / (1.0 - self.dropout);
        let mut mask = vec![0.0; tensor.elem_count().next_multiple_of(4)];
        for four in mask.as_chunks_mut::<4>().0 {
            let bits = random.bits();
            *four =
                [0, 16, 32, 48].map(|shift| factor * f32::from((bits >> shift) as u16 >= bound));
        }
        mask.truncate(tensor.elem_count());
        tensor * Tensor::from_vec(mask, tensor.shape(), &self.device)?
    }
}
