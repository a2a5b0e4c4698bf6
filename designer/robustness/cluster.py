"""Running trials on the workers of a Dask cluster."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

from designer import __version__
from designer.errors import DesignerError, InputError, quoted
from designer.robustness.trials import Experiment, Runner, Sweeper, split
from designer.topology import Floats, Network, Plan

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 30
_LOOK_SECONDS = 2
_MOST_TASKS = 256

_log = logging.getLogger(__name__)


@contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    """Connect to a scheduler, and give a runner that spreads trials over its workers."""
    with _connect(address) as client:
        networks: dict[Network, Any] = {}

        def share(kind: str, value: object) -> Any:
            # As the result of a task, a value goes once to each worker that needs it. Unlike scattered
            # data, it can also be made again if every worker that held it dies.
            return client.submit(_Parcel(value).open, key=f"designer-{kind}-{secrets.token_hex(8)}")

        def run(experiment: Experiment, trials: range) -> Iterator[Floats]:
            plan = experiment.plan
            for network in {plan.cyber, plan.physical} - networks.keys():
                networks[network] = share("network", network)
            rest = (plan.links, plan.directions, plan.autonomous, experiment[1:])
            inputs = (networks[plan.cyber], networks[plan.physical], share("plan", _Parcel(rest)))
            batches = split(trials, plan.size)
            step = -(-len(batches) // _MOST_TASKS)
            groups = [_Parcel(batches[start : start + step]) for start in range(0, len(batches), step)]
            futures = [client.submit(_work, __version__, *inputs, group, pure=False) for group in groups]
            try:
                for future in futures:
                    yield from _result(client, future)
            except (InputError, _DesertedError):
                raise
            except Exception as error:  # Anything at all can come back from another machine.
                raise DesignerError(
                    f"the Dask cluster failed: {type(error).__name__}: {error}. Its workers need designer "
                    f"{__version__}; without --scheduler the trials run here."
                ) from error

        yield run


class _DesertedError(DesignerError):
    """The cluster has lost its last worker."""


def _result(client: Any, future: Any) -> list[Floats]:
    """Wait for a task, but only while there is a worker to run it, or one comes soon."""
    while True:
        with suppress(TimeoutError):
            return list(future.result(timeout=_LOOK_SECONDS))
        if future.done():  # The time-out was the task's own.
            return list(future.result())
        if not client.nthreads():
            _log.warning(
                "The Dask cluster has lost its last worker. Waiting %g s for another.", _WORKER_SECONDS
            )
            try:
                client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            except TimeoutError as error:
                raise _DesertedError(
                    "the Dask cluster has no worker left. "
                    "Start some with `dask worker` and run this again, or "
                    "leave out --scheduler."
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
        raise DesignerError(
            '--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"'
        ) from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{quoted(address)} is no scheduler's address, such as tcp://host:8786.") from error
    except OSError as error:
        raise DesignerError(
            f"no Dask scheduler answers at {quoted(address)}. Start one with `dask scheduler`."
        ) from error
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError as error:
        client.close()
        raise DesignerError(
            f"the Dask scheduler at {quoted(address)} has no workers. Start some with `dask worker`."
        ) from error
    return client


def _work(version: str, cyber: Network, physical: Network, rest: _Parcel, batches: _Parcel) -> list[Floats]:
    if version != __version__:
        raise DesignerError(f"a worker has designer {__version__}")
    sweeper = _sweeper(cyber, physical, rest)
    return [sweeper.outcomes(batch) for batch in batches.value]


@lru_cache(maxsize=1)
def _sweeper(cyber: Network, physical: Network, rest: _Parcel) -> Sweeper:
    links, directions, autonomous, settings = rest.value
    plan = Plan(cyber, physical, links, directions=directions, autonomous=autonomous)
    return Sweeper(Experiment(plan, *settings))
