import soundfile

from benchmarks import accuracy
from chordplugins.audio.synth import play_chords


def test_the_table_scores_each_song_and_estimates_follow_the_audio(tmp_path, capsys):
    corpus, cache = tmp_path / "corpus", tmp_path / "cache"
    corpus.mkdir()
    (corpus / "song.lab").write_text("0 2 C:maj\n2 4 A:min\n")

    def majmin(*played):
        soundfile.write(corpus / "song.wav", play_chords(played, rate=11025), 11025)
        words = ["--agreement", corpus, "--cache", cache, "--systems", "papadopoulos", "crema"]
        accuracy.main(list(map(str, words)))
        header, _, row = (line for line in capsys.readouterr().out.splitlines() if "|" in line)
        cells = dict(zip(header.split(" | "), row.split(" | "), strict=True))
        return float(cells["majmin"])

    assert majmin("C:maj", "A:min") > 0.95
    assert 0.45 < majmin("C:maj", "F#:maj") < 0.55
    assert len(list(cache.rglob("*.lab"))) == 2
