"""A fault that stands in many rows."""

import pickle

import pytest

from support.cli import run
from waermekonto import InputError
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.repeats import Faults, count_of


def refused(desk, kind, text):
    with pytest.raises(InputError) as refusal:
        desk.table(kind, text)
    return refusal.value.faults


def test_one_with_other_values_in_each_row_is_listed_five_times_and_counted(desk):
    rows = "".join(f"X{n},2025-12-31,5\n" for n in range(1200, 0, -1))
    *first, count = refused(desk, "readings", "contract,date,reading\n" + rows)
    assert [(fault.line, fault.code) for fault in first] == [(n, "contracts.unknown-in-row") for n in range(2, 7)]
    assert (count.values["count"], count.values["last"]) == (1200, 1201)


def test_the_closing_line_counts_the_faults_and_not_the_lines_that_report_them(desk):
    file = desk.file("stand.csv", "contract,date,reading\n" + "C,bald,viel\n" * 600)
    lines = run(["import", "readings", str(file)], desk.db).stderr.splitlines()
    assert ["600 times" in line for line in lines[:4]] == [False, True, False, True]
    assert (len(lines), "1,200 faults" in lines[-1]) == (5, True)


def test_five_are_all_listed(desk):
    faults = refused(desk, "readings", "contract,date,reading\n" + "C,bald,5\n" * 5)
    assert ([fault.line for fault in faults], count_of(faults)) == ([2, 3, 4, 5, 6], 5)


def test_the_memory_does_not_grow_with_the_rows():
    def size(rows):
        faults = Faults()
        for line in range(1, rows + 1):
            faults.add(Place("a.csv", line), Message("contracts.unknown-in-row", contract=f"X{line}"))
        assert count_of(faults) == rows
        return len(pickle.dumps(faults))

    assert size(9000) == size(1000)
