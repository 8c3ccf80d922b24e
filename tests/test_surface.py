"""What programs may rely on. A line of surface.txt is a promise: add lines, and never remove one.

`python -m tests.test_surface` adds what is new.
"""

import argparse
import inspect
from importlib import import_module
from pathlib import Path

import chordplugins
from chordplugins.cli import build_parser
from chordplugins.cli.train import method_parser
from chordplugins.formats import FORMATS
from chordplugins.training.trainer import trainable_methods

SNAPSHOT = Path(__file__).with_name("surface.txt")
MODULES = ("", ".audio", ".errors", ".evaluation", ".formats", ".harmony")


def signature(function):
    """Without annotations, which Python versions print differently, or this release's number."""
    found = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    text = str(found.replace(parameters=parameters, return_annotation=found.empty))
    return text.replace(repr(chordplugins.__version__), "__version__")


def python_lines(name, item):
    if inspect.isfunction(item) or inspect.ismethod(item):
        yield f"python {name}{signature(item)}"
    elif inspect.isclass(item) and issubclass(item, Exception):
        yield f"python {name} < {', '.join(base.__name__ for base in item.__bases__)}"
    elif inspect.isclass(item):
        yield f"python {name}{signature(item)}"
        for member in vars(item):
            if not member.startswith("_"):
                yield from python_lines(f"{name}.{member}", getattr(item, member))
    else:
        yield f"python {name}"


def flag_lines(command, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from flag_lines(f"{command} {name}", subparser)
        else:
            yield from (f"command {command} {w}" for w in action.option_strings or [action.dest])


def vamp_lines(plugin):
    key = f"vamp chordplugins:{plugin.identifier}"
    for output in plugin.outputs:
        yield f"{key} output {output.identifier}: {output.kind}, {len(output.bins)} bins"
    for parameter in plugin.parameters:
        yield f"{key} parameter {parameter.identifier}: {parameter.kind}"
        # Hosts store a choice by its number.
        for number, choice in enumerate(parameter.choices):
            yield f"{key} parameter {parameter.identifier}: {number} is {choice}"


def surface():
    for module in (import_module(f"chordplugins{suffix}") for suffix in MODULES):
        for name in getattr(module, "__all__", [n for n in vars(module) if n[0].isupper()]):
            yield from python_lines(f"{module.__name__}.{name}", getattr(module, name))
    yield from flag_lines("chordplugins", build_parser())
    for method in trainable_methods():
        yield from flag_lines(f"chordplugins train {method}", method_parser(method))
    yield from (f"format {name}" for name in FORMATS)
    for method in chordplugins.method_names():
        yield from vamp_lines(chordplugins.find_method(method))


def promised():
    return set(SNAPSHOT.read_text("utf-8").splitlines())


def test_no_promise_is_broken():
    assert promised() - set(surface()) == set()


def test_all_that_is_public_is_promised():
    assert set(surface()) - promised() == set()


if __name__ == "__main__":
    lines = sorted(promised() | set(surface()))
    SNAPSHOT.write_text("".join(f"{line}\n" for line in lines), "utf-8")
