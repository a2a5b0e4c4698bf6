"""The commands `theory` and `reproduce`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from designer.cli import files, output
from designer.cli.grouping import switch, takes, writes
from designer.cli.hints import PairHints
from designer.cli.options import Distribution, Force, Jobs, Json, K, Seed
from designer.errors import InputError, unknown_choice
from designer.errors.limits import MAX_POINTS, check_count, check_range
from designer.jobs.workspace import Workspace
from designer.report import terminal

_POINTS = 101
_FOLDER = Path("paper-figures")
_FORMATS = ("png", "svg", "pdf")
_GIANT_HELP = "How to find P(x): measured, degrees or er. [default: a generator's formula, else measured]"
_POLISH_HELP = "Recompute instead the Polish cascades of Korkali and others, from their files."


def theory(
    cyber: Annotated[str, takes("SOURCE", "The communication network. A generator needs no n.")],
    physical: Annotated[str, takes("SOURCE", "The network that it serves, likewise.")],
    strategy: Annotated[str, takes("NAME", "regular, random or unidirectional.")] = "regular",
    k: K = None,
    distribution: Distribution = None,
    target: Annotated[
        float | None, takes("P_C", "In place of --k: find the smallest k with this p_c.")
    ] = None,
    p: Annotated[float | None, takes("P", "Follow the cascade when this share is kept.")] = None,
    giant: Annotated[str | None, takes("FORM", _GIANT_HELP)] = None,
    model: Annotated[str, takes("NAME", "The equations are those of giant alone.")] = "giant",
    min_share: Annotated[
        float, takes("SHARE", "What a measured layer must keep to count as standing.")
    ] = 0.05,
    curve: Annotated[bool, switch("Give the surviving shares for p from 0 to 1.")] = False,
    points: Annotated[int | None, takes("N", f"Values of p; implies --curve. [default: {_POINTS}]")] = None,
    plot: Annotated[Path | None, writes("Draw the curve: .png, .svg or .pdf.")] = None,
    *,
    hints: PairHints,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Predict thresholds and survivors from the paper's equations.

    Example: designer theory --cyber er:degree=4 --physical er:degree=4 --k 2 --p 0.5

    Example: designer theory --cyber sample:germany-backbone --physical sample:germany-grid --target 0.45
    """
    from designer.cascade import model_spec
    from designer.report.figures.prediction import FINE_POINTS, prediction_figure
    from designer.theory import predict, smallest_k
    from designer.theory.layers import is_generator

    if not (spec := model_spec(model)).kind.has_theory:
        raise InputError(f"no prediction. {spec.description.theory_scope} `designer compare` simulates it.")
    if (target is None) == (k is None and distribution is None):
        raise InputError("give either a budget, with --k or --distribution, or the wanted p_c with --target.")
    if p is not None:
        check_range("p", p, 0, 1)
    if points is not None:
        check_count("the number of points", points, 2, MAX_POINTS)
    outputs = files.OutputFiles(files.figure(plot, prediction_figure), force=force)
    with Workspace(hints.encoding) as workspace:
        one = cyber if is_generator(cyber) else hints.network("cyber", cyber, workspace)
        other = physical if is_generator(physical) else hints.network("physical", physical, workspace)
    if target is None:
        prediction = predict(
            one, other, strategy, k=k, distribution=distribution, giant=giant, min_share=min_share
        )
        answer = None
    else:
        budget = smallest_k(one, other, strategy, p_c=target, giant=giant, min_share=min_share)
        prediction, answer = budget.prediction, budget.answer
    forecast = prediction.forecast(points or (_POINTS if curve else None))
    forecast = replace(forecast, target=answer, outcome=None if p is None else prediction.at(p))
    output.result(forecast, as_json, terminal.prediction(forecast))
    if plot:
        outputs.write(replace(forecast, curve=prediction.forecast(FINE_POINTS).curve))


def reproduce(
    folder: Annotated[Path, takes("DIR", "Where the figures go.", "--output")] = _FOLDER,
    format: Annotated[str, takes("NAME", "The figures' format: png, svg or pdf.")] = "png",
    nodes: Annotated[int, takes("N", "The size of each simulated layer.")] = 5_000,
    trials: Annotated[int, takes("N", "Orders of attack for each setting.")] = 500,
    polish: Annotated[Path | None, takes("DIR", _POLISH_HELP)] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Recompute the paper's thresholds, and draw its figures.

    Example: designer reproduce --output figures

    Example: designer reproduce --polish korkali
    """
    from designer import reproduction
    from designer.report.figures.paper import FIGURES

    if format not in _FORMATS:
        raise unknown_choice("format", format, _FORMATS)
    if polish is not None:
        return _reproduce_polish(polish, folder / f"polish.{format}", jobs, force, as_json)
    simulation = reproduction.Simulation(nodes, trials, seed, jobs)
    files.make_folder(folder)
    figures = [files.figure(folder / f"{name}.{format}", draw) for name, draw in FIGURES.items()]
    outputs = files.OutputFiles(*figures, force=force)
    found = reproduction.reproduce(simulation)
    output.result(found, as_json, terminal.reproduction(found))
    outputs.write(found)
    return output.remark(f"Drew {len(FIGURES)} figures in {folder}.", "dim")


def _reproduce_polish(source: Path, path: Path, jobs: int | None, force: bool, as_json: bool) -> None:
    from designer.report.figures.paper import polish_figure
    from designer.reproduction.polish import PolishFiles, reproduce_polish

    given = PolishFiles.within(source)
    files.make_folder(path.parent)
    outputs = files.OutputFiles(files.figure(path, polish_figure), force=force)
    found = reproduce_polish(given, jobs)
    output.result(found, as_json, terminal.polish(found))
    output.remark(files.wrote(*outputs.write(found)), "dim")
