"""Write the files that come from the plugins' declarations: ``make generated``."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from chordplugins._support.atomic import write_whole
from chordplugins.host.descriptors import LIBRARY
from chordplugins.host.installation import description_files, hostable_methods
from chordplugins.parameters import Parameter
from chordplugins.plugin import NOTATION, STANDARD_OUTPUTS, Output, Plugin

ROOT = Path(__file__).parents[1]

_HEAD = f"""\
# Reference: plugins, parameters and outputs

`make generated` writes this page from the plugins' declarations.

Set a parameter with `-p NAME=VALUE`, with a keyword of `chordplugins.analyse`, or in the host's
dialog. Hosts know only numbers: there, a choice is its place in the list of allowed values, counted
from 0, and a file cannot be given. An output's transform is `vamp:{LIBRARY}:PLUGIN:OUTPUT`.
"""


def generated_files() -> dict[Path, bytes]:
    ours = [m for m in hostable_methods() if m.__module__.startswith("chordplugins.")]
    files = {ROOT / "rdf" / name: content for name, content in description_files(ours).items()}
    return {**files, ROOT / "docs/reference.md": _reference(ours).encode()}


def _reference(methods: Sequence[type[Plugin]]) -> str:
    parts = [_HEAD, "## Every plugin\n", _parameters([NOTATION]), _outputs(STANDARD_OUTPUTS)]
    for method in methods:
        parts += [
            f"## {method.identifier}\n",
            f"{method.name}. {method.description.rstrip('.')}. Version {method.version}.\n",
            _parameters(p for p in method.parameters if p != NOTATION),
            _outputs(o for o in method.outputs if o not in STANDARD_OUTPUTS),
        ]
    return "\n".join(filter(None, parts))


def _parameters(parameters: Iterable[Parameter]) -> str:
    rows = [(f"`{p.identifier}`", _default(p), p.allowed, p.description) for p in parameters]
    return _table(("Parameter", "Default", "Allowed", "Meaning"), rows)


def _default(parameter: Parameter) -> str:
    if parameter.kind == "switch":
        return str(parameter.choices[bool(parameter.default)])
    if parameter.kind == "number":
        return f"{parameter.default:g}"
    return "none" if parameter.default is None else str(parameter.default)


def _outputs(outputs: Iterable[Output]) -> str:
    rows = [(f"`{o.identifier}`", _shape(o), o.description) for o in outputs]
    return _table(("Output", "Shape", "Meaning"), rows)


def _shape(output: Output) -> str:
    if output.kind == "grid":
        return f"grid of {len(output.bins)} bins"
    value = f" with a value{output.unit and ' in '}{output.unit}"
    return output.kind + (value if output.kind == "events" and output.bins else "")


def _table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    cells = [[cell.replace("|", r"\|") for cell in row] for row in rows]
    lines = [head, ["---"] * len(head), *cells] if rows else []
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


if __name__ == "__main__":
    for path, content in generated_files().items():
        write_whole(path, content)
