"""The command `optimize`."""

import designer
from designer.cli import output
from designer.cli.groups import Naming
from designer.cli.options import Cyber, Json, Physical
from designer.cli.searching import Searching
from designer.cli.workspace import Workspace, storing
from designer.report import cautions, terminal


def optimize(
    cyber: Cyber, physical: Physical, naming: Naming, search: Searching, as_json: Json = False
) -> None:
    """Search for the most robust plan, and store it.

    Ctrl-C ends the search early and stores the best plan so far.

    Example: designer optimize backbone grid --name best --total-km 60000 --attack all

    Example: designer optimize backbone grid --name next --keep built --add 10
    """
    with storing(), Workspace(search.hints.encoding) as workspace:
        arguments = search.arguments(workspace, cyber, physical)
        workspace.store.check_free(naming.name, "plan", naming.replace)
        found = designer.optimize(**arguments, name=naming.name)
        document = workspace.save_plan(found.plan, naming.replace) | output.plan_facts(found.plan)
    output.result(document | found.to_dict(), as_json, terminal.optimization(found))
    output.warn(*cautions.of_search(found) if as_json else ())
    output.warn_of_no_centre(found.basis, as_json)
