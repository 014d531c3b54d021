"""Let several commands take one group of options as one parameter."""

import functools
from collections.abc import Callable
from dataclasses import is_dataclass
from inspect import Parameter, Signature, signature
from typing import Any

import typer


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the fields of each parameter that is a dataclass as options, in its position."""
    own = signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {n: p.annotation for n, p in own.items() if is_dataclass(p.annotation)}
    members = {name: signature(group, eval_str=True).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def gather(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{member: given.pop(member) for member in members[name]})
        command(**given)

    flat = [each for name in own for each in members.get(name, {name: own[name]}).values()]
    # Typer reads both the signature and the annotations.
    keywords = [each.replace(kind=Parameter.KEYWORD_ONLY) for each in flat]
    vars(gather)["__signature__"] = Signature(keywords)
    gather.__annotations__ = {each.name: each.annotation for each in flat}
    return gather


def given(context: typer.Context, *names: str) -> dict[str, Any]:
    """Return those of some options that the user typed."""
    sources = {name: context.get_parameter_source(name) for name in names}
    typed = [name for name, source in sources.items() if source and source.name != "DEFAULT"]
    return {name: context.params[name] for name in typed}
