"""Faults that a user can mend. Each message is one line that names the file and the cause."""


class ChordPluginsError(Exception):
    """The base of every fault that is reported without a traceback."""


class AudioError(ChordPluginsError, ValueError):
    """Audio that cannot be read or analysed."""


class AnnotationError(ChordPluginsError, ValueError):
    """An annotation file, or a corpus of them, that cannot be read."""


class ModelError(ChordPluginsError, ValueError):
    """A model file that is missing, damaged, or made for something else."""


class UsageError(ChordPluginsError, ValueError):
    """A wrong method, parameter, output or format. The command line exits with 2."""


class WriteError(ChordPluginsError, OSError):
    """A result that could not be written."""


class MissingToolError(ChordPluginsError):
    """A program or an optional package that is needed and not installed."""


class PluginError(ChordPluginsError):
    """A fault in another package's plugin. The command line shows the traceback of its cause."""


class ChordPluginsWarning(UserWarning):
    """The result stands, but the user should know something about it."""
