"""Imports point one way, as docs/architecture.md lists the layers."""

import ast
from collections import defaultdict
from pathlib import Path

import chordplugins
from chordplugins.registry import BUILT_IN, find_method

PACKAGE = Path(chordplugins.__file__).parent
LAYERS = [
    *("errors", "_support", "results", "models", "networks", "harmony", "features"),
    *("decoding", "rhythm", "lyrics"),
    *("parameters", "analysis", "plugin", "methods", "registry"),
    *("audio", "listening", "host", "performance", "charts"),
    *("formats", "api", "batch", "editing", "evaluation", "training"),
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


def test_the_top_level_holds_only_the_core_modules():
    core = {"api", "plugin", "parameters", "analysis", "results", "registry", "errors"}
    assert {path.stem for path in PACKAGE.glob("*.py")} == core | {"__init__", "__main__"}


def test_modules_share_a_name_only_as_the_same_part_of_different_methods():
    by_name = defaultdict(list)
    for path in PACKAGE.rglob("[!_]*.py"):
        if path.stem not in BUILT_IN:  # a method and its trainer bear the method's name
            by_name[path.stem].append(path)
    for paths in by_name.values():
        if len(paths) > 1:
            assert all(path.parent.name in BUILT_IN for path in paths), paths
            assert len({path.parent.parent for path in paths}) == 1, paths


def test_the_list_of_built_in_plugins_agrees_with_their_classes():
    assert {path.stem for path in PACKAGE.glob("methods/[!_.]*")} == set(BUILT_IN)
    for identifier, listed in BUILT_IN.items():
        plugin = find_method(identifier)
        assert (plugin.identifier, plugin.description) == (identifier, listed.description)
