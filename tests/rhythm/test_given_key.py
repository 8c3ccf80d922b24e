import pytest

from chordplugins import analyse, find_method, method_names
from chordplugins.audio.synth import play_chords
from chordplugins.errors import UsageError

RATE = 11025
SAMPLES = play_chords(["F#:maj", "B:maj", "C#:maj", "F#:maj"], rate=RATE)


@pytest.mark.parametrize("method", method_names())
def test_the_key_is_every_plugins_last_parameter(method):
    key = find_method(method).parameters[-1]
    assert (key.identifier, key.from_host(0), key.from_host(22)) == ("key", "auto", "A:minor")


@pytest.mark.parametrize("method", ["leadsheet", "papadopoulos"])
def test_a_given_key_spells_the_chords_and_is_kept(method):
    analysis = analyse(SAMPLES, RATE, method=method, outputs=[], key="C#:major", notation="roman")
    assert analysis.chords.labels == ["Gb:maj", "B:maj", "Db:maj", "Gb:maj"]
    assert analysis.keys.labels == ["Db:major"]
    assert analysis.notated().labels == ["IV", "bVII", "I", "IV"]


def test_what_is_no_key_is_refused():
    with pytest.raises(UsageError, match="key cannot be 'H:dur'; allowed: auto, or a key such as"):
        analyse(SAMPLES, RATE, key="H:dur")
