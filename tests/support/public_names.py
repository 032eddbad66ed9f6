"""Prints, as JSON, all that programs may use of the Gridwright on the path, and what they must give."""

import argparse
import enum
import importlib
import inspect
import json
import pkgutil

from pydantic import BaseModel

import gridwright
from gridwright.cli._arguments import build_parser

offered, required = set(), set()


def add_arguments(name, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        offered.add(f"{name}({each.name})")
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            offered.add(f"{name}({each.name} at {position})")
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            required.add(f"{name} needs {each.name}")


def add(name, value):
    offered.add(name)
    if inspect.isfunction(value) or inspect.ismethod(value):
        add_arguments(name, value)
    elif isinstance(value, enum.EnumType):
        offered.update(f"{name}.{each.name} = {each.value}" for each in value)
    elif inspect.isclass(value):
        offered.update(f"{name} is a {base.__name__}" for base in value.__mro__ if issubclass(base, Exception))
        if issubclass(value, BaseModel) or inspect.isfunction(value.__init__):
            add_arguments(name, value)
        for member in set(dir(value)) - set(dir(BaseModel)):
            if not member.startswith("_"):
                add(f"{name}.{member}", getattr(value, member))


def add_flags(command, parser):
    offered.add(command)
    for action in parser._actions:
        for flag in action.option_strings or [action.dest]:
            offered.update(f"{command} {flag} {choice}" for choice in ("", *(action.choices or ())))
            if action.required:
                required.add(f"{command} needs {flag}")
        if isinstance(action, argparse._SubParsersAction):
            for name, each in action.choices.items():
                add_flags(f"{command} {name}", each)


public = [each.name for each in pkgutil.iter_modules(gridwright.__path__) if not each.ispkg and each.name[0] != "_"]
for path in ("gridwright", "gridwright_server.export", *(f"gridwright.{name}" for name in public)):
    module = importlib.import_module(path)
    own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == path and name[0] != "_"]
    for name in getattr(module, "__all__", own):
        add(f"{path}.{name}", getattr(module, name))
add_flags("the command", build_parser())
print(json.dumps({"offered": sorted(offered), "required": sorted(required)}))
