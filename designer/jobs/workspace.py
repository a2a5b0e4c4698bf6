"""Where a job finds what is named, and stores what it makes. The database is opened only if it is needed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import designer
from designer.errors import DatabaseError, InputError, NotFoundError, quoted
from designer.jobs import guard

if TYPE_CHECKING:
    from designer import Comparison, Network, Plan, Store
    from designer.results.stored import ResultKind
    from designer.sources import Reading
    from designer.store.read_queries import ReadQueries


class Workspace(ExitStack):
    """Opens the store on first use, and closes it at the end of a `with` block.

    If `saves` is false, nothing is stored, and the Cypher engine gets only the caller's own `store`.
    """

    def __init__(
        self, encoding: str | None = None, *, saves: bool = True, store: Store | None = None
    ) -> None:
        super().__init__()
        self._encoding, self.saves, self._callers_store = encoding, saves, store
        self._guard = guard.current()
        self._unstored: dict[Network, list[Path]] = {}  # With the files that each was read from.

    @cached_property
    def store(self) -> Store:
        """The database."""
        return self._open(read_only=False)

    @property
    def engine_store(self) -> Store | None:
        """The database in which the Cypher engine runs, if there is one."""
        return self.store if self.saves else self._callers_store

    @cached_property
    def reader(self) -> Store:
        """The database, opened so that nothing in it changes."""
        return self._open(read_only=True)

    @cached_property
    def _graphs(self) -> ReadQueries:
        """The database that holds the user's own graphs."""
        from designer.store.address import Address
        from designer.store.connection import Connection
        from designer.store.local import LocalServer
        from designer.store.read_queries import ReadQueries

        address = Address.from_environment("NEO4J_SOURCE") or Address.from_environment()
        return ReadQueries(self.enter_context(closing(Connection(address or LocalServer().start()))))

    def _open(self, read_only: bool) -> Store:
        try:
            store = self.enter_context(designer.Store(read_only=read_only))
        except DatabaseError as error:
            error.add_note("`designer compare --cyber A --physical B --k K --no-store` needs no database.")
            raise
        self._guard.storing(store.sources)
        return store

    def plan(self, given: Plan | str) -> Plan:
        """Return the stored plan of a name, or a plan as it is."""
        if not isinstance(given, str):
            return given
        if not self.saves:
            raise InputError(f"a plan is needed, not the name {quoted(given)}. See `Store.plan`.")
        return self.store.plan(given)

    def comparison(self, name: str) -> tuple[Comparison, list[Plan]]:
        """Return a stored comparison, and the plans that are now stored under the names in it."""
        if (kind := self.store.describe(name)["kind"]) != "comparison":
            raise InputError(f"{quoted(name)} is a {kind}, not a comparison. `designer compare` makes one.")
        comparison, plans = designer.Comparison(self.store.result(name)).stored_as(name), []
        for row in comparison.ranking:
            with suppress(InputError):  # The name is gone, or now belongs to something that is no plan.
                plans.append(self.store.plan(row.name))
        return comparison, plans

    def read(self, source: str, **options: Any) -> Reading:
        """Read a SOURCE, which is a stored name only if it is no file and has no known prefix."""
        from designer.sources import Reading, is_source, read_source
        from designer.sources.database import SCHEMES

        has_options = any(value is not None for value in options.values())
        if not (is_source(source) or has_options) and _may_be_stored(source):
            try:
                return Reading(self.store.network(source), "stored", (), ())
            except NotFoundError as error:
                if not _looks_like_path(source):
                    error.add_note("There is no such file either.")
                    raise
        earlier = len(self._guard.read)
        graphs = self._graphs if source.startswith(SCHEMES) else None
        reading = read_source(source, encoding=self._encoding, store=graphs, **options)
        self._unstored.setdefault(reading.network, []).extend(self._guard.read[earlier:])
        return reading

    def save_network(self, network: Network, replace: bool) -> None:
        """Store a network."""
        self.store.save(network, replace=replace)
        self.store.record_files(network.name, self._unstored.get(network, []))

    def before_storing(self) -> AbstractContextManager[None]:
        """Return a context whose errors tell a command's user that nothing was stored."""
        return storing() if self.saves else nullcontext()

    def check_free(self, name: str, replace: bool) -> None:
        """Refuse the name of a new plan now, before the long work that would end in the same refusal."""
        if self.saves:
            self.store.check_free(name, "plan", replace)

    def save_plan(self, plan: Plan, replace: bool) -> None:
        """Store a plan, with those of its networks that were read from elsewhere."""
        if self.saves:
            self.check_free(plan.name, replace)
            self._keep_networks(plan)
            self.store.save(plan, replace=replace)
            self._record_tables(plan.name)

    def keep(self, plan: Plan) -> Plan:
        """Make sure that a plan is stored, and return it under its stored name. Nothing is replaced."""
        if not self.saves:
            return plan
        self._keep_networks(plan)
        return self.store.keep(plan)

    def save_result(self, kind: ResultKind, document: Mapping[str, object]) -> str:
        """Store a result, and return its name."""
        name = self.store.save_result(kind, document)
        self._record_tables(name)
        return name

    def _keep_networks(self, plan: Plan) -> None:
        for network in (plan.cyber, plan.physical):
            if network in self._unstored:
                self.store.record_files(self.store.keep(network).name, self._unstored[network])

    def _record_tables(self, name: str) -> None:
        """Record the tables that went into a plan or a result: all that was read but the networks."""
        networks = {path for paths in self._unstored.values() for path in paths}
        self.store.record_files(name, [path for path in self._guard.read if path not in networks])


@contextmanager
def storing() -> Iterator[None]:
    """Tell the user that bad input has changed nothing."""
    try:
        yield
    except InputError as error:
        error.add_note("Nothing was stored.")
        raise


def _looks_like_path(source: str) -> bool:
    return bool(Path(source).suffix) or len(Path(source).parts) > 1


def _may_be_stored(source: str) -> bool:
    """Avoid fetching and starting a server only to find it empty."""
    from designer.store.address import Address
    from designer.store.catalog import MAX_NAME_LENGTH
    from designer.store.local import LocalServer

    if len(source) > MAX_NAME_LENGTH:
        return False
    return Address.from_environment() is not None or LocalServer().has_data
