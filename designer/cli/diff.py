"""The command `diff`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import designer
from designer.cli import files, output
from designer.cli.groups import Rules, Targets, Threats
from designer.cli.options import (
    Candidates,
    Encoding,
    Force,
    Jobs,
    Json,
    Seed,
    Tolerance,
    TrialCount,
    file_option,
)
from designer.cli.workspace import Workspace
from designer.errors import InputError, quoted
from designer.report import terminal


def diff(
    old: Annotated[str, Argument(metavar="OLD", help="The stored plan that is built.")],
    new: Annotated[str, Argument(metavar="NEW", help="The stored plan to reach.")],
    *,
    candidates: Candidates = None,
    threats: Threats,
    rules: Rules,
    tolerance: Tolerance = None,
    trials: TrialCount = 200,
    seed: Seed = 0,
    jobs: Jobs = None,
    encoding: Encoding = None,
    path: Annotated[
        Path | None, file_option("Write a .csv, .tsv, .xlsx or .geojson file.", "--output", "-o")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """List the links to build, in the order that buys the most soonest.

    If NEW was optimised, its attacks, its model and its candidates' costs are the defaults.

    Example: designer diff today next --output build.xlsx
    """
    from designer.attacks import threats_to
    from designer.export.geojson import check_mappable
    from designer.optimizer.build_order import recorded_candidates
    from designer.report.build_files import check_build_path, write_build_list

    outputs = files.Files(files.File(path, write_build_list, check_build_path), force=force)
    with Workspace() as workspace:
        plans = workspace.store.plan(old), workspace.store.plan(new)
    if path and path.suffix.lower() == ".geojson":
        check_mappable(plans[1])
    model = rules.arguments(plans[1].parameters)
    if tolerance is None and model["model"] == plans[1].parameters.get("model"):
        tolerance = plans[1].parameters.get("tolerance")
    recorded = plans[1].parameters.get("attacks") if threats == Threats(targets=Targets()) else None
    try:
        attacks = threats_to(plans, recorded) if recorded else threats.attacks(encoding, model["model"])
    except InputError as error:
        if recorded:
            error.add_note(f"{quoted(new)} was optimised for that attack. --attack chooses another.")
        raise
    found = designer.diff(
        *plans,
        candidates=candidates or recorded_candidates(plans[1]),
        attacks=attacks,
        **model,
        tolerance=tolerance,
        trials=trials,
        seed=seed,
        jobs=jobs,
        encoding=encoding,
    )
    output.result(found.to_dict(), as_json, terminal.build_list(found, with_all=path is None))
    output.warn_of_no_centre(found.basis, as_json)
    if outputs.write(found):
        output.remark(files.wrote(path))
