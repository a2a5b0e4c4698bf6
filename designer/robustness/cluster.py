"""Judging batches of states on the workers of a Dask cluster."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from designer import __version__
from designer.cascade import Model
from designer.errors import DesignerError, InputError, quoted
from designer.errors.options import option
from designer.robustness.runners import Runner, split
from designer.robustness.states import StateSource
from designer.topology import Floats, Network, Plan
from designer.topology.arrays import digest

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 30
_LOOK_SECONDS = 2
_MOST_TASKS = 256

_log = logging.getLogger(__name__)


@contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    """Connect to a scheduler, and yield a runner that spreads batches over its workers."""
    with _connect(address) as client:
        networks: dict[Network, Any] = {}

        def share(kind: str, value: object) -> Any:
            # As the result of a task, a value goes once to each worker that needs it. Unlike scattered
            # data, it can also be made again if every worker that held it dies.
            return client.submit(_Parcel(value).open, key=f"designer-{kind}-{secrets.token_hex(8)}")

        def run(model: Model, source: StateSource, rows: range, threads: int) -> Iterator[Floats]:
            plan = model.plan
            for network in {plan.cyber, plan.physical} - networks.keys():
                networks[network] = share("network", network)
            rest = (plan.links, plan.directions, plan.autonomous, plan.along, model.spec, source)
            inputs = (networks[plan.cyber], networks[plan.physical], share("plan", _Parcel(rest)))
            batches = split(rows, plan.size)
            step = -(-len(batches) // _MOST_TASKS)
            groups = [_Parcel(batches[start : start + step]) for start in range(0, len(batches), step)]
            futures = [client.submit(_work, code_version(), *inputs, group, pure=False) for group in groups]
            try:
                for future in futures:
                    yield from _result(client, future)
            except (InputError, _NoWorkerError):
                raise
            except Exception as error:  # Anything at all can come back from another machine.
                raise DesignerError(
                    f"the Dask cluster failed: {type(error).__name__}: {error}. Its workers need designer "
                    f"{code_version()}; without {option('scheduler')} the trials run here."
                ) from error

        yield run


@cache
def code_version() -> str:
    """Return the version with a hash of all source files, since two checkouts can have the same version."""
    root = Path(__file__).parents[1]
    files = sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py"))
    texts = (f"{name}\n{(root / name).read_text(encoding='utf-8')}".encode() for name in files)
    return f"{__version__} (code {digest(*texts)[:12]})"


class _NoWorkerError(DesignerError):
    """The cluster has lost its last worker."""


def _result(client: Any, future: Any) -> list[Floats]:
    """Wait for a task, but only while there is a worker to run it, or one comes soon."""
    while True:
        with suppress(TimeoutError):
            return list(future.result(timeout=_LOOK_SECONDS))
        if future.done():  # The time-out was the task's own.
            return list(future.result())
        if not client.nthreads():
            _log.warning("Dask has lost its last worker. Waiting %g s for another.", _WORKER_SECONDS)
            try:
                client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            except TimeoutError as error:
                raise _NoWorkerError(
                    "the Dask cluster has no worker left. Start some with `dask worker` and run this again, "
                    f"or leave out {option('scheduler')}."
                ) from error


class _Parcel:
    """Wraps a value, so that Dask does not look through it for tasks and a cache goes by its identity."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def open(self) -> Any:
        return self.value


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise DesignerError('a cluster needs Dask. In the checkout, run: pip install ".[cluster]"') from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{quoted(address)} is no scheduler's address, such as tcp://host:8786.") from error
    except OSError as error:
        raise DesignerError(
            f"no Dask scheduler answers at {quoted(address)}. Run `dask scheduler`."
        ) from error
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError as error:
        client.close()
        raise DesignerError(
            f"the scheduler at {quoted(address)} has no workers. Run `dask worker`."
        ) from error
    return client


def _work(version: str, cyber: Network, physical: Network, rest: _Parcel, batches: _Parcel) -> list[Floats]:
    """Judge some batches on a worker. Other code could give other numbers, so that is refused."""
    if version != code_version():
        raise DesignerError(f"a worker has other code, designer {code_version()}")
    model, source = _prepared(cyber, physical, rest)
    return [model.sweep(source.batch(rows), source.points) for rows in batches.value]


@lru_cache(maxsize=1)
def _prepared(cyber: Network, physical: Network, rest: _Parcel) -> tuple[Model, StateSource]:
    links, directions, autonomous, along, spec, source = rest.value
    plan = Plan(cyber, physical, links, directions=directions, autonomous=autonomous, along=along)
    return spec(plan), source
