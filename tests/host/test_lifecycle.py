"""Vamp's calls, in the orders that hosts make them, on a plugin of another package."""

import pytest

from tests import hosts
from tests.command import run_command

PRELUDE = """
def load(name="toy", rate=8000, channels=1, step=100, block=100, **parameters):
    plugin = vampyhost.load_plugin(f"chordplugins:{name}", rate, vampyhost.ADAPT_NONE)
    plugin.set_parameter_values(parameters)
    return plugin.initialise(channels, step, block) and plugin

def play(plugin, blocks=160, start=0, level=0.5):
    tone = (level * np.sin(np.arange(100) * np.pi / 10 + 1)).astype("float32")[None]
    for index in range(blocks):
        plugin.process_block(tone, vampyhost.frame_to_realtime(start + 100 * index, 8000))

def finish(plugin):
    found, names = plugin.get_remaining_features(), [o["identifier"] for o in plugin.get_outputs()]
    return {names[index]: [*map(plain, features)] for index, features in found.items()}

def run(plugin, **options):
    play(plugin, **options)
    return finish(plugin)

def workers():
    return [*map(int, open(f"/proc/self/task/{os.getpid()}/children").read().split())]
"""
CHORDS = [(0, 1, [], "C:maj"), (1, 1, [], "A:min7")]


@pytest.fixture
def script(toys):
    return lambda text: hosts.run_vamp_script(toys, PRELUDE + text)


def test_a_plugin_of_another_package_is_listed_and_runs_in_a_host(toy_package, toys, audio):
    assert "toy" in run_command("list", env=toy_package).stdout.split()
    listed = hosts.run_host(["vamp-simple-host", "--list-by-category"], toys).stdout
    assert "Notes|Chords|chordplugins:toy:::A-B" in listed
    assert [f.label for f in hosts.simple_host(toys, "toy:chords", audio)] == ["C:maj", "A:min7"]


def test_descriptors_come_from_the_declaration_without_starting_python(script):
    description, parameters, outputs, workers = script("""
plugin = vampyhost.load_plugin("chordplugins:toy", 44100, vampyhost.ADAPT_NONE)
result = plugin.info["description"], plugin.parameters, plugin.get_outputs(), workers()
""")
    assert (description, workers) == ("Ünïcode, a tab and a line break", [])
    gain, count, loud, manner, notation = parameters
    assert (gain["minValue"], gain["maxValue"], gain["unit"]) == (-1.5, 2.5, "dB")
    assert gain["defaultValue"] == pytest.approx(0.1)
    assert (gain["isQuantized"], count["isQuantized"], count["quantizeStep"]) == (False, True, 1)
    assert (loud["defaultValue"], manner["valueNames"][1]) == (1, "raises")
    assert notation["valueNames"] == ["harte", "leadsheet", "roman", "nashville"]
    chords, chroma, *_, notes = outputs
    assert (chords["binCount"], chords["hasDuration"], chords["sampleRate"]) == (0, True, 0)
    assert (chroma["binCount"], chroma["binNames"][0], chroma["sampleRate"]) == (12, "C", 25)
    assert (notes["unit"], notes["hasDuration"]) == ("MIDI units", True)


def test_parameters_arrive_and_each_kind_of_output_returns(script):
    found = script("result = run(load(gain=0.3, count=99, loud=0, notation=1))")
    settings = "gain=0.3 count=9 loud=False model=None manner=well notation=leadsheet"
    assert found["settings"] == [(0, None, [], settings)]
    assert [label for *_, label in found["chords"]] == ["C", "Am7"]
    assert found["length"] == [(0, None, [2], "é")]
    assert found["notes"] == [(0.25, 0.5, [60], "")]
    assert [values[0] for _, _, values, _ in found["chroma"]] == [0] * 25 + [1] * 25


def test_reset_forgets_the_audio_and_keeps_the_worker_and_its_parameters(script):
    first, second, before, after = script("""
plugin = load(count=7)
before = workers()
play(plugin, blocks=999, start=123456)
plugin.reset()
first = run(plugin)
plugin.reset()
result = first, run(plugin), before, workers()
""")
    assert first["chords"] == CHORDS
    assert "count=7" in first["settings"][0][-1]
    assert (second, after) == (first, before)


def test_features_are_shifted_by_the_first_timestamp(script):
    found = script("result = run(load(), start=84000)")
    assert found["chords"] == [(10.5, 1, [], "C:maj"), (11.5, 1, [], "A:min7")]
    assert found["chroma"][0][0] == 10.5


def test_what_cannot_be_analysed_is_refused_at_the_start(script):
    refusals = script("""
result = []
for options in [dict(rate=111), dict(step=101), dict(step=0), dict(channels=0), dict(channels=999)]:
    try:
        load(**options)
    except TypeError:  # vampyhost's way to say that initialise gave false
        result.append(workers())
""")
    assert refusals == [[]] * 5


def test_empty_short_silent_and_too_loud_audio(script):
    empty, short, silent, loud = script("""
plugin = load()
cases = [dict(blocks=0), dict(blocks=1), dict(level=0), dict(level=1e3)]
result = [run(plugin, **case) for case in cases]
""")
    assert empty == {}
    assert short["length"][0][2] == pytest.approx([100 / 8000])
    assert [label for *_, label in silent["chords"]] == ["N"]
    assert loud["chords"] == CHORDS


def test_a_fault_is_shown_and_costs_one_recording(script):
    not_finite, killed, afterwards, left = script("""
plugin = load()
result = [run(plugin, level=np.nan)]
plugin.reset()
play(plugin, blocks=400)
os.kill(workers()[0], 9)
result.append(run(plugin, blocks=4000))
plugin.reset()
result.append(run(plugin))
plugin.unload()
result.append(workers())
""")
    assert "chordplugins failed: the host's audio: holds NaN" in not_finite["chords"][0][-1]
    [(start, duration, _, label)] = killed["chords"]
    assert (start, duration) == (0, 55)
    assert label.startswith("chordplugins failed: the worker ended with signal 9")
    assert (afterwards["chords"], left) == (CHORDS, [])


def test_an_exception_in_a_plugin_is_shown(script):
    found = script("result = run(load(manner=1))")
    assert found["chords"] == [(0, 2, [], "chordplugins failed: ZeroDivisionError: the toy broke")]


def test_a_plugin_cannot_reach_the_hosts_streams_or_descriptors(script):
    # The script's result travels on standard output, which any chatter would spoil.
    chords, descriptors = script("""
os.set_inheritable(os.open("/dev/zero", os.O_RDONLY), True)
plugin = load(manner=4)
folder = f"/proc/{workers()[0]}/fd"
result = run(plugin)["chords"], {n: os.readlink(f"{folder}/{n}") for n in os.listdir(folder)}
""")
    assert chords == CHORDS
    assert sorted(descriptors) == ["0", "1", "2", "3"]
    assert (descriptors["0"], descriptors["1"]) == ("/dev/null", descriptors["2"])
