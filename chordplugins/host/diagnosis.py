"""The checks of ``chordplugins doctor``: why hosts cannot use an installation, and the cure."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from chordplugins.host import installation, manifest, own_models, plugin_folders
from chordplugins.host.installation import FILE_NAMES, LIBRARY_NAME, MANIFEST_NAME


class Finding(NamedTuple):
    level: Literal["ok", "note", "problem"]
    text: str
    cure: str = ""


def own_model_names(folder: Path | None) -> list[str]:
    """The user's models in the folder that `examine` would check."""
    found = [folder] if folder else installation.installed_folders()
    return own_models.names_in(found[0]) if found else []


def examine(folder: Path | None = None, identifiers: Sequence[str] = ()) -> Iterator[Finding]:
    """Check ``folder``, or what hosts would load; then try the named plugins, or all of them."""
    option = f' --dir "{folder}"' if folder else ""
    install = f"run 'chordplugins install{option}'"
    found = [folder] if folder else installation.installed_folders()
    if not found or not installation.files_in(found[0]):
        searched = ", ".join(map(str, found or plugin_folders.search_path()))
        yield Finding("problem", f"the plugins are not installed in {searched}", install)
        return
    yield from _check_place(found)
    contents = manifest.parse(_read(found[0] / MANIFEST_NAME))
    findings = list(_check_files(found[0], contents, install))
    yield from findings
    if contents and not any(finding.level == "problem" for finding in findings):
        for identifier in identifiers or contents.identifiers:
            yield _try_plugin(found[0], identifier, install)


def _check_place(found: Sequence[Path]) -> Iterator[Finding]:
    yield Finding("ok", f"the plugins are in {found[0]}")
    if not plugin_folders.is_searched(found[0]):
        yield Finding("note", "hosts do not look there", "name the folder in VAMP_PATH")
    for other in found[1:]:
        cure = f"run 'chordplugins uninstall --dir \"{other}\"'"
        yield Finding("note", f"there is another copy in {other}, which hosts may mix up", cure)


def _check_files(
    folder: Path, contents: manifest.Contents | None, install: str
) -> Iterator[Finding]:
    missing = [name for name in FILE_NAMES if not _read(folder / name)]
    if missing:
        yield Finding("problem", f"missing, empty or unreadable: {', '.join(missing)}", install)
    elif contents is None:
        yield Finding("problem", f"{MANIFEST_NAME} is damaged, or of another version", install)
    elif not Path(python := contents.command[0]).exists():
        cause = f"the plugins run on {python}, which is gone: its environment was moved or deleted"
        yield Finding("problem", cause, install)
    elif not _is_this_python(Path(python)):
        cause = f"the plugins run on {python}, not on this environment's {sys.executable}"
        yield Finding("note", cause, f"to change that, {install}")
    else:
        methods = installation.methods_for(folder)
        expected = installation.render_files(methods)
        expected[MANIFEST_NAME] = manifest.render(methods, contents.command, contents.patience)
        stale = [name for name, content in expected.items() if _read(folder / name) != content]
        if stale:
            cause = f"out of date after an upgrade or a new plugin, or damaged: {', '.join(stale)}"
            yield Finding("problem", cause, install)


def _is_this_python(python: Path) -> bool:
    # An environment has several names for its Python, all links to one outside it.
    return python.parent.resolve() == Path(sys.executable).parent.resolve()


def _try_plugin(folder: Path, identifier: str, install: str) -> Finding:
    library = str(folder / LIBRARY_NAME)
    trial = subprocess.run(
        [sys.executable, "-m", "chordplugins.host.trial", library, identifier],
        cwd=Path(sys.executable).anchor,  # -m would import from the current folder
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if trial.returncode == 0:
        return Finding("ok", f"{identifier} loads, and hears {trial.stdout.strip()}")
    # The last line is the library's. The one before may be Python's reason for not starting.
    said = [line for line in trial.stderr.splitlines() if line and not line.startswith(" ")]
    causes = [
        line.removeprefix(f"chordplugins: {identifier}: ").split("; run 'chordplugins")[0]
        for line in said[-2:]
        if not line.startswith("Traceback")
    ]
    cause = "; ".join(dict.fromkeys(causes)) or "the library does not offer it"
    cure = f"reinstall the package (pip install --force-reinstall), then {install}"
    if identifier in own_models.names_in(folder):
        cure = f"{install[:-1]} --model {identifier}=FILE' with your model"
    outdated = "run 'chordplugins install'" in trial.stderr or not causes
    return Finding("problem", f"{identifier}: {cause}", install if outdated else cure)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""
