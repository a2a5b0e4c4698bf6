"""The cascade: one statement of the stages, and two engines that answer its questions."""

from designer.cascade.run import ENGINES, open_engine, run_cascade
from designer.cascade.stages import Engine, propagate

__all__ = ["ENGINES", "Engine", "open_engine", "propagate", "run_cascade"]
