"""The command `diff`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from designer.cli import files, output
from designer.cli.groups import AttackFlags, SlowModelFlags
from designer.cli.options import Candidates, Encoding, Force, Jobs, Json, Seed, TrialCount, file_option
from designer.jobs.workspace import Workspace
from designer.report import terminal


def diff(
    old: Annotated[str, Argument(metavar="OLD", help="The stored plan that is built.")],
    new: Annotated[str, Argument(metavar="NEW", help="The stored plan to reach.")],
    *,
    candidates: Candidates = None,
    attacks: AttackFlags,
    model: SlowModelFlags,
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
    from designer.export.geojson import check_mappable
    from designer.jobs.diff import DiffJob
    from designer.report.workbooks import check_build_path, write_build_list

    outputs = files.OutputFiles(files.File(path, write_build_list, check_build_path), force=force)
    with Workspace() as workspace:
        target = workspace.plan(new)
        if path and path.suffix.lower() == ".geojson":
            check_mappable(target)
        job = DiffJob(
            old, target, attacks.threats(encoding), model.choice(), candidates, trials, seed, jobs=jobs
        )
        found = job.run(workspace)
    output.result(found.to_dict(), as_json, terminal.build_list(found, with_all=path is None))
    output.warn_beside_json(found.model, found.basis, as_json)
    if outputs.write(found):
        output.remark(files.wrote(path))
