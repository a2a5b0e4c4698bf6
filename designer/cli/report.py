"""The command `report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from designer.cli import files, output
from designer.cli.options import Built, Force, Json, Plot, file_option
from designer.errors import listed
from designer.jobs.workspace import Workspace
from designer.report import terminal


def report(
    name: Annotated[str, Argument(metavar="NAME", help="A stored comparison.")],
    page: Annotated[Path, file_option("The .html file to write.", "--output", "-o")],
    plot: Plot = None,
    built: Built = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Write a stored comparison as a page, without running it again.

    Example: designer report comparison-2 --output report.html
    """
    from designer.report.study import Study

    outputs = files.OutputFiles(*files.drawings(page, plot), force=force)
    with Workspace() as workspace:
        study = Study.of(*workspace.comparison(name), built, workspace)
    if study.missing:
        why = f"deleted or changed since {name} was made, and so left off the map"
        output.warn(f"{why}: {listed(study.missing)}.")
    written = outputs.write(study)
    facts = {"files": written, "missing_plans": study.missing}
    output.result(facts, as_json, [terminal.line(files.wrote(*written))])
