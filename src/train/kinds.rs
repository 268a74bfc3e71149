//! The table of the kinds of tagger: each one's trainer, and the options that apply to it.

use super::job::Job;
use super::linear;
use crate::{Error, ErrorKind, Kind, NeuralOptions, Result, Stop, TrainOptions, Training};
use morphcut_features::TrainingRows;
use morphcut_models::Model;

pub(crate) type Train = fn(&Job<'_>, TrainingRows<'_>) -> Result<Model>;

/// A kind of tagger as training knows it.
pub(crate) struct Learner {
    pub kind: Kind,
    /// The options that it takes, of those that some kind has no use for.
    options: &'static [&'static str],
    /// Its trainer, if this build has it.
    train: Option<Train>,
}

/// The flags, the checks of the options and `compare` all follow this table.
pub(crate) const KINDS: &[Learner] = &[
    Learner {
        kind: Kind::ContextFree,
        options: &[],
        train: Some(linear::context_free),
    },
    Learner {
        kind: Kind::Perceptron,
        options: &["template", "seed"],
        train: Some(linear::perceptron),
    },
    Learner {
        kind: Kind::Crf,
        options: &["template", "variance", "l1", "tolerance", "init", "resume"],
        train: Some(linear::crf),
    },
    Learner {
        kind: Kind::Bilstm,
        options: &["resume", "seed", "neural"],
        #[cfg(feature = "neural")]
        train: Some(super::neural::bilstm),
        #[cfg(not(feature = "neural"))]
        train: None,
    },
    Learner {
        kind: Kind::Transformer,
        options: &["resume", "seed", "neural", "encoder"],
        #[cfg(feature = "neural")]
        train: Some(super::neural::transformer),
        #[cfg(not(feature = "neural"))]
        train: None,
    },
];

impl Learner {
    pub fn can_train(&self) -> bool {
        self.train.is_some()
    }
}

impl TrainOptions {
    /// Whether the kind has a use for an option that not every kind has.
    pub(crate) fn takes(&self, option: &str) -> bool {
        (KINDS.iter()).any(|row| row.kind == self.kind && row.options.contains(&option))
    }

    /// Resets the options that the kind has no use for, and names the first that had been given.
    fn drop_unused(&mut self) -> Option<&'static str> {
        fn reset<T: Default + PartialEq>(option: &mut T) -> bool {
            std::mem::take(option) != T::default()
        }
        let given = self.clone();
        let unused = |option, drop: &mut dyn FnMut() -> bool| {
            (!given.takes(option) && drop()).then_some(option)
        };
        self.checkpoint.take_if(|_| !given.takes("resume"));
        let names = [
            unused("template", &mut || self.template.take().is_some()),
            unused("variance", &mut || reset(&mut self.variance)),
            unused("l1", &mut || reset(&mut self.l1)),
            unused("tolerance", &mut || reset(&mut self.tolerance)),
            unused("init", &mut || self.init.take().is_some()),
            unused("resume", &mut || reset(&mut self.resume)),
            unused("encoder", &mut || {
                reset(&mut self.neural.encoder) | reset(&mut self.neural.encoder_layers)
            }),
            unused("neural", &mut || reset::<NeuralOptions>(&mut self.neural)),
        ];
        names.into_iter().flatten().next()
    }

    /// Those of the options that apply to `kind`.
    pub(crate) fn for_kind(&self, kind: Kind) -> Self {
        let mut options = Self {
            kind,
            ..self.clone()
        };
        options.drop_unused();
        options
    }

    /// Refuses options that are out of range, or that the kind has no use for. Gives its trainer.
    pub(crate) fn check(&self) -> Result<Train> {
        self.check_prior()?;
        let learner = KINDS.iter().find(|row| row.kind == self.kind);
        let train = learner
            .and_then(|row| row.train)
            .ok_or_else(|| without_neural(self.kind))?;
        if let Some(name) = self.clone().drop_unused() {
            let option = match name {
                "neural" => "an option of the BiLSTM".to_owned(),
                _ => format!("the option `{name}`"),
            };
            let cause = format!("{option} does not apply to the kind {}", self.kind);
            return Err(Error::options(
                cause,
                "leave it out, or choose another kind",
            ));
        }
        if self.takes("encoder") && self.neural.encoder.is_none() {
            let cause = format!("the kind {} needs the option `encoder`", self.kind);
            let remedy = "give a folder, or a name on the Hugging Face hub such as FacebookAI/xlm-roberta-base";
            return Err(Error::options(cause, remedy));
        }
        self.neural.check().map(|()| train)
    }

    /// Removes the checkpoint of a run that has ended by itself.
    pub(crate) fn discard_checkpoint(&self, training: Option<&Training>) {
        if let Some(path) = &self.checkpoint
            && self.takes("resume")
            && training.is_some_and(|training| training.stop != Stop::Interrupted)
        {
            // The model is safe, and a checkpoint left behind does no harm.
            let _ = std::fs::remove_file(path);
        }
    }
}

fn without_neural(kind: Kind) -> Error {
    let cause = format!("this morphcut was built without the means to train the kind {kind}");
    let remedy = "run `cargo install` again with `--features neural`; any build can apply a BiLSTM";
    Error::new(ErrorKind::Io, cause, remedy)
}
