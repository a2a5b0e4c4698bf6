"""What the paper's generating functions predict, with no simulated cascade and no database."""

from designer.theory.forecast import Outcome
from designer.theory.prediction import Budget, Prediction, predict, smallest_k
from designer.theory.system import StageShares

__all__ = ["Budget", "Outcome", "Prediction", "StageShares", "predict", "smallest_k"]
