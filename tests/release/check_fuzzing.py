from tests.host import native

ROUNDS = 3_000_000


def test_the_parsers_survive_long_fuzzing(tmp_path):
    manifests, replies = native.fuzz(tmp_path, seed=2, rounds=ROUNDS)
    print(f"\nof {ROUNDS} each, {manifests} manifests and {replies} replies were accepted")
    assert 0 < manifests < ROUNDS
    assert 0 < replies < ROUNDS
