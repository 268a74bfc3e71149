//! One layer of an encoder on a processor, forwards and backwards.

use crate::attention::Attention;
use crate::config::Config;
use crate::elementwise::{
    Standardised, activate, activate_back, normalise_back, rescale, standardise,
};
use crate::matrix::{Matrix, Row, View, ViewMut, stored_rows};
use crate::product::Threads;
use std::ops::Range;

/// A layer's matrices: queries, keys and values; their mixing; a norm; the feed-forward network's
/// way up and down; and a norm. A linear map's last row is its bias.
pub type Shapes = [[usize; 2]; 6];

pub fn shapes(config: &Config) -> Shapes {
    let (width, inner) = (config.hidden_size, config.intermediate_size);
    [
        [width + 1, 3 * width],
        [width + 1, width],
        [2, width],
        [width + 1, inner],
        [inner + 1, width],
        [2, width],
    ]
}

/// How many rows hold one layer's weights.
pub fn size(config: &Config) -> usize {
    shapes(config).into_iter().map(stored_rows).sum()
}

pub fn matrices<'a>(config: &Config, mut rows: &'a [Row]) -> [View<'a>; 6] {
    shapes(config).map(|shape| {
        let own = rows.split_off(..stored_rows(shape));
        Matrix::new(shape, own.expect("the rows hold a layer"))
    })
}

pub fn matrices_mut<'a>(config: &Config, mut rows: &'a mut [Row]) -> [ViewMut<'a>; 6] {
    shapes(config).map(|shape| {
        let own = rows.split_off_mut(..stored_rows(shape));
        Matrix::new(shape, own.expect("the rows hold a layer"))
    })
}

/// What the backward pass needs of the forward one.
pub struct Trace {
    inputs: Matrix,
    attention_inputs: Matrix,
    attended: Matrix,
    first_norm: Standardised,
    raised: Matrix,
    activated: Matrix,
    second_norm: Standardised,
}

/// A batch of windows on its way through the layers.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub config: &'a Config,
    /// The rows of each window.
    pub windows: &'a [Range<usize>],
    pub threads: Threads,
}

impl<'a> Pass<'a> {
    fn attention(self, inputs: &'a Matrix) -> Attention<'a> {
        Attention {
            inputs: inputs.view(),
            windows: self.windows,
            heads: self.config.num_attention_heads,
            threads: self.threads,
        }
    }

    pub fn forward(self, layer: &[Row], inputs: Matrix) -> (Matrix, Trace) {
        let threads = self.threads;
        let epsilon = self.config.layer_norm_eps;
        let [asking, mixing, first, up, down, second] = matrices(self.config, layer);
        let attention_inputs = threads.affine(inputs.view(), asking);
        let attended = self.attention(&attention_inputs).forward();
        let mut mixed = threads.affine(attended.view(), mixing);
        mixed.add(inputs.view());
        let first_norm = standardise(mixed, epsilon);
        let middle = rescale(&first_norm, first.data);
        let raised = threads.affine(middle.view(), up);
        let mut activated = Matrix::zeros(raised.rows, raised.columns);
        threads.for_each_panel(activated.view_mut(), |index, out| {
            activate(raised.panel(index), out)
        });
        let mut lowered = threads.affine(activated.view(), down);
        lowered.add(middle.view());
        let second_norm = standardise(lowered, epsilon);
        let outputs = rescale(&second_norm, second.data);
        let trace = Trace {
            inputs,
            attention_inputs,
            attended,
            first_norm,
            raised,
            activated,
            second_norm,
        };
        (outputs, trace)
    }

    /// Adds the derivative for the layer's weights to `gradient`. Turns `derivative`, which is for
    /// its outputs, into that for its inputs, unless it `is_lowest` of those that are trained.
    pub fn backward(
        self,
        layer: &[Row],
        trace: Trace,
        derivative: &mut Matrix,
        gradient: &mut [Row],
        is_lowest: bool,
    ) {
        let threads = self.threads;
        let [asking, mixing, first, up, down, second] = matrices(self.config, layer);
        let [by_asking, by_mixing, by_first, by_up, by_down, by_second] =
            matrices_mut(self.config, gradient);
        let by_inputs_of = |weights: View<'_>, by_outputs: &Matrix| {
            let mut by_inputs = Matrix::zeros(by_outputs.rows, weights.rows - 1);
            threads.add_transposed_product(by_outputs.view(), weights, by_inputs.view_mut());
            by_inputs
        };

        normalise_back(&trace.second_norm, second.data, derivative, by_second.data);
        threads.add_by_weights(trace.activated.view(), derivative.view(), by_down);
        let mut by_raised = by_inputs_of(down, derivative);
        threads.for_each_panel(by_raised.view_mut(), |index, terms| {
            activate_back(trace.raised.panel(index), terms);
        });
        let middle = rescale(&trace.first_norm, first.data);
        threads.add_by_weights(middle.view(), by_raised.view(), by_up);
        // What went round the feed-forward network is in `derivative` already.
        threads.add_transposed_product(by_raised.view(), up, derivative.view_mut());

        normalise_back(&trace.first_norm, first.data, derivative, by_first.data);
        threads.add_by_weights(trace.attended.view(), derivative.view(), by_mixing);
        let by_attended = by_inputs_of(mixing, derivative);
        let by_asked = self
            .attention(&trace.attention_inputs)
            .backward(by_attended.view());
        threads.add_by_weights(trace.inputs.view(), by_asked.view(), by_asking);
        if !is_lowest {
            threads.add_transposed_product(by_asked.view(), asking, derivative.view_mut());
        }
    }
}
