"""The files that are generated from the plugins' declarations."""

import pytest
import rdflib

from chordplugins import find_method, method_names
from chordplugins.host import rdf
from tests.host.toys import Toy
from tools.generate import generated_files

VAMP = rdflib.Namespace("http://purl.org/ontology/vamp/")
FEATURES = rdflib.Namespace("http://purl.org/ontology/af/")


def test_the_generated_files_are_up_to_date():
    stale = [path.name for path, text in generated_files().items() if path.read_bytes() != text]
    assert not stale, "run `make generated`"


@pytest.mark.parametrize("method", [*map(find_method, method_names()), Toy])
def test_the_rdf_parses_and_says_what_each_output_means(method):
    graph = rdflib.Graph().parse(data=rdf.render_description([method]), format="turtle")
    plugin = graph.value(
        graph.value(None, rdflib.RDF.type, VAMP.PluginLibrary), VAMP.available_plugin
    )
    assert str(graph.value(plugin, VAMP.identifier)) == method.identifier
    outputs = {str(graph.value(o, VAMP.identifier)): o for o in graph.objects(plugin, VAMP.output)}
    assert outputs.keys() == {output.identifier for output in method.outputs}
    for name in ("chords", "subchords"):
        assert graph.value(outputs[name], VAMP.computes_event_type) == FEATURES.ChordSegment
    for name in ("chroma", "basschroma"):
        assert graph.value(outputs[name], VAMP.computes_signal_type) == FEATURES.Chromagram
