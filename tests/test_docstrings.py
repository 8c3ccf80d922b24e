"""The public interface is documented, and the examples in the package's docstrings run."""

import ast
import doctest
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("chordplugins/**/*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(module))
    assert attempted
    assert not failed


# What users and plugins' authors call. A package counts with all of its modules.
DOCUMENTED = (
    *("api.py", "analysis.py", "errors.py", "parameters.py", "plugin.py", "registry.py"),
    *("results.py", "decoding", "evaluation", "features", "harmony", "models"),
    *("formats/catalogue.py", "formats/conversion.py", "formats/options.py", "formats/reading.py"),
    *("listening/listener.py", "training/corpus.py", "training/trainer.py"),
)
PACKAGE = ROOT / "chordplugins"


def public_definitions(parent):
    for node in parent.body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_"):
            yield node
            if isinstance(node, ast.ClassDef):
                yield from public_definitions(node)


def gaps_in(path):
    for node in public_definitions(ast.parse(path.read_text("utf-8"))):
        place = f"{path.relative_to(ROOT)}:{node.lineno}: {node.name}"
        docstring = ast.get_docstring(node)
        if not docstring:
            yield f"{place} has no docstring"
        elif isinstance(node, ast.FunctionDef):
            names = {arg.arg for arg in ast.walk(node.args) if isinstance(arg, ast.arg)}
            listed = {line.lstrip("*") for line in docstring.splitlines()}
            if missing := names - listed - {"self", "cls"}:
                yield f"{place} does not list {', '.join(sorted(missing))}, each on its own line"


@pytest.mark.parametrize("name", DOCUMENTED)
def test_public_definitions_and_their_parameters_are_documented(name):
    place = PACKAGE / name
    paths = set(place.rglob("*.py")) if place.is_dir() else {place}
    assert paths
    assert [gap for path in sorted(paths) for gap in gaps_in(path)] == []
