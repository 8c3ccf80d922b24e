"""`leadsheet`'s network on a stream.

Only the newest frames go through it. A frame that has had two seconds of audio after it is
settled: the network keeps what it needs of it, and never works it out again.
"""

import numpy as np

from chordplugins.methods.leadsheet.layout import STRIDE
from chordplugins.methods.leadsheet.network import Memory, Network, Posteriors
from chordplugins.methods.live.front_end import PARTIAL_FRAMES

#: The frames that every prediction covers, once there are so many.
RECENT_FRAMES = 20

_LONGEST_UNSETTLED = RECENT_FRAMES + 2 * STRIDE


class SlidingNetwork:
    """Takes one take's chroma, frame by frame, and predicts its newest frames."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._memory: Memory = {}
        self._unsettled = np.zeros((PARTIAL_FRAMES, 12, 14), np.float32)

    def push(self, chroma: np.ndarray) -> None:
        """Take a whole frame and the partial ones after it, which replace the last partial ones."""
        self._unsettled = np.concatenate([self._unsettled[:-PARTIAL_FRAMES], chroma])
        if len(self._unsettled) > _LONGEST_UNSETTLED:
            # Nothing is predicted in a silence, and nothing of it is worth remembering.
            self._unsettled = self._unsettled[STRIDE:]

    def predict(self) -> Posteriors:
        """Of the newest `RECENT_FRAMES` frames."""
        settled = max(len(self._unsettled) - RECENT_FRAMES, 0) // STRIDE * STRIDE
        posteriors = self._network.resume(self._unsettled, settled, self._memory)
        self._unsettled = self._unsettled[settled:]
        return Posteriors(*(part[-RECENT_FRAMES:] for part in posteriors))
