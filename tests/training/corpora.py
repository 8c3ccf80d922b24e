"""Small corpora of known chords."""

import numpy as np

from tests.recordings import write_song

PROGRESSIONS = [
    ["C:maj", "F:maj", "G:maj", "A:min"],
    ["D:min", "Bb:maj", "C:maj", "F:maj"],
    ["E:min", "A:min", "B:maj", "E:min"],
    ["Ab:maj", "F:min", "Db:maj", "Eb:maj"],
]


def write_lab(path, labels, seconds=1.5):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = (f"{i * seconds} {(i + 1) * seconds} {label}\n" for i, label in enumerate(labels))
    path.write_text("".join(rows))
    return path


def write_corpus(folder, progressions=PROGRESSIONS):
    for index, labels in enumerate(progressions):
        write_song(folder / f"{index}.wav", labels, 1.5)
        write_lab(folder / f"{index}.lab", labels)
    return folder


def write_ready_chroma(folder, splits):
    """One song of A minor for each of ``splits``, laid out as Billboard is."""
    chroma = np.zeros((40, 24), np.uint8)
    chroma[:, [0, 12, 15, 19]] = 32
    for index in range(len(splits)):
        write_lab(folder / f"{index:04}.lab", ["A:min"])
        np.savez(folder / f"{index:04}.npz", bothchroma=chroma)
    rows = (f'{index:04}\t{split}\t"An artist\n' for index, split in enumerate(splits))
    (folder / "index.tsv").write_text("id\tsplit\tartist\n" + "".join(rows))
    return folder
