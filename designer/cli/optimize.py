"""The command `optimize`."""

from designer.cli import output
from designer.cli.groups import ModelFlags, PlanNaming
from designer.cli.options import Cyber, Json, Physical
from designer.cli.searching import Searching
from designer.jobs.workspace import Workspace, storing
from designer.report import cautions, terminal


def optimize(
    cyber: Cyber,
    physical: Physical,
    naming: PlanNaming,
    search: Searching,
    model: ModelFlags,
    as_json: Json = False,
) -> None:
    """Search for the most robust plan, and store it.

    Ctrl-C ends the search early and stores the best plan so far.

    Example: designer optimize backbone grid --name best --total-km 60000 --attack all

    Example: designer optimize backbone grid --name next --keep built --add 10
    """
    from designer.jobs.optimize import OptimizeJob

    with storing(), Workspace(search.hints.encoding) as workspace:
        found = OptimizeJob(search.request(workspace, cyber, physical, model), **vars(naming)).run(workspace)
        document = workspace.store.describe(naming.name) | output.plan_facts(found.plan)
    output.result(document | found.to_dict(), as_json, terminal.optimization(found))
    output.warn(*cautions.of_search(found) if as_json else ())
    output.warn_beside_json(found.model, found.basis, as_json)
