"""Where our training of the network departs from the paper's."""

from typing import NamedTuple


class Departures(NamedTuple):
    """Each can be switched off, so that a benchmark can measure what it is worth."""

    #: A learned offset for each input bin.
    offsets: bool = True
    #: Excerpts with several targets each, in place of one patch for each target.
    excerpts: bool = True
    #: Muon for the inner kernels, in place of Adam.
    muon: bool = True
    #: Degraded copies, other sounds mixed in, and an equaliser, beside the paper's pitch shifts.
    more_augmentation: bool = True


ALL_DEPARTURES = Departures()
