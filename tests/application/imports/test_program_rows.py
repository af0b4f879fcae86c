import pytest

from support.office import faults


@pytest.mark.parametrize("other", ["3,5", "1,200"])
def test_one_rows_comma_never_changes_what_anothers_point_means(desk, other):
    rows = {"2025-01": "1.200", "2025-02": other}
    (fault,) = faults(desk.publish, rows)
    assert fault.startswith(f"rows line 2: value: '{other}' is not a plain number")
    desk.publish(rows | {"2025-02": "3.5"})
    assert [str(value.value) for value in desk.index("S")] == ["1.200", "3.5"]
