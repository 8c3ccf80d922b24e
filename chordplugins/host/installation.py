"""Putting the library and the files that describe it into a plugin folder, and taking them out."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from chordplugins._support.atomic import write_whole
from chordplugins._support.drafts import remove_abandoned_drafts
from chordplugins.errors import ChordPluginsError, ChordPluginsWarning, WriteError
from chordplugins.host import manifest, own_models, plugin_folders, rdf
from chordplugins.host.descriptors import LIBRARY, check_declaration
from chordplugins.plugin import Plugin
from chordplugins.registry import find_method, method_names

LIBRARY_NAME = LIBRARY + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
MANIFEST_NAME = f"{LIBRARY}.manifest"
DESCRIPTION_NAME = f"{LIBRARY}.n3"
CATEGORIES_NAME = f"{LIBRARY}.cat"
FILE_NAMES = (MANIFEST_NAME, DESCRIPTION_NAME, CATEGORIES_NAME, LIBRARY_NAME)


def hostable_methods() -> list[type[Plugin]]:
    """Every plugin that loads. A broken one from another package must not keep out the rest."""
    methods = []
    for name in method_names():
        try:
            method = find_method(name)
            check_declaration(method)
        except ChordPluginsError as error:
            warnings.warn(f"{name} is left out: {error}", ChordPluginsWarning, stacklevel=2)
        else:
            methods.append(method)
    return methods


def description_files(methods: Sequence[type[Plugin]]) -> dict[str, bytes]:
    return {
        DESCRIPTION_NAME: rdf.render_description(methods),
        CATEGORIES_NAME: rdf.render_categories(methods),
    }


def render_files(methods: Sequence[type[Plugin]]) -> dict[str, bytes]:
    """The content of each file by its name. The library is last, so no host finds it alone."""
    library = Path(__file__).with_name("native") / LIBRARY_NAME
    if not library.is_file():
        raise ChordPluginsError(
            f"{library} is missing; pip builds it, so reinstall the package with pip"
        )
    return {
        MANIFEST_NAME: manifest.render(methods, manifest.worker_command()),
        **description_files(methods),
        LIBRARY_NAME: library.read_bytes(),
    }


def installed_folders() -> list[Path]:
    """The folders on the search path that hold any of our files."""
    searched = dict.fromkeys(plugin_folders.search_path())
    return [folder for folder in searched if files_in(folder)]


def files_in(folder: Path) -> list[Path]:
    try:
        return [folder / name for name in FILE_NAMES if (folder / name).is_file()]
    except PermissionError:
        return []


def default_folder() -> Path:
    """An earlier installation, which would otherwise shadow this one; else the first folder."""
    candidates = [*installed_folders(), *plugin_folders.search_path()]
    return next(filter(plugin_folders.is_writable, candidates), candidates[0])


def methods_for(folder: Path) -> list[type[Plugin]]:
    """Every plugin that loads, and the user's models that ``folder`` holds."""
    return [*hostable_methods(), *own_models.declarations_in(folder)]


def install(folder: Path, methods: Sequence[type[Plugin]]) -> None:
    remove_abandoned_drafts(folder)
    with advising():
        for name, content in render_files(methods).items():
            write_whole(folder / name, content)


def uninstall(folder: Path) -> list[Path]:
    """Remove our files, and nothing else, and return them."""
    return [*_remove(files_in(folder)), *uninstall_models(folder, own_models.names_in(folder))]


def uninstall_models(folder: Path, names: Sequence[str]) -> list[Path]:
    """Remove our copies of these models, and return them. `install` must follow."""
    files = _remove([file for name in names for file in own_models.files_in(folder, name)])
    with suppress(OSError):  # unless it is empty
        (folder / own_models.FOLDER_NAME).rmdir()
    return files


@contextmanager
def advising() -> Iterator[None]:
    """Add to a failure to write in a plugin folder how to get the right to."""
    try:
        yield
    except WriteError as error:
        raise _with_advice(str(error), error.__cause__) from error


def _remove(files: list[Path]) -> list[Path]:
    for file in reversed(files):
        try:
            file.unlink()
        except OSError as error:
            raise _with_advice(f"{file}: cannot remove: {error.strerror}", error) from error
    return files


def _with_advice(message: str, cause: BaseException | None) -> WriteError:
    advice = f"; {plugin_folders.permission_advice()}" if isinstance(cause, PermissionError) else ""
    return WriteError(message + advice)
