"""Layers that Sonic Visualiser imports over a recording that is already open."""

from chordplugins.analysis import Analysis
from chordplugins.formats.options import Options
from chordplugins.formats.sonic import Document


def write(analysis: Analysis, options: Options) -> bytes:
    document = Document(analysis, options.title_of(analysis))
    layers = [document.add_output(name) for name in options.outputs_of(analysis)]
    # The last layer is drawn on top.
    document.display.extend(reversed(layers))
    return document.to_bytes()
