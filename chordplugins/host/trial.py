"""A minimal Vamp host: it plays known chords to one plugin and prints the labels that it gets.

`doctor` runs it as a process of its own, which a damaged library may crash. It calls the library
through ctypes because the vamp module is not built for every system.
"""

import ctypes
import sys
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_float, c_int, c_uint, c_void_p
from itertools import count

import numpy as np

from chordplugins.audio.synth import play_chords

PLAYED = ("C:maj", "A:min", "F:maj", "G:maj")
_RATE = 22050
_BLOCK = 1050


class _Feature(ctypes.Structure):
    _fields_ = (("time", c_int * 3), ("count", c_uint), ("values", c_void_p), ("label", c_char_p))


class _FeatureList(ctypes.Structure):
    _fields_ = (("count", c_uint), ("features", POINTER(_Feature)))


class _Descriptor(ctypes.Structure):
    """VampPluginDescriptor, with what is not needed here left opaque."""

    _fields_ = (
        ("api_version", c_uint),
        ("identifier", c_char_p),
        ("_description", c_void_p * 10),
        ("instantiate", CFUNCTYPE(c_void_p, c_void_p, c_float)),
        ("cleanup", CFUNCTYPE(None, c_void_p)),
        ("initialise", CFUNCTYPE(c_int, c_void_p, c_uint, c_uint, c_uint)),
        ("_queries", c_void_p * 12),
        ("process", CFUNCTYPE(POINTER(_FeatureList), c_void_p, POINTER(c_void_p), c_int, c_int)),
        ("get_remaining_features", CFUNCTYPE(POINTER(_FeatureList), c_void_p)),
    )


def _find(library: str, identifier: str) -> _Descriptor:
    try:
        get_descriptor = ctypes.CDLL(library).vampGetPluginDescriptor
    except (OSError, AttributeError) as error:
        sys.exit(f"the library does not load: {error}")
    get_descriptor.restype = POINTER(_Descriptor)
    for index in count():
        found = get_descriptor(2, index)
        if not found:
            break
        if found.contents.identifier.decode() == identifier:
            return found.contents
    sys.exit(1)


def _labels(chords: _FeatureList) -> list[str]:
    return [feature.label.decode() for feature in chords.features[: chords.count]]


def _play(plugin: _Descriptor) -> list[str]:
    """On a fault the library has said why on standard error, so this only exits."""
    instance = plugin.instantiate(ctypes.addressof(plugin), _RATE)
    if not plugin.initialise(instance, 1, _BLOCK, _BLOCK):
        sys.exit(1)
    blocks: np.ndarray = play_chords(PLAYED, rate=_RATE).reshape(-1, _BLOCK)
    labels = []
    for index, block in enumerate(blocks):
        time = divmod(index * _BLOCK * 10**9 // _RATE, 10**9)
        samples = ctypes.byref(c_void_p(block.ctypes.data))
        labels += _labels(plugin.process(instance, samples, *time)[0])
    labels += _labels(plugin.get_remaining_features(instance)[0])
    plugin.cleanup(instance)
    if any(label.startswith("chordplugins failed") for label in labels):
        sys.exit(1)
    return labels


if __name__ == "__main__":
    print(*_play(_find(*sys.argv[1:])))
