from tests.host import native


def test_a_thousand_cycles_leave_no_descriptor_process_or_memory_behind(tmp_path):
    assert native.sanitized_cycles(tmp_path, 1000) == native.right_lines(1000)
