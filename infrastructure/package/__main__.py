"""`python -m waermekonto` is the command line."""

from waermekonto.infrastructure.cli.main import main

if __name__ == "__main__":
    main()
