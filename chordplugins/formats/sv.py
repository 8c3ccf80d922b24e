"""Writing a Sonic Visualiser session (.sv).

The first pane has the waveform under its chords and beats. Each further method and output has a
pane of its own, and the sections, the key and the lyrics come last.
"""

import bz2
import warnings
from pathlib import Path
from xml.etree.ElementTree import Element

from chordplugins.analysis import Analysis
from chordplugins.audio.playable import opens_in_sonic_visualiser
from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.formats.options import Options
from chordplugins.formats.sonic_xml import Document, add, shown_keys
from chordplugins.results import Grid, Regions

# In pixels. A session cannot size the window, so the start must show on a small screen too.
_PANE_WIDTH, _HEIGHT = 540, 600
# With more than this in that width, the labels of a pop song run into each other.
_SECONDS_IN_VIEW = 16
# The share of the height that each pane of chords or grids has, against one of sections or keys.
_TALL = 3
_OF_THE_SONG = ("beats", "sections", "key")


def write(analysis: Analysis, options: Options) -> bytes:
    """Write the session, compressed with bzip2. It refers to the recording by its full path."""
    if analysis.source is None:
        raise UsageError("a .sv session needs the audio's file; without one, write .svl")
    _warn_if_unplayable(analysis.source)
    document = Document(analysis, options)
    audio = document.add_model(
        analysis.source.name, type="wavefile", file=analysis.source.resolve(), mainModel="true"
    )
    ruler = document.layer("timeruler", "Ruler", audio, colourName="Black")
    waveform = document.layer("waveform", "Waveform", audio, channelMode=1, colourName="Blue")
    analyses = (analysis, *options.others)
    # These are the same for every method, so the first that has one gives it.
    givers = {name: a for a in reversed(analyses) for name in _OF_THE_SONG if name in a.outputs}

    beats = [document.add_output(givers["beats"], "beats")] if "beats" in givers else []
    chords, *tall = (document.add_chords(each) for each in analyses)
    if options.reference is not None:
        tall.append(document.add_reference(options.reference))
    for each, names in options.outputs_of_each(analysis):
        for name in (name for name in names[1:] if name not in _OF_THE_SONG):
            tall.append(document.add_output(each, name))
            if isinstance(each.outputs[name], Grid):
                _mark_as_derived(document, tall[-1], audio, f"{each.method}:{name}")
    sections = givers.get("sections", analysis).outputs.get("sections")
    strips = {"Sections": sections, "Key": shown_keys(givers.get("key", analysis))}
    low = [
        document.add_regions(name, regions)
        for name, regions in strips.items()
        if isinstance(regions, Regions) and len(regions)
    ]
    low += document.add_lyrics()

    panes = [[ruler, waveform, *beats, chords], *([ruler, layer] for layer in (*tall, *low))]
    shares = [_TALL] * (1 + len(tall)) + [1] * len(low)
    document.data.extend(dict.fromkeys(layer for pane in panes for layer in pane))
    for layers, share in zip(panes, shares, strict=True):
        _add_pane(document, layers, _HEIGHT * share // sum(shares))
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
