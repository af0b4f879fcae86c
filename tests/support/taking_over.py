"""The made-up supplier of the how-to on going live."""

from support.office import EXAMPLES
from waermekonto.application.ports.readers import Upload

FOLDER = EXAMPLES / "going-live"
LIVE = "2025-07-01"


def files(**changed):
    """The example's files. A keyword gives another content for the file with that stem, or None to leave it out."""
    paths = [FOLDER / "supplier.toml", FOLDER / "tariff.toml", *(FOLDER / "takeover").iterdir()]
    contents = {path.name: path.read_text("utf-8") for path in paths}
    contents |= {f"{stem.replace('_', '-')}.csv": content for stem, content in changed.items()}
    return [Upload(name, content.encode()) for name, content in contents.items() if content is not None]


def sample(stem):
    return (FOLDER / "takeover" / f"{stem}.csv").read_text("utf-8")


def take_over(konto, uploads=None, **options):
    return konto.takeover(uploads or files(), **{"cut_off": "2025-06-30", "on": LIVE} | options)
