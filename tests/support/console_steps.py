"""What a clerk does on most pages of the console."""

CONSOLE_REPORTS = {
    *("/mahnungen/liste", "/ratenzahlungen", "/stapel", "/verjaehrung"),
    *(f"/berichte/{name}" for name in ("abgrenzung", "erloese", "export", "rueckstaende", "stapel", "umsatzsteuer")),
}
"""The forms that record nothing, and that readers may therefore send."""


def follow(clerk, page, text):
    (target,) = set(page.all(f"//main//a[normalize-space() = '{text}']/@href"))
    return clerk.open(target)


def do(clerk, form, **typed):
    """Fill a form, confirm its preview, and return the result."""
    preview = clerk.finished(clerk.submit(form, **typed))
    assert "Noch ist nichts gespeichert" in preview.text, preview.text
    return clerk.finished(clerk.submit(preview))


def downloaded(clerk, page):
    (link,) = page.all("//a[contains(., 'herunterladen')]/@href")
    return clerk.client.get(link).content
