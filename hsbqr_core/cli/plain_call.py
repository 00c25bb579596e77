"""A command whose flags are all plainly right is called directly.

Typer loads Pydantic to check a command line, which would be a sixth of a cached command's time.
"""

import inspect
from collections.abc import Callable
from enum import Enum
from typing import Any, get_args

from typer.models import OptionInfo


def plain_arguments(command: Callable[..., None], words: list[str]) -> dict[str, Any] | None:
    """What Typer would pass to `command`. None leaves the rest to Typer: help, mistakes, other spellings."""
    arguments, by_flag = {}, {}
    for name, parameter in inspect.signature(command).parameters.items():
        kind, option, default = parameter.annotation, parameter.default, parameter.default
        if isinstance(option, OptionInfo):
            default, flags = option.default, list(option.param_decls or ())
        else:  # in an annotation, the option's first argument is a flag and not a default
            kind, option = get_args(kind)
            flags = [option.default] if isinstance(option.default, str) else []
        if not isinstance(option, OptionInfo) or option.callback or option.envvar or option.parser:
            return None
        arguments[name] = default
        by_flag[flags[0] if flags else f"--{name.replace('_', '-')}"] = name, kind
    waiting = iter(words)
    for flag in waiting:
        name, kind = by_flag.get(flag, ("", None))
        if kind is bool:
            arguments[name] = True
        elif (value := next(waiting, None)) is None:
            return None
        elif kind in (str, str | None):
            arguments[name] = value
        elif kind == list[str] | None:
            arguments[name] = [*(arguments[name] or ()), value]
        elif isinstance(kind, type) and issubclass(kind, Enum) and value in list(kind):
            arguments[name] = kind(value)
        else:
            return None
    return arguments
