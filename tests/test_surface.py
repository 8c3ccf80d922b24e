"""What programs may rely on. A line of surface.txt is a promise: add lines, and never remove one.

`python -m tests.test_surface` adds what is new.
"""

import argparse
import ast
import inspect
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

import chordplugins
from chordplugins.cli import build_parser
from chordplugins.cli.train import method_parser
from chordplugins.formats import FORMATS
from chordplugins.training.trainer import trainable_methods

ROOT = Path(__file__).parents[1]
PROGRAM = r"python -m ((?:chordplugins|benchmarks)(?:\.\w+)*)"
SNAPSHOT = Path(__file__).with_name("surface.txt")
MODULES = ("", ".audio", ".editing", ".errors", ".evaluation", ".formats", ".harmony")
# What the manual imports from other modules, and what a trainer is handed.
OTHER_NAMES = (
    "chordplugins.decoding.durations.DurationModel",
    "chordplugins.decoding.hierarchical.decode_exactly",
    "chordplugins.decoding.ngrams.NGramModel",
    "chordplugins.decoding.viterbi.viterbi_switching",
    "chordplugins.features.chroma.fold",
    "chordplugins.features.chroma.fold_bass",
    "chordplugins.features.frames.FrameTransform",
    "chordplugins.features.frames.RATE",
    "chordplugins.features.semitones.DFT",
    "chordplugins.features.semitones.PITCHES",
    "chordplugins.features.semitones.best_fitting_tuning",
    "chordplugins.features.semitones.semitone_spectrum",
    "chordplugins.features.templates.at_all_roots",
    "chordplugins.features.templates.chord_templates",
    "chordplugins.features.templates.correlations",
    "chordplugins.models.modelfile.load_model",
    "chordplugins.training.corpus.Song",
    "chordplugins.training.corpus.load_corpus",
    "chordplugins.training.corpus.require_audio",
    "chordplugins.training.trainer.Job",
)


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


def program_lines():
    """Each module that `python -m` runs, and that the manual shows."""
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    shown = re.findall(PROGRAM, " ".join(page.read_text("utf-8") for page in pages))
    pinned = re.findall(PROGRAM, SNAPSHOT.read_text("utf-8"))
    for name in {*shown, *pinned}:
        spec = find_spec(name)
        if spec and spec.submodule_search_locations:
            spec = find_spec(f"{name}.__main__")
        if spec and '__name__ == "__main__"' in Path(spec.origin).read_text("utf-8"):
            yield f"program python -m {name}"


def surface():
    for module in (import_module(f"chordplugins{suffix}") for suffix in MODULES):
        for name in getattr(module, "__all__", [n for n in vars(module) if n[0].isupper()]):
            yield from python_lines(f"{module.__name__}.{name}", getattr(module, name))
    for name in OTHER_NAMES:
        module, _, member = name.rpartition(".")
        yield from python_lines(name, getattr(import_module(module), member))
    yield from program_lines()
    yield from flag_lines("chordplugins", build_parser())
    for method in trainable_methods():
        yield from flag_lines(f"chordplugins train {method}", method_parser(method))
    yield from (f"format {name}" for name in FORMATS)
    for method in chordplugins.method_names():
        yield from vamp_lines(chordplugins.find_method(method))


def promised():
    return set(SNAPSHOT.read_text("utf-8").splitlines())


def arguments(line):
    """The positional and the keyword-only arguments of a line, as (text, is optional) pairs."""
    written = re.sub(r"<[^<>]*>", "_", line[line.index("(") :])
    found = ast.parse(f"def function{written}: pass").body[0].args
    positional = [*found.posonlyargs, *found.args]
    defaults = [None] * (len(positional) - len(found.defaults)) + found.defaults

    def described(names, values):
        pairs = zip(names, values, strict=True)
        return [((name.arg, value and ast.unparse(value)), bool(value)) for name, value in pairs]

    named = described(found.kwonlyargs, found.kw_defaults)
    named += [(sign, True) for sign, given in (("*", found.vararg), ("**", found.kwarg)) if given]
    return described(positional, defaults), named


def keeps(line, promise):
    """Whether ``line`` is the signature of ``promise``, with only optional arguments added."""
    if "(" not in promise or not line.startswith(promise.partition("(")[0] + "("):
        return False
    (positional, named), (old_positional, old_named) = arguments(line), arguments(promise)
    added = positional[len(old_positional) :] + [item for item in named if item not in old_named]
    return (
        positional[: len(old_positional)] == old_positional
        and set(old_named) <= set(named)
        and all(is_optional for _, is_optional in added)
    )


def test_no_promise_is_broken():
    today = set(surface())
    changed = promised() - today
    assert {promise for promise in changed if not any(keeps(x, promise) for x in today)} == set()


@pytest.mark.parametrize(
    ("signature", "is_kept"),
    [
        ("(a, b=1, c=2, *, k=0)", True),
        ("(a, b=1, *, k=0, m=1)", True),
        ("(a, c=2, b=1, *, k=0)", False),
        ("(a, b=2, *, k=0)", False),
        ("(a, b=1, *, k=0, m)", False),
        ("(a, b=1)", False),
    ],
)
def test_a_signature_may_only_gain_optional_arguments_at_its_end(signature, is_kept):
    assert keeps(f"python f{signature}", "python f(a, b=1, *, k=0)") == is_kept


def test_all_that_is_public_is_promised():
    assert set(surface()) - promised() == set()


if __name__ == "__main__":
    lines = sorted(promised() | set(surface()))
    SNAPSHOT.write_text("".join(f"{line}\n" for line in lines), "utf-8")
