import sys

from waermekonto.infrastructure.cli.terminal import progress_bar


def test_a_log_gets_a_line_for_each_tenth_but_the_last(capsys):
    with progress_bar("Sample") as advance:
        for done in (5, 10, 15, 50, 100):
            advance(done, 100)
    assert capsys.readouterr().err == "Sample: 10 of 100\nSample: 50 of 100\n"


def test_a_terminal_gets_a_bar_in_place_of_the_lines(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("Sample") as advance:
        advance(50, 100)
    shown = capsys.readouterr().err
    assert "50%" in shown
    assert "50 of 100" not in shown
