"""Writing layers (.svl), which Sonic Visualiser imports over a recording that is already open."""

from chordplugins.analysis import Analysis
from chordplugins.formats.options import Options
from chordplugins.formats.sonic_xml import Document

_BARS = "0"


def write(analysis: Analysis, options: Options) -> bytes:
    """Write one layer for each method's chords, one for each included output, and the lyrics."""
    document = Document(analysis, options)
    wanted = options.outputs_of_each(analysis)
    layers = [document.add_chords(each) for each, _ in wanted]
    layers += [document.add_output(each, name) for each, names in wanted for name in names[1:]]
    layers += document.add_lyrics()
    # All layers open in one pane, where a second set of full-height regions would hide the chords.
    for layer in layers[1:]:
        if layer.get("type") == "regions":
            layer.set("plotStyle", _BARS)
    # The last layer is drawn on top.
    document.display.extend(reversed(layers))
    return document.to_bytes()
