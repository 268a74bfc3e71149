//! How far an online learner moves after a wrong best path.

use serde::Deserialize;

/// A rule, with CRFsuite's parameters.
#[derive(Clone, Copy, Debug, Deserialize)]
pub enum Rule {
    /// Always one step.
    #[serde(rename = "ap")]
    Perceptron,
    /// The least step after which the right path wins by a margin (Crammer and others, 2006).
    #[serde(rename = "pa")]
    PassiveAggressive {
        /// 0 takes the whole step, 1 takes at most `c`, and 2 damps it by 1/2`c`.
        #[serde(rename = "type")]
        slack: u8,
        /// How far one sentence may move the weights.
        c: f64,
        /// Whether the margin is the root of the number of wrong labels, instead of 1.
        error_sensitive: bool,
        /// Whether the model is the mean of the weights over all steps.
        averaging: bool,
    },
    /// Each weight has a variance, which shrinks as it is updated, and the steps with it
    /// (Crammer, Kulesza and Dredze, 2009).
    #[serde(rename = "arow")]
    Arow {
        /// Each weight's variance at the start.
        variance: f64,
        /// The higher, the less one sentence changes.
        gamma: f64,
    },
}

/// A wrong best path.
pub(super) struct Mistake {
    /// By how much it beat the right one.
    pub lead: f64,
    pub wrong_labels: usize,
    pub labels: usize,
    /// How many times its sentence counts.
    pub weight: f32,
}

impl Rule {
    pub(super) fn averages(self) -> bool {
        match self {
            Self::Perceptron => true,
            Self::PassiveAggressive { averaging, .. } => averaging,
            Self::Arow { .. } => false,
        }
    }

    /// The variances that it keeps of so many weights, if any.
    pub(super) fn variances(self, weights: usize) -> Vec<f32> {
        match self {
            Self::Arow { variance, .. } => vec![variance as f32; weights],
            _ => Vec::new(),
        }
    }

    /// Turns `terms`, the right path's features less the wrong one's, into the change of each weight.
    /// Returns the mistake's loss.
    pub(super) fn step(
        self,
        mistake: &Mistake,
        terms: &mut Vec<(usize, f32)>,
        variances: &mut [f32],
    ) -> f64 {
        let (weight, wrong) = (f64::from(mistake.weight), mistake.wrong_labels as f64);
        let scale = |terms: &mut [(usize, f32)], factor: f64| {
            terms.iter_mut().for_each(|term| term.1 *= factor as f32);
        };
        match self {
            Self::Perceptron => {
                scale(terms, weight);
                wrong / mistake.labels as f64
            }
            Self::PassiveAggressive {
                slack,
                c,
                error_sensitive,
                ..
            } => {
                merge(terms);
                let cost = mistake.lead + if error_sensitive { wrong.sqrt() } else { 1.0 };
                let norm: f64 = terms.iter().map(|term| f64::from(term.1).powi(2)).sum();
                let step = match slack {
                    0 => cost / norm,
                    1 => c.min(cost / norm),
                    _ => cost / (norm + 0.5 / c),
                };
                scale(terms, step * weight);
                cost * weight
            }
            Self::Arow { gamma, .. } => {
                scale(terms, weight);
                merge(terms);
                let cost = mistake.lead + wrong;
                let spread = terms
                    .iter()
                    .map(|&(place, amount)| amount * amount * variances[place]);
                let step = (cost / (gamma + spread.map(f64::from).sum::<f64>())) as f32;
                for (place, amount) in terms {
                    let variance = variances[*place];
                    variances[*place] = 1.0 / (1.0 / variance + *amount * *amount / gamma as f32);
                    *amount *= step * variance;
                }
                cost * weight
            }
        }
    }
}

/// Leaves one term for each place whose amounts do not cancel.
fn merge(terms: &mut Vec<(usize, f32)>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, kept| {
        let is_same = later.0 == kept.0;
        kept.1 += if is_same { later.1 } else { 0.0 };
        is_same
    });
    terms.retain(|term| term.1 != 0.0);
}

#[cfg(test)]
mod tests {
    use super::*;

    const MISTAKE: Mistake = Mistake {
        lead: 3.0,
        wrong_labels: 4,
        labels: 5,
        weight: 1.0,
    };

    /// The change of the weights 2 and 7, whose features differ by 2 and by −1.
    fn change(rule: Rule, variances: &mut [f32]) -> Vec<(usize, f32)> {
        let mut terms = vec![(7, -1.0), (2, 1.0), (5, 1.0), (2, 1.0), (5, -1.0)];
        rule.step(&MISTAKE, &mut terms, variances);
        terms
    }

    #[test]
    fn a_passive_aggressive_step_just_gains_its_margin_unless_the_slack_holds_it_back() {
        let rule = |slack| Rule::PassiveAggressive {
            slack,
            c: 0.1,
            error_sensitive: true,
            averaging: true,
        };
        // The right path gains 2 × 2 + 1, which is the lead of 3 and a margin of √4.
        assert_eq!(change(rule(0), &mut []), [(2, 2.0), (7, -1.0)]);
        assert_eq!(change(rule(1), &mut []), [(2, 0.2), (7, -0.1)]);
        assert_eq!(change(rule(2), &mut []), [(2, 1.0), (7, -0.5)]);
    }

    #[test]
    fn arow_grows_sure_of_the_weights_that_it_moves() {
        let rule = Rule::Arow {
            variance: 1.0,
            gamma: 2.0,
        };
        let mut variances = rule.variances(8);
        assert_eq!(change(rule, &mut variances), [(2, 2.0), (7, -1.0)]);
        assert_eq!(
            [2, 5, 7].map(|place| variances[place]),
            [1.0 / 3.0, 1.0, 1.0 / 1.5]
        );
    }
}
