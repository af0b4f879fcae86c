"""`python -m waermekonto` is the command line."""

from waermekonto.infrastructure.cli.start import start

if __name__ == "__main__":
    start()
