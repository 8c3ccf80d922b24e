from tests.host import native


def test_a_thousand_cycles_leave_no_descriptor_process_or_memory_behind(tmp_path):
    # This plugin is polled after every block, so its cycles use every message of a sound run.
    assert native.sanitized_cycles(tmp_path, "live", 1000) == native.right_lines(1000)
