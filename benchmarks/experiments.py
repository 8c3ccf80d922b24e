"""The variants that each paper compares, with its figures and its findings.

A variant is written as the parameters that differ from the plugin's defaults.
"""

from typing import NamedTuple

DEFAULTS = ""


class Finding(NamedTuple):
    """It holds if the variant ``higher`` has more of ``measure`` than the variant ``lower``."""

    claim: str
    measure: str
    higher: str
    lower: str


class Experiment(NamedTuple):
    """``published`` gives each variant as many of the ``measures`` as the paper prints."""

    data: str
    measures: tuple[str, ...]
    published: dict[str, tuple[float, ...]]
    findings: tuple[Finding, ...]


_TRAINED = "training=all"
_RANDOM = f"{_TRAINED} transitions=random"
_DIAGONAL = f"{_RANDOM} covariance=diagonal"
_BELLO = Experiment(
    "28 Beatles songs",
    ("exact_triads",),
    {
        _DIAGONAL: (0.2636,),
        f"{_RANDOM} covariance=weighted": (0.3519,),
        _RANDOM: (0.3874,),
        _TRAINED: (0.4293,),
        "scope=frame": (0.6687,),
        DEFAULTS: (0.7504,),
        "rolloff=5250": (),
    },
    (
        Finding("Beats beat frames", "exact_triads", DEFAULTS, "scope=frame"),
        Finding("Training the observation model hurts", "exact_triads", DEFAULTS, _TRAINED),
        Finding("The circle of fifths beats a random start", "exact_triads", _TRAINED, _RANDOM),
        Finding("The full covariance beats the diagonal", "exact_triads", _RANDOM, _DIAGONAL),
    ),
)

_THEORY_1, _THEORY_4 = "observations=2 harmonics=1", "observations=2 harmonics=4"
_PAPADOPOULOS = Experiment(
    "110 Beatles songs",
    ("exact_triads", "close_triads"),
    {
        "observations=1": (0.6995, 0.8408),
        _THEORY_1: (0.6157, 0.7467),
        _THEORY_4: (0.6928, 0.8182),
        "harmonics=1": (0.6754, 0.8122),
        "harmonics=4": (0.7024, 0.8257),
        DEFAULTS: (0.7096, 0.8618),
        **{f"transitions={method}": () for method in "ACD"},
    },
    (
        Finding("Harmonics help method 2", "exact_triads", _THEORY_4, _THEORY_1),
        Finding("Harmonics help method 3", "exact_triads", DEFAULTS, "harmonics=1"),
        Finding("Six harmonics beat four", "exact_triads", DEFAULTS, "harmonics=4"),
        Finding("Method 3 beats trained Gaussians", "exact_triads", DEFAULTS, "observations=1"),
        *(
            Finding(f"Transitions B beat {other}", "exact_triads", DEFAULTS, f"transitions={other}")
            for other in "ACD"
        ),
    ),
)

_SINGLE = "duplicate_states=off"
_MAUCH = Experiment(
    "175 Beatles songs",
    ("merged_accuracy", "full_accuracy", "fragmentation"),
    {
        f"bass=off {_SINGLE}": (0.6385, 0.4917, 1.72),
        "bass=off": (0.6404, 0.4864, 1.12),
        _SINGLE: (0.6559, 0.5090, 1.68),
        DEFAULTS: (0.6591, 0.5037, 1.13),
    },
    (
        Finding("The bass helps", "merged_accuracy", DEFAULTS, "bass=off"),
        Finding("Single states fragment more than duplicates", "fragmentation", _SINGLE, DEFAULTS),
    ),
)

_UNCORRECTED = "merge_same_root=off merge_single_beats=off"
_GLAZYRIN = Experiment(
    "the 218 songs of Isophonics",
    ("aor", "waor", "seg"),
    {
        DEFAULTS: (0.7824, 0.7686, 0.7836),
        "smoothing=chroma": (),
        "smoothing=none": (),
        _UNCORRECTED: (),
        "vocabulary=NG2": (),
    },
    (
        Finding("Smoothing spectra beats smoothing chroma", "waor", DEFAULTS, "smoothing=chroma"),
        Finding("Smoothing helps", "waor", DEFAULTS, "smoothing=none"),
        Finding("The corrections help", "waor", DEFAULTS, _UNCORRECTED),
        Finding("NG2 confuses plain triads with sevenths", "sevenths", DEFAULTS, "vocabulary=NG2"),
    ),
)

EXPERIMENTS = {
    "bello": _BELLO,
    "papadopoulos": _PAPADOPOULOS,
    "mauch": _MAUCH,
    "glazyrin": _GLAZYRIN,
}
