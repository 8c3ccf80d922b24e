"""The examples in the package's docstrings run."""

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


DOCUMENTED = (
    *("features/constant_q.py", "features/librosa_beats.py", "features/semitones.py"),
    *("features/tactus.py", "features/templates.py"),
    *("api.py", "analysis.py", "parameters.py", "plugin.py", "registry.py", "results.py"),
    *("decoding/*.py", "evaluation/scores.py"),
    *("features/chroma.py", "features/frames.py", "features/signal.py"),
    *("features/nnls.py", "features/tuning.py", "features/tuning_curve.py", "evaluation/recall.py"),
    *("harmony/chord.py", "harmony/keys.py", "harmony/notation.py", "harmony/pitch.py"),
    *("harmony/symbols.py", "harmony/vocabulary.py"),
)


def public_definitions(parent):
    for node in parent.body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_"):
            yield node
            if isinstance(node, ast.ClassDef):
                yield from public_definitions(node)


@pytest.mark.parametrize("pattern", DOCUMENTED)
def test_public_definitions_and_their_parameters_are_documented(pattern):
    paths = list((ROOT / "chordplugins").glob(pattern))
    assert paths
    for path in paths:
        for node in public_definitions(ast.parse(path.read_text("utf-8"))):
            docstring = ast.get_docstring(node)
            assert docstring, f"{path}: {node.name} has no docstring"
            if isinstance(node, ast.FunctionDef):
                names = {arg.arg for arg in ast.walk(node.args) if isinstance(arg, ast.arg)}
                listed = {line.lstrip("*") for line in docstring.splitlines()}
                missing = names - listed - {"self", "cls"}
                assert not missing, f"{path}: {node.name} does not document {missing}"
