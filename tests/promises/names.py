"""The Python names, commands, flags and variables that programs rely on, as one sentence each."""

import inspect
from typing import get_args

import typer.main
from pydantic import BaseModel

import duewindow


def public_names(cli, settings_class):
    return sorted({*library_names(), *command_names(cli), *variable_names(settings_class)})


def library_names():
    for name in duewindow.__all__:
        thing = getattr(duewindow, name)
        yield f"duewindow.{name}"
        if inspect.isclass(thing) and issubclass(thing, BaseModel):
            yield from field_names(f"duewindow.{name}", thing)
            continue
        if inspect.isclass(thing) and issubclass(thing, ValueError):
            yield f"duewindow.{name} is a ValueError"
        signature = inspect.signature(thing)
        yield from field_names(f"duewindow.{name}()", signature.return_annotation)
        yield from parameter_names(f"duewindow.{name}", list(signature.parameters.values()))


def parameter_names(function, parameters):
    required = []
    for position, parameter in enumerate(parameters):
        if parameter.kind == parameter.VAR_KEYWORD:
            yield f"{function} takes further keywords"
            continue
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{function} takes the keyword {parameter.name}"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{function} takes {parameter.name} at position {position}"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        elif isinstance(parameter.default, str | int | float | None):
            yield f"{function} defaults {parameter.name} to {parameter.default!r}"
    yield f"{function} requires only ({', '.join(required)})"


def field_names(place, annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"{place}.{name}"
            yield from field_names(f"{place}.{name}", field.annotation)
    for inner in get_args(annotation):
        yield from field_names(place, inner)


def command_names(cli):
    group = typer.main.get_command(cli)
    commands = {f"duewindow {name}": command for name, command in group.commands.items()}
    for name, command in {"duewindow": group, **commands}.items():
        required = [parameter.name for parameter in command.params if parameter.required]
        yield f"{name} requires only ({', '.join(required)})"
        for parameter in command.params:
            value = "" if getattr(parameter, "is_flag", False) else " VALUE"
            for flag in (*parameter.opts, *parameter.secondary_opts):
                yield f"{name} {flag}{value}"
            if parameter.default is not None:
                yield f"{name} defaults {parameter.opts[0]} to {parameter.default}"
            if parameter.envvar:
                yield f"{name} reads {parameter.envvar}"


def variable_names(settings_class):
    for name in settings_class.model_fields:
        yield f"{settings_class.model_config['env_prefix']}{name.upper()}"
