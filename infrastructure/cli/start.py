"""What the command `waermekonto` runs first. It imports next to nothing, so that Ctrl-C is provided for at once."""

from waermekonto.infrastructure.cli.interruption import hold_back


def start() -> None:
    """Load the command line, and run it."""
    hold_back()
    from waermekonto.infrastructure.cli.main import main

    main()
