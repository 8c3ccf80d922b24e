"""The XML that Sonic Visualiser's layers and sessions share. Times are frames of the audio."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.decoding.timeline import notate
from chordplugins.formats.layer_names import keys_in_words
from chordplugins.formats.lyrics_layer import line_regions
from chordplugins.formats.options import Options
from chordplugins.harmony import Chord
from chordplugins.registry import find_method, method_names
from chordplugins.results import Events, Grid, Notes, Regions

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SEGMENTATION = 1
_AUTO_ALIGNED, _EVENLY_SPACED = 0, 1


class Document:
    """An XML document being built. Adding a result stores its model, and returns a layer for it."""

    def __init__(self, analysis: Analysis, options: Options) -> None:
        self.analysis = analysis
        self.title = options.title_of(analysis)
        self.compares_methods = bool(options.others)
        compared = [each.chords for each in (analysis, *options.others)] + [options.reference]
        self._all_chords = {
            _plain(label) for chords in compared if chords for label in chords.labels
        }
        self.rate = round(analysis.source_rate)
        self.length = round(analysis.duration * self.rate)
        self.root = Element("sv")
        self.data = SubElement(self.root, "data")
        self.display = SubElement(self.root, "display")
        self._last_id = 0

    def add_model(self, name: str, **attributes: object) -> Element:
        """Add a model, Sonic Visualiser's word for a layer's data, that spans the recording."""
        span = {"sampleRate": self.rate, "start": 0, "end": self.length}
        return add(self.data, "model", id=self._new_id(), name=name, **span, **attributes)

    def layer(self, kind: str, name: str, model: Element, **attributes: object) -> Element:
        """Make a layer that shows ``model``. The caller puts it into the document."""
        identity = {"id": self._new_id(), "type": kind, "name": name, "model": model.get("id")}
        return Element("layer", _as_text(identity | attributes))

    def add_chords(self, analysis: Analysis) -> Element:
        """The layer of an analysis's chords. Beside other methods', it is named for its method."""
        name = f"{self.title}: Chords" if self.title else "Chords"
        name = analysis.method if self.compares_methods else name
        return self._add_notated(name, analysis.chords, analysis)

    def add_reference(self, chords: Regions) -> Element:
        """The layer of chords that the analysis is compared with."""
        return self._add_notated("Reference", chords, self.analysis)

    def add_lyrics(self) -> list[Element]:
        """The layer of the words, if there are any."""
        if self.analysis.lyrics is None:
            return []
        lines = line_regions(self.analysis.lyrics, self.analysis.duration)
        labels = [
            line.text if line.is_placed else f"{line.text} (not placed)"
            for line in self.analysis.lyrics.lines
        ]
        return [self.add_regions("Lyrics", Regions(lines.intervals, labels), labels)]

    def add_output(self, analysis: Analysis, identifier: str) -> Element:
        """The layer of an output other than the chords."""
        result = analysis.outputs[identifier]
        name = identifier.capitalize()
        if self.compares_methods and identifier != "beats":
            name = f"{analysis.method}: {name}"
        if isinstance(result, Grid):
            return self._add_grid(name, result, _bin_names(analysis.method, identifier))
        if isinstance(result, Notes):
            return self._add_notes(name, result)
        if isinstance(result, Events):
            return self._add_events(name, result)
        if identifier == "subchords":
            return self._add_notated(name, result, analysis)
        return self.add_regions(name, result)

    def add_regions(self, name: str, regions: Regions, harte: list[str] | None = None) -> Element:
        """Add labelled regions and return their layer. For chords, ``harte`` has Harte's labels."""
        # A region's colour comes from its value, so each label has its own, evenly spread. A chord
        # has the same in every layer.
        kinds = regions.labels if harte is None else list(map(_plain, harte))
        every_kind = {*kinds, *(self._all_chords if harte else ())}
        ranks = {kind: rank for rank, kind in enumerate(sorted(every_kind))}
        model, dataset = self._add_sparse(
            name, 3, subtype="region", minimum=0, maximum=max(len(ranks) - 1, 1), units=""
        )
        spans = self._frames(regions.intervals)
        rows = zip(spans, regions.labels, harte or regions.labels, kinds, strict=True)
        for (start, end), label, exact, kind in rows:
            point = {"frame": start, "value": ranks[kind], "duration": end - start, "label": label}
            add(dataset, "point", **point, **({} if exact == label else {"harte": exact}))
        # Evenly spaced, the colours would reach only as far as this layer has values.
        scale = _EVENLY_SPACED if every_kind == set(kinds) else _AUTO_ALIGNED
        style = {"plotStyle": _SEGMENTATION, "verticalScale": scale, "colourName": "Black"}
        return self.layer("regions", name, model, **style)

    def to_bytes(self) -> bytes:
        """The whole document, as UTF-8."""
        indent(self.root)
        head = '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE sonic-visualiser>\n'
        return f"{head}{tostring(self.root, 'unicode')}\n".encode()

    def _add_notated(self, name: str, chords: Regions, analysis: Analysis) -> Element:
        notation = str(analysis.parameters.get("notation", "harte"))
        if notation == "harte":
            return self.add_regions(name, chords, chords.labels)
        keys = analysis.keys
        if notation != "leadsheet":
            # Sonic Visualiser drops the Harte labels when it saves, but keeps a layer's name.
            name += keys_in_words(keys, chords)
        return self.add_regions(name, notate(chords, keys, notation), chords.labels)

    def _add_events(self, name: str, events: Events) -> Element:
        model, dataset = self._add_sparse(name, 1)
        for frame, label in zip(self._frames(events.times), events.labels, strict=True):
            add(dataset, "point", frame=frame, label=label)
        return self.layer("timeinstants", name, model, plotStyle=0, colourName="Purple")

    def _add_notes(self, name: str, notes: Notes) -> Element:
        model, dataset = self._add_sparse(
            name, 3, subtype="note", minimum=0, maximum=127, units="MIDI units"
        )
        for (start, end), pitch in zip(self._frames(notes.intervals), notes.pitches, strict=True):
            add(dataset, "point", frame=start, value=pitch, duration=end - start, level=0.8)
        return self.layer("notes", name, model, verticalScale=1, colourName="Blue")

    def _add_grid(self, name: str, grid: Grid, bins: tuple[str, ...]) -> Element:
        model = self.add_model(
            name,
            type="dense",
            dimensions=3,
            windowSize=max(1, round(self.rate / grid.frame_rate)),
            yBinCount=grid.values.shape[1],
            minimum=grid.values.min(initial=0),
            maximum=grid.values.max(initial=0),
            startFrame=round(grid.start * self.rate),
        )
        dataset = self._add_dataset(model, dimensions=3, separator=" ")
        for number, bin_name in enumerate(bins):
            add(dataset, "bin", number=number, name=bin_name)
        for number, row in enumerate(grid.values.tolist()):
            add(dataset, "row", n=number).text = " ".join(f"{value:.4g}" for value in row)
        style = {"colourMap": "White on Black", "columnNormalization": "peak", "opaque": "true"}
        return self.layer("colour3dplot", name, model, **style)

    def _add_sparse(
        self, name: str, dimensions: int, **attributes: object
    ) -> tuple[Element, Element]:
        shape = {"type": "sparse", "dimensions": dimensions, "resolution": 1, "notifyOnAdd": "true"}
        model = self.add_model(name, **shape, **attributes)
        # Sonic Visualiser would otherwise tap or play along with the recording.
        add(self.data, "playparameters", mute="true", pan=0, gain=1, model=model.get("id"))
        return model, self._add_dataset(model, dimensions=dimensions)

    def _add_dataset(self, model: Element, **attributes: object) -> Element:
        dataset = add(self.data, "dataset", id=self._new_id(), **attributes)
        model.set("dataset", dataset.attrib["id"])
        return dataset

    def _frames(self, times: np.ndarray) -> list:
        return np.round(times * self.rate).astype(np.int64).tolist()

    def _new_id(self) -> int:
        self._last_id += 1
        return self._last_id


def shown_keys(analysis: Analysis) -> Regions | None:
    """The keys for a session. None are guessed for chords that came from a file."""
    return analysis.keys if analysis.method or "key" in analysis.outputs else None


def _plain(label: str) -> str:
    """One spelling for each chord. Any other label stays as it is."""
    try:
        return str(Chord.parse(label))
    except ValueError:
        return label


def _bin_names(method: str, identifier: str) -> tuple[str, ...]:
    declared = find_method(method).outputs if method in method_names() else ()
    return next((output.bins for output in declared if output.identifier == identifier), ())


def add(parent: Element, tag: str, /, **attributes: object) -> Element:
    """Add a child to ``parent``, replacing any character in ``attributes`` that XML forbids."""
    return SubElement(parent, tag, _as_text(attributes))


def _as_text(attributes: dict[str, object]) -> dict[str, str]:
    return {name: _NOT_XML.sub("\ufffd", str(value)) for name, value in attributes.items()}
