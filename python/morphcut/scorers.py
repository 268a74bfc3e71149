"""The scorers of `sklearn_crfsuite.scorers`, for a search's `scoring`. They need scikit-learn."""

from sklearn.metrics import make_scorer

from . import metrics

flat_accuracy = make_scorer(metrics.flat_accuracy_score)
sequence_accuracy = make_scorer(metrics.sequence_accuracy_score)
