"""What a search is given, once all its input has been read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass

from designer.optimizer.constraints import Constraints
from designer.optimizer.training import TrainingSet
from designer.topology import Ints, Plan
from designer.topology.arrays import changed


@dataclass(frozen=True)
class SearchProblem:
    """The input of `optimize` and of `frontier`.

    Attributes:
        constraints: What a plan must keep to.
        training: The model and the attacks.
        objective: `mean` or `regret`.
        seconds: The time limit, which may be infinite.
        steps: The most steps of one search, or None.
        seed: Chooses the attacks and the moves.
        parameters: The arguments that a plan records, so that it can be found again.
    """

    constraints: Constraints
    training: TrainingSet
    objective: str
    seconds: float
    steps: int | None
    seed: int
    parameters: Mapping[str, object]

    def found_plan(self, links: Ints, name: str, strategy: str, **more: object) -> Plan:
        """Return the kept plan with the new `links`, and with a record of how it was found."""
        plan = self.constraints.candidates.plan_with(links, name)
        return changed(plan, strategy=strategy, parameters={**self.parameters, **more}, seed=int(self.seed))
