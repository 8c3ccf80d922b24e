"""How much audio is accepted."""

from chordplugins.errors import AudioError

MIN_RATE = 1000
MAX_RATE = 1_536_000
MAX_CHANNELS = 256
MAX_HOURS = 12
MAX_SECONDS = MAX_HOURS * 3600
# Arrays of 32-bit integers that were merely cast stay below this; squares of it still fit float32.
MAX_SAMPLE = 1e12


def check_layout(name: str, rate: float, channels: int) -> None:
    if not MIN_RATE <= rate <= MAX_RATE:
        raise AudioError(
            f"{name}: a sample rate of {rate:.10g} Hz is outside the limits, "
            f"{MIN_RATE} to {MAX_RATE} Hz"
        )
    if not 1 <= channels <= MAX_CHANNELS:
        raise AudioError(f"{name}: {channels} channels is outside the limits, 1 to {MAX_CHANNELS}")


def check_length(name: str, seconds: float) -> None:
    if seconds > MAX_SECONDS:
        raise AudioError(f"{name}: longer than the limit of {MAX_HOURS} hours; cut it into parts")
