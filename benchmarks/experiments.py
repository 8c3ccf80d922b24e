"""The variants that each paper compares, with its figures and its findings.

A variant is written as the parameters that differ from the plugin's defaults.
"""

from typing import Literal, NamedTuple

DEFAULTS = ""


class Column(NamedTuple):
    """A ``measure`` of all songs, or of those whose names hold ``album``.

    ``sd`` is the standard deviation over the songs, and ``mean`` counts every song alike.
    """

    title: str
    measure: str
    statistic: Literal["total", "total ± sd", "mean ± sd"] = "total"
    album: str = ""


class Table(NamedTuple):
    """``published`` gives each variant's figures as the paper has them, if it has any."""

    columns: tuple[Column, ...]
    published: dict[str, tuple[str, ...]]


class Finding(NamedTuple):
    """It holds if the variant ``higher`` has more of ``measure`` than the variant ``lower``."""

    claim: str
    measure: str
    higher: str
    lower: str


class Experiment(NamedTuple):
    """``cross_validated`` are the variants that the paper trains on its own test songs."""

    data: str
    tables: tuple[Table, ...]
    findings: tuple[Finding, ...]
    cross_validated: tuple[str, ...] = ()

    @property
    def variants(self) -> list[str]:
        return list(self.tables[0].published)


_PRINTED = "variant=printed"

_TRAINED = f"{_PRINTED} training=all"
_RANDOM = f"{_TRAINED} transitions=random"
_WEIGHTED, _DIAGONAL = f"{_RANDOM} covariance=weighted", f"{_RANDOM} covariance=diagonal"
_FRAMES = f"{_PRINTED} scope=frame"
_BELLO_FIGURE_4 = Table(
    (
        Column("Please Please Me", "exact_triads", album="Please Please Me/"),
        Column("Beatles for Sale", "exact_triads", album="Beatles for Sale/"),
        Column("Exact", "exact_triads"),
    ),
    {
        _DIAGONAL: ("0.229", "0.298", "0.264"),
        _WEIGHTED: ("0.341", "0.362", "0.352"),
        _RANDOM: ("0.331", "0.444", "0.387"),
        _TRAINED: ("0.381", "0.478", "0.429"),
        _FRAMES: ("0.590", "0.748", "0.669"),
        _PRINTED: ("0.686", "0.815", "0.750"),
    },
)
_BELLO = Experiment(
    "the 28 songs of two Beatles albums",
    (_BELLO_FIGURE_4,),
    (
        Finding("Beats do better than frames", "exact_triads", _PRINTED, _FRAMES),
        Finding("Training the observation model hurts", "exact_triads", _PRINTED, _TRAINED),
        Finding("The circle of fifths beats a random start", "exact_triads", _TRAINED, _RANDOM),
        Finding("The weighted diagonal beats the plain one", "exact_triads", _WEIGHTED, _DIAGONAL),
        Finding("The full covariance beats the plain diagonal", "exact_triads", _RANDOM, _DIAGONAL),
    ),
)

_METHOD_1 = f"{_PRINTED} observations=1"
_THEORY_1, _THEORY_4 = (f"{_PRINTED} observations=2 harmonics={count}" for count in (1, 4))
_TEMPLATES_1, _TEMPLATES_4 = (f"{_PRINTED} harmonics={count}" for count in (1, 4))
_MATRICES = {name: f"{_PRINTED} transitions={name}" for name in "ACD"}
_PAPADOPOULOS_TABLE_3 = Table(
    (Column("Exact", "exact_triads", "total ± sd"), Column("Close", "close_triads", "total ± sd")),
    {
        _METHOD_1: ("0.700 ± 0.149", "0.841 ± 0.099"),
        _THEORY_1: ("0.616 ± 0.147", "0.747 ± 0.105"),
        _THEORY_4: ("0.693", "0.818 ± 0.099"),  # the first's deviation is misprinted as 114.2%
        _TEMPLATES_1: ("0.675 ± 0.135", "0.812 ± 0.096"),
        _TEMPLATES_4: ("0.702 ± 0.170", "0.826 ± 0.105"),
        _PRINTED: ("0.710 ± 0.192", "0.862 ± 0.087"),
        **dict.fromkeys(_MATRICES.values(), ()),
    },
)
_PAPADOPOULOS = Experiment(
    "the 110 songs of the first eight Beatles albums",
    (_PAPADOPOULOS_TABLE_3,),
    (
        Finding("Harmonics help method 2", "exact_triads", _THEORY_4, _THEORY_1),
        Finding("Harmonics help method 3", "exact_triads", _PRINTED, _TEMPLATES_1),
        Finding("Six harmonics beat four", "exact_triads", _PRINTED, _TEMPLATES_4),
        Finding("Method 3 beats trained Gaussians", "exact_triads", _PRINTED, _METHOD_1),
        *(
            Finding(f"Matrix B beats {name}", "exact_triads", _PRINTED, variant)
            for name, variant in _MATRICES.items()
        ),
    ),
    cross_validated=(_METHOD_1, _MATRICES["C"], _MATRICES["D"]),
)

_NEITHER, _NO_BASS, _SINGLE, _BOTH = (
    f"bass={bass} duplicate_states={states}" for bass in ("off", "on") for states in ("off", "on")
)
_MAUCH_TABLES_2_AND_3 = Table(
    (
        Column("Merged", "merged_accuracy"),
        Column("Full", "full_accuracy"),
        Column("Fragmentation", "fragmentation"),
    ),
    {
        _NEITHER: ("0.639", "0.492", "1.72"),
        _NO_BASS: ("0.640", "0.486", "1.12"),
        _SINGLE: ("0.656", "0.509", "1.68"),
        _BOTH: ("0.659", "0.504", "1.13"),
    },
)
_MAUCH_TABLE_1 = Table(
    (
        Column("Merged by song", "merged_accuracy", "mean ± sd"),
        Column("Full by song", "full_accuracy", "mean ± sd"),
    ),
    {
        _NEITHER: ("0.647 ± 0.118", "0.499 ± 0.137"),
        _NO_BASS: ("0.650 ± 0.132", "0.494 ± 0.149"),
        _SINGLE: ("0.665 ± 0.116", "0.516 ± 0.139"),
        _BOTH: ("0.668 ± 0.130", "0.512 ± 0.157"),
    },
)
_MAUCH = Experiment(
    "175 Beatles songs",
    (_MAUCH_TABLES_2_AND_3, _MAUCH_TABLE_1),
    (
        Finding("The bass helps", "merged_accuracy", _BOTH, _NO_BASS),
        Finding("Single states fragment more than duplicates", "fragmentation", _SINGLE, _BOTH),
    ),
    cross_validated=(_NEITHER, _NO_BASS, _SINGLE, _BOTH),
)

_ON_CHROMA, _UNSMOOTHED = f"{_PRINTED} smoothing=chroma", f"{_PRINTED} smoothing=none"
_UNCORRECTED = f"{_PRINTED} merge_same_root=off merge_single_beats=off"
_NG2 = f"{_PRINTED} vocabulary=NG2"
_GLAZYRIN_TABLE_1 = Table(
    (Column("AOR", "aor"), Column("WAOR", "waor"), Column("Segmentation", "seg", "mean ± sd")),
    {
        _PRINTED: ("0.782", "0.769", "0.784"),
        **dict.fromkeys((_ON_CHROMA, _UNSMOOTHED, _UNCORRECTED, _NG2), ()),
    },
)
_GLAZYRIN = Experiment(
    "218 songs by the Beatles, Queen and Zweieck",
    (_GLAZYRIN_TABLE_1,),
    (
        Finding("Smoothing spectra beats smoothing chroma", "waor", _PRINTED, _ON_CHROMA),
        Finding("Smoothing helps", "waor", _PRINTED, _UNSMOOTHED),
        Finding("The corrections help", "waor", _PRINTED, _UNCORRECTED),
        Finding("NG1 is right more often than NG2", "sevenths", _PRINTED, _NG2),
    ),
)

_KORZENIOWSKI_TABLE_I = Table(
    (Column("majmin", "majmin"),),
    {
        "temporal=none": ("0.785",),
        "temporal=durations": ("0.793",),
        "temporal=2-gram": ("0.796",),
        "temporal=3-gram": ("0.797",),
        "temporal=4-gram": ("0.798",),
        "temporal=5-gram": ("0.799",),
    },
)
_KORZENIOWSKI = Experiment(
    "1,125 songs, of which 217 are from Isophonics",
    (_KORZENIOWSKI_TABLE_I,),
    (
        Finding("Durations help", "majmin", "temporal=durations", "temporal=none"),
        Finding(
            "The 2-gram beats durations alone", "majmin", "temporal=2-gram", "temporal=durations"
        ),
        Finding("The 5-gram beats the 2-gram", "majmin", "temporal=5-gram", "temporal=2-gram"),
    ),
)

EXPERIMENTS = {
    "bello": _BELLO,
    "papadopoulos": _PAPADOPOULOS,
    "mauch": _MAUCH,
    "glazyrin": _GLAZYRIN,
    "korzeniowski": _KORZENIOWSKI,
}
