"""How a JAMS file shows which of its chords are still the recogniser's.

A copy of the chords would not do: replacing ``D:maj`` throughout the file would change it too.
"""

import zlib


def checksum(start: float, end: float, label: str) -> str:
    """Eight hexadecimal digits that change with a chord's label, or its times by a microsecond."""
    return f"{zlib.crc32(f'{start:.6f} {end:.6f} {label}'.encode(errors='replace')):08x}"
