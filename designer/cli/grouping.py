"""How commands declare their options. A group is one parameter of a command, and one section of its help.

An option's flag is its name, as in `--total-km` for `total_km`, unless the declaration gives `flags`.
"""

import copy
import dataclasses
import inspect
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Annotated, Any, TypeVar, dataclass_transform, get_args, get_type_hints

from typer import Argument, Option
from typer.core import TyperCommand
from typer.models import OptionInfo

from designer.cli import numbers
from designer.cli.flags import flag

OUTPUT = "Output"

_Group = TypeVar("_Group", bound=type)
_TOPICS: dict[Any, str] = {}
_PARSERS = {int: numbers.whole, float: numbers.decimal}


def argument(metavar: str, text: str) -> Any:
    """Return a positional argument, which the help shows as `metavar` and explains with `text`."""
    return Argument(metavar=metavar, help=text)


def takes(metavar: str, text: str, *flags: str, topic: str | None = None) -> Any:
    """Return an option that takes a value. The help lists it under `topic`, or else under its group's."""
    return Option(*flags, metavar=metavar, help=text, rich_help_panel=topic)


def switch(text: str, *flags: str, topic: str | None = None) -> Any:
    """Return an option that takes no value, and is true if it is given."""
    return Option(*flags, help=text, rich_help_panel=topic)


def writes(text: str, *flags: str) -> Any:
    """Return an option that names a file to write."""
    return takes("FILE", text, *flags, topic=OUTPUT)


@dataclass_transform(kw_only_default=True, frozen_default=True)
def group(topic: str) -> Callable[[_Group], _Group]:
    """Make a dataclass of options and of other groups, which `--help` lists under `topic`."""

    def make(cls: _Group) -> _Group:
        _TOPICS[dataclasses.dataclass(frozen=True, kw_only=True)(cls)] = topic
        return cls

    return make


def flat(options: object, prefix: str = "") -> dict[str, object]:
    """Return the value of each option in a group and in the groups within it, by name."""
    parts = (
        flat(value, _prefix(name)) if type(value) in _TOPICS else {prefix + name: value}
        for name, value in vars(options).items()
    )
    return {name: value for part in parts for name, value in part.items()}


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """Return a function for Typer that takes each option by itself, and calls `command` with the groups."""

    @wraps(command)
    def run(**values: object) -> None:
        _call(command, values)

    options = list(_options(command))
    vars(run)["__signature__"] = inspect.Signature(options)
    run.__annotations__ = {option.name: option.annotation for option in options}
    return run


class CommandByTopic(TyperCommand):
    """A command whose plain help has sections. Typer has them only in help that is drawn in boxes."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """List the arguments, the options of no topic, and then each topic."""
        sections: dict[str, list[tuple[str, str]]] = defaultdict(list, Arguments=[], Options=[])
        for each in self.get_params(ctx):
            if record := each.get_help_record(ctx):
                topic = getattr(each, "rich_help_panel", None) or f"{each.param_type_name.title()}s"
                sections[topic].append(record)
        for topic in filter(sections.get, sections):
            with formatter.section(topic):
                formatter.write_dl(sections[topic])


def _parameters(owner: Callable[..., object]) -> Iterator[inspect.Parameter]:
    hints = get_type_hints(owner, include_extras=True)
    for name, each in inspect.signature(owner).parameters.items():
        yield each.replace(kind=each.KEYWORD_ONLY, annotation=hints[name])


def _options(owner: Callable[..., object], prefix: str = "") -> Iterator[inspect.Parameter]:
    for each in _parameters(owner):
        if each.annotation in _TOPICS:
            yield from _options(each.annotation, _prefix(each.name))
        else:
            kind, option = get_args(each.annotation)
            option = copy.copy(option)  # Other commands may share it.
            option.rich_help_panel = option.rich_help_panel or _TOPICS.get(owner)
            option.parser = next((_PARSERS[one] for one in (kind, *get_args(kind)) if one in _PARSERS), None)
            if isinstance(option, OptionInfo) and option.default is ...:  # It was declared with no flags.
                option.param_decls = [flag(prefix + each.name)]
            if prefix:
                option.help = f"As {flag(each.name)} of load."
            yield each.replace(name=prefix + each.name, annotation=Annotated[kind, option])


def _call(owner: Callable[..., object], values: dict[str, object], prefix: str = "") -> object:
    arguments = {
        each.name: _call(each.annotation, values, _prefix(each.name))
        if each.annotation in _TOPICS
        else values[prefix + each.name]
        for each in _parameters(owner)
    }
    return owner(**arguments)


def _prefix(name: str) -> str:
    """Return the prefix of a group's options. In a group named `for_cyber`, `nodes` is `--cyber-nodes`."""
    return f"{name.removeprefix('for_')}_" if name.startswith("for_") else ""
