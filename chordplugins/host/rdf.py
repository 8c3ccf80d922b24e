"""The .n3 and .cat files, from which hosts learn what outputs mean and where to list plugins."""

import json
from collections.abc import Iterator, Sequence

from chordplugins.host.descriptors import (
    LIBRARY,
    OutputDescriptor,
    ParameterDescriptor,
    host_name,
    parameters_of,
)
from chordplugins.host.manifest import decimal, rights
from chordplugins.plugin import Output, Plugin

# Sonic Visualiser fails a transform whose file does not declare doap.
_PREFIXES = """\
# Generated from the plugins' declarations.
@prefix af: <http://purl.org/ontology/af/> .
@prefix dc: <http://purl.org/dc/elements/1.1/> .
@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix vamp: <http://purl.org/ontology/vamp/> .
@prefix : <#> .
"""
_MEANINGS = {
    "chord": ("vamp:computes_event_type", "af:ChordSegment"),
    "chroma": ("vamp:computes_signal_type", "af:Chromagram"),
    "beat": ("vamp:computes_event_type", "af:Beat"),
    "key": ("vamp:computes_event_type", "af:KeySegment"),
    "note": ("vamp:computes_event_type", "af:Note"),
    "segment": ("vamp:computes_event_type", "af:StructuralSegment"),
}

Property = tuple[str, str]


def render_categories(methods: Sequence[type[Plugin]]) -> bytes:
    return "".join(f"vamp:{LIBRARY}:{m.identifier}::Notes > Chords\n" for m in methods).encode()


def render_description(methods: Sequence[type[Plugin]]) -> bytes:
    library = [
        ("a", "vamp:PluginLibrary"),
        ("vamp:identifier", _text(LIBRARY)),
        ("dc:title", _text(LIBRARY)),
        ("dc:description", _text("Chord recognition")),
        *(("vamp:available_plugin", f":plugin_{method.identifier}") for method in methods),
    ]
    blocks = [_PREFIXES, _block(":library", library)]
    for method in methods:
        blocks += _plugin_blocks(method)
    return "\n".join(blocks).encode(errors="replace")


def _plugin_blocks(method: type[Plugin]) -> list[str]:
    node = f":plugin_{method.identifier}"
    parameters = {f"{node}_param_{p.identifier}": _parameter(p) for p in parameters_of(method)}
    outputs = {f"{node}_output_{o.identifier}": _output(o) for o in method.outputs}
    plugin = [
        ("a", "vamp:Plugin"),
        *_names(method.identifier, host_name(method.name), method.description),
        ("vamp:name", _text(host_name(method.name))),
        ("foaf:maker", f"[ foaf:name {_text(method.maker)} ]"),
        ("dc:rights", _text(rights(method))),
        ("vamp:vamp_API_version", "vamp:api_version_2"),
        ("owl:versionInfo", _text(str(method.version))),
        ("vamp:input_domain", "vamp:TimeDomain"),
        *(("vamp:parameter", name) for name in parameters),
        *(("vamp:output", name) for name in outputs),
    ]
    parts = {**parameters, **outputs}
    return [_block(node, plugin), *(_block(name, list(part)) for name, part in parts.items())]


def _parameter(parameter: ParameterDescriptor) -> Iterator[Property]:
    yield "a", "vamp:Parameter"
    yield from _names(parameter.identifier, parameter.name, parameter.description)
    yield "vamp:unit", _text(parameter.unit)
    yield "vamp:min_value", decimal(parameter.minimum)
    yield "vamp:max_value", decimal(parameter.maximum)
    yield "vamp:default_value", decimal(parameter.default)
    if parameter.quantised:
        yield "a", "vamp:QuantizedParameter"
        yield "vamp:quantize_step", "1"
    if parameter.value_names:
        yield "vamp:value_names", _list(parameter.value_names)


def _output(declared: Output) -> Iterator[Property]:
    output = OutputDescriptor.of(declared)
    yield "a", "vamp:DenseOutput" if output.rate else "vamp:SparseOutput"
    yield from _names(output.identifier, output.name, output.description)
    yield "vamp:unit", _text(output.unit)
    yield "vamp:fixed_bin_count", _text("true")
    yield "vamp:bin_count", str(len(output.bins))
    if output.bins:
        yield "vamp:bin_names", _list(output.bins)
    yield "vamp:sample_type", "vamp:FixedSampleRate" if output.rate else "vamp:VariableSampleRate"
    if output.rate:
        yield "vamp:sample_rate", str(output.rate)
    if declared.meaning:
        yield _MEANINGS[declared.meaning]


def _names(identifier: str, name: str, description: str) -> Iterator[Property]:
    yield "vamp:identifier", _text(identifier)
    yield "dc:title", _text(name)
    yield "dc:description", _text(description)


def _block(subject: str, properties: Sequence[Property]) -> str:
    lines = " ;\n".join(f"    {name} {value}" for name, value in properties)
    return f"{subject}\n{lines} .\n"


def _list(names: Sequence[str]) -> str:
    return f"( {' '.join(map(_text, names))} )"


def _text(text: str) -> str:
    # A JSON string is also a Turtle string.
    return json.dumps(" ".join(text.split()), ensure_ascii=False)
