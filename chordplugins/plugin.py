"""The class that every method extends, and the declaration of its outputs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from chordplugins._support.activity import report_activity
from chordplugins.analysis import Analysis
from chordplugins.decoding import timeline
from chordplugins.errors import UsageError
from chordplugins.features.frames import FrameTransform
from chordplugins.features.signal import Signal
from chordplugins.harmony import PITCH_NAMES
from chordplugins.harmony.keys import KEYS, Key
from chordplugins.models.modelfile import weights_hash
from chordplugins.parameters import Parameter
from chordplugins.results import Regions, Result
from chordplugins.rhythm.bars import check_downbeats

# A function stands for a result that is worked out only when asked for. It is given the
# finished chords: tiled, silenced and spelled.
Results = Mapping[str, Result | Callable[[Regions], Result]]


@dataclass(frozen=True)
class Output:
    """One output of a plugin.

    Attributes
    ----------
    kind
        The class of its result: `Regions`, `Grid`, `Events` or `Notes`.
    meaning
        What hosts are told that it is. Regions that mean ``chord`` carry Harte labels.
    bins
        The names of a grid's bins; for events, one name if they carry a value.
    """

    identifier: str
    name: str
    description: str
    kind: Literal["regions", "grid", "events", "notes"]
    meaning: Literal["chord", "chroma", "beat", "key", "note", "segment", ""] = ""
    bins: tuple[str, ...] = ()
    unit: str = ""


STANDARD_OUTPUTS = (
    Output("chords", "Chords", "The chords, from start to end without gaps", "regions", "chord"),
    Output("chroma", "Chroma", "The method's own chromagram", "grid", "chroma", PITCH_NAMES),
    Output(
        "basschroma", "Bass chroma", "The chromagram of the bass", "grid", "chroma", PITCH_NAMES
    ),
    Output(
        "subchords",
        "Subchords",
        "The sonority that fits each frame best, before any temporal model",
        "regions",
        "chord",
    ),
)
#: A plugin that declares this output, and gives it as `Regions`, has its chords spelled by it.
KEY_OUTPUT = Output("key", "Key", "The key and its changes, such as B:major", "regions", "key")

NOTATION = Parameter.choice(
    "notation",
    "Notation",
    "How chords are shown: F#:min7/b3, F#m7/A, vi65 or 6m7/1. JAMS and .lab always hold Harte",
    default="harte",
    choices=("harte", "leadsheet", "roman", "nashville"),
)


class _KeyParameter(Parameter):
    """Hosts list the major and minor keys. Elsewhere a key may be typed in any spelling or mode."""

    @property
    def allowed(self) -> str:
        return "auto, or a key such as Bb:major, A:minor or E:phrygian"

    def _convert(self, value: Any) -> str:
        return "auto" if str(value).strip().lower() == "auto" else Key.parse(str(value)).label


KEY = _KeyParameter.choice(
    "key",
    "Key",
    "The key that spells the chords and gives their numerals; auto finds it and its changes",
    default="auto",
    choices=("auto", *(key.label for key in KEYS)),
)


class Plugin(ABC):
    """A chord recogniser: declare the class attributes and write `analyse`.

    `NOTATION` and the `STANDARD_OUTPUTS` are added to what a subclass declares. An instance holds
    checked ``settings`` and no other state, so it can analyse any number of recordings.
    """

    identifier: ClassVar[str]
    name: ClassVar[str]
    description: ClassVar[str]
    maker: ClassVar[str] = "chordplugins"
    version: ClassVar[int] = 1
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    outputs: ClassVar[tuple[Output, ...]] = ()
    #: Spectrograms that `analyse` will ask the signal for; they are computed during decoding.
    streamed: ClassVar[tuple[FrameTransform, ...]] = ()
    #: False if `analyse` takes only streamed spectrograms, each once, and never ``signal.samples``.
    #: The samples are then not kept, which saves 160 MB an hour. A subclass must say so again.
    needs_samples: ClassVar[bool] = True
    #: False if `run` is to leave the chords as they are. They must then cover the recording.
    tidied: ClassVar[bool] = True
    #: The name of the module that ``chordplugins train`` imports, if the plugin can be trained.
    trainer: ClassVar[str | None] = None

    def __init_subclass__(cls) -> None:
        declared = {p.identifier: p for p in (*cls.parameters, NOTATION)}
        if cls.__module__.startswith("chordplugins.methods."):  # others declare it if they want it
            declared[KEY.identifier] = declared.pop(KEY.identifier, KEY)
        cls.parameters = tuple(declared.values())
        cls.outputs = tuple({o.identifier: o for o in (*STANDARD_OUTPUTS, *cls.outputs)}.values())
        cls.needs_samples = vars(cls).get("needs_samples", True)

    def __init__(self, **settings: Any) -> None:
        declared = {parameter.identifier: parameter for parameter in self.parameters}
        self._require_known("parameter", settings, declared)
        self.settings: dict[str, Any] = {
            name: parameter.check(settings.get(name, parameter.default))
            for name, parameter in declared.items()
        }

    def prepare(self) -> None:  # noqa: B027 - most methods have nothing to load
        """Load models and slow imports now, so that a fault shows before any audio is read."""

    def streamed_for(self, outputs: Iterable[str] | None) -> tuple[FrameTransform, ...]:
        """Say which spectrograms to compute during decoding; by default, those of `streamed`.

        Override this if some are needed only for certain outputs or settings.

        Parameters
        ----------
        outputs
            The outputs that are wanted besides ``chords``, or None for all.
        """
        return self.streamed

    @abstractmethod
    def analyse(self, signal: Signal) -> Results:
        """Compute the outputs for one recording. Every plugin implements this.

        `run` then fills the gaps between the chords, labels silences ``N`` and spells the chords in
        their key.

        Parameters
        ----------
        signal
            The recording as mono audio at 11,025 Hz.

        Returns
        -------
        Results
            Every declared output, by identifier. In place of a costly result other than ``chords``,
            give a function that takes the finished chords; it is called only if the output is
            wanted.
        """

    def run(
        self,
        signal: Signal,
        outputs: Iterable[str] | None = None,
        source: Path | None = None,
        beats: np.ndarray | None = None,
        downbeats: Iterable[float] = (),
    ) -> Analysis:
        """Analyse a signal and finish the results.

        Parameters
        ----------
        signal
            The recording.
        outputs
            The outputs to keep besides ``chords``; by default, all.
        source
            The audio file, to be named in the analysis.
        beats
            (n, 2) the user's own beats, from `check_beats`: times in seconds and positions in the
            bar. The plugin must have a beats output.
        downbeats
            Times in seconds at which the user says that a bar starts. It needs that output too.

        Returns
        -------
        Analysis
            The results, with chords that cover the recording without gaps.
        """
        wanted = self.check_outputs(outputs)
        if beats is not None:
            self.require_beats()
            signal = replace(signal, beats=beats)
        if downbeats := check_downbeats(downbeats, signal.duration):
            self.require_beats()
            signal = replace(signal, downbeats=downbeats)
        report_activity("finding the chords")
        results = self.analyse(signal)
        chords = results["chords"]
        if not isinstance(chords, Regions):
            raise TypeError(f"{self.identifier}: the chords output must be Regions")
        given_key = self.settings["key"] if KEY in self.parameters else "auto"
        if self.tidied:
            chords = timeline.tile(chords, signal)
            own = results["key"] if KEY_OUTPUT in self.outputs else None
            keys = own if isinstance(own, Regions) else timeline.key_regions(chords, given_key)
            chords = timeline.spell(chords, keys)
        finished: dict[str, Result] = {"chords": chords}
        for output in self.outputs[1:]:
            if output.identifier in wanted:
                report_activity(f"finding the {output.identifier}")
                entry = results[output.identifier]
                result = entry(chords) if callable(entry) else entry
                if self.tidied and output.meaning == "chord" and isinstance(result, Regions):
                    result = timeline.spell(timeline.tile(result, signal), keys)
                finished[output.identifier] = result
        if given_key != "auto":  # kept even if it was not asked for, as the chords cannot tell it
            finished["key"] = timeline.key_regions(chords, given_key)
        return Analysis(
            finished,
            signal.duration,
            self.identifier,
            dict(self.settings),
            source,
            signal.source_rate,
            title=signal.title,
            artist=signal.artist,
            recognised=chords.copy(),
            weights=self.weights,
        )

    @cached_property
    def weights(self) -> str:
        """A short hash of the model file in use; empty for a method that has none."""
        model = self.settings.get("model")
        return weights_hash(self.identifier, model if isinstance(model, str) else None)

    def check_outputs(self, outputs: Iterable[str] | None) -> set[str]:
        """Give the identifiers of the wanted outputs, or raise `UsageError` if one is unknown.

        Parameters
        ----------
        outputs
            Identifiers, or None for all.
        """
        declared = {output.identifier: output for output in self.outputs}
        outputs = [outputs] if isinstance(outputs, str) else outputs
        wanted = set(declared if outputs is None else outputs)
        self._require_known("output", wanted, declared)
        return wanted

    def require_beats(self) -> None:
        """Raise `UsageError` unless the plugin has a beats output."""
        if all(output.meaning != "beat" for output in self.outputs):
            raise UsageError(f"{self.identifier} has no beats output, so it cannot take yours")

    def _require_known(self, what: str, names: Iterable[str], known: Mapping[str, object]) -> None:
        for name in names:
            if name not in known:
                raise UsageError(
                    f"{self.identifier} has no {what} {name!r}; allowed: {', '.join(known)}"
                )
