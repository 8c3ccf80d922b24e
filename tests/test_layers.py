"""Imports point one way, as docs/architecture.md lists the layers."""

import ast
from pathlib import Path

import chordplugins

PACKAGE = Path(chordplugins.__file__).parent
LAYERS = [
    *("errors", "_support", "results", "harmony", "features", "decoding", "models", "rhythm"),
    *("parameters", "analysis", "plugin", "methods", "registry"),
    *("audio", "host", "charts", "formats", "api", "batch", "evaluation", "training"),
    *("cli", "__main__", "__init__"),
]
# Analysis.save and to_jams hand over to the formats.
EXCEPTIONS = {("analysis", "formats")}


def imports():
    """Each (layer, imported name) of the package, those inside functions too."""
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((layer, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ((layer, f"{node.module}.{alias.name}") for alias in node.names)


def own_imports():
    pairs = {(layer, n.split(".")[1]) for layer, n in imports() if n.startswith("chordplugins.")}
    return {(layer, used) for layer, used in pairs if layer != used}


def test_imports_point_up_the_list():
    backwards = {(a, b) for a, b in own_imports() if LAYERS.index(b) > LAYERS.index(a)}
    assert backwards == EXCEPTIONS


def test_only_training_imports_pytorch():
    assert {layer for layer, name in imports() if name.split(".")[0] == "torch"} == {"training"}


def test_the_manual_names_every_layer_in_order():
    page = (PACKAGE.parent / "docs/architecture.md").read_text("utf-8").partition("## Layers")[2]
    names = [f"`{name}/`" if (PACKAGE / name).is_dir() else f"`{name}.py`" for name in LAYERS[:-1]]
    assert sorted(names, key=page.index) == names
