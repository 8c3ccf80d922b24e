"""Writing a Sonic Visualiser session (.sv).

The first pane has the waveform under its chords and beats. Each further output has its own pane.
"""

import bz2
import warnings
from pathlib import Path
from xml.etree.ElementTree import Element

from chordplugins.analysis import Analysis
from chordplugins.audio.playable import opens_in_sonic_visualiser
from chordplugins.decoding.timeline import notate
from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.formats.options import Options
from chordplugins.formats.sonic_xml import Document, add
from chordplugins.results import Grid

# In pixels. A session cannot size the window, so the start must show on a small screen too.
_PANE_WIDTH, _HEIGHT = 540, 600
# With more than this in that width, the labels of a pop song run into each other.
_SECONDS_IN_VIEW = 16


def write(analysis: Analysis, options: Options) -> bytes:
    """Write the session, compressed with bzip2. It refers to the recording by its full path."""
    if analysis.source is None:
        raise UsageError("a .sv session needs the audio's file; without one, write .svl")
    _warn_if_unplayable(analysis.source)
    document = Document(analysis, options.title_of(analysis))
    audio = document.add_model(
        analysis.source.name, type="wavefile", file=analysis.source.resolve(), mainModel="true"
    )
    ruler = document.layer("timeruler", "Ruler", audio, colourName="Black")
    waveform = document.layer("waveform", "Waveform", audio, channelMode=1, colourName="Blue")
    shown = {name: document.add_output(name) for name in options.outputs_of(analysis, ["beats"])}
    for name, layer in shown.items():
        if isinstance(analysis.outputs[name], Grid):
            _mark_as_derived(document, layer, audio, f"{analysis.method}:{name}")
    panes = [[ruler, waveform, *(shown.pop(name) for name in ("beats", "chords") if name in shown)]]
    if (reference := options.reference) is not None:
        notation = str(analysis.parameters.get("notation", "harte"))
        named = reference if notation == "harte" else notate(reference, analysis.keys, notation)
        panes.append([ruler, document.add_regions("Reference", named, reference.labels)])
    panes += [[ruler, layer] for layer in shown.values()]

    document.data.extend(dict.fromkeys(layer for pane in panes for layer in pane))
    for layers in panes:
        _add_pane(document, layers, _HEIGHT // len(panes))
    return bz2.compress(document.to_bytes())


def _warn_if_unplayable(audio: Path) -> None:
    if audio.exists() and not opens_in_sonic_visualiser(audio):
        warnings.warn(
            f"{audio}: Sonic Visualiser may not open this kind of audio under this name, nor then "
            "the session; use `chordplugins view`, which gives it a FLAC copy, or convert the "
            "recording to FLAC or WAV and analyse that",
            ChordPluginsWarning,
            stacklevel=2,
        )


def _mark_as_derived(document: Document, layer: Element, audio: Element, output: str) -> None:
    """Mark a grid as a plugin's output, so that Sonic Visualiser saves only how to compute it.

    Saving all the values of a grid would freeze it.
    """
    origin = {"source": audio.get("id"), "model": layer.get("model"), "channel": -1}
    derivation = add(document.data, "derivation", type="transform", **origin)
    add(derivation, "transform", id=f"vamp:chordplugins:{output}", sampleRate=document.rate)


def _add_pane(document: Document, layers: list[Element], height: int) -> None:
    in_view = min(document.length, _SECONDS_IN_VIEW * document.rate)
    view = add(
        document.display,
        "view",
        type="pane",
        centre=in_view // 2,
        zoom=max(1, in_view // _PANE_WIDTH),
        followPan=1,
        followZoom=1,
        tracking="page",
        centreLineVisible=0,
        height=height,
    )
    for layer in layers:
        identity = {name: layer.get(name) for name in ("id", "type", "name", "model")}
        add(view, "layer", **identity, visible="true")
