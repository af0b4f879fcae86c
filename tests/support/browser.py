"""A clerk in real Chromium, who follows only what the pages offer and inspects every page on the way."""

import re
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from support.web import PASSWORD, eventually

PATIENCE_MS = 20_000
PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1280, "height": 900}
_ENGLISH = re.compile(
    r"\b(the|and|of|to|is|are|not|no|for|with|from|has|have|this|that|or|by|at|on|be|none|true|false|error|unknown"
    r"|contracts?|invoices?|bills?|readings?|payments?|advances?|debits?|refunds?|reminders?|corrections?|claims?"
    r"|tariffs?|supplier|settle|correct|held|booked|returned|running|finished|withdrawn|statutory|console)\b"
    r"(?!\.[a-z])",  # A user's file may have any name.
    re.IGNORECASE,
)
_FLAG_OR_CODE = re.compile(r"(?<![\w-])--[a-z]+|\b[a-z]+_[a-z_]+\b|\bwaermekonto [a-z]+")
_ALL_WORDS = """() => {
    const copy = document.documentElement.cloneNode(true);
    copy.querySelectorAll('textarea').forEach(each => each.remove());
    const words = [], texts = document.createTreeWalker(copy, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) words.push(texts.currentNode.data);
    for (const name of ['aria-label', 'placeholder', 'title', 'alt'])
        copy.querySelectorAll(`[${name}]`).forEach(each => words.push(each.getAttribute(name)));
    return words.join(' ');
}"""
"""Folded text, choices and labels for screen readers count too."""
_VIOLATIONS = """async () => (await axe.run({resultTypes: ['violations']}))
    .violations.map(each => `${each.id} in ${each.nodes[0].html.slice(0, 200)}`)"""
"""Fetching the whole result would take longer than the audit."""


@contextmanager
def chromium_page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport=DESKTOP)
        page.set_default_timeout(PATIENCE_MS)
        yield page
        browser.close()


class BrowsingClerk:
    """Uses the console by its links, labels and buttons. `findings` collects what is wrong with the pages."""

    def __init__(self, page, url):
        self.page, self.url, self.findings = page, url, []
        self._axe, self._audited = Axe(), set()
        page.on("console", lambda said: said.type in ("error", "warning") and self._find(said.text))
        page.on("pageerror", self._find)
        page.on("request", lambda sent: sent.url.startswith((f"{url}/", "data:")) or self._find(f"asks {sent.url}"))

    @property
    def text(self):
        return _plain(self.page.locator("main").inner_text())

    def rows(self, heading=None):
        within = f"section:has(h2:text('{heading}'))" if heading else "main"
        rows = self.page.locator(f"{within} tbody tr").all_inner_texts()
        return [[_plain(cell) for cell in row.split("\t")] for row in rows]

    def log_in(self):
        self.page.context.clear_cookies()
        self.page.goto(self.url)
        self._arrive()
        self.fill({"Benutzername": "clerk", "Passwort": PASSWORD})
        self.press("Anmelden")

    def menu(self, *entries):
        for entry in entries:
            self._click(self.page.locator("nav").get_by_role("link", name=entry, exact=True))

    def follow(self, *links):
        for link in links:
            self._click(self._link(link))

    def press(self, button):
        self._click(self.page.locator("main").get_by_role("button", name=button))

    def fill(self, values):
        """Type into the fields with these labels, choose from them, or tick them with `True`."""
        for label, value in values.items():
            field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input, select, textarea"))
            kind = field.evaluate("field => field.type")
            if kind == "select-one":
                field.select_option(label=value)
            elif kind == "checkbox":
                field.set_checked(value)
            elif kind == "file":
                field.set_input_files({"name": value[0], "mimeType": "text/plain", "buffer": value[1].encode()})
            else:
                field.fill(value)

    def save(self, values=None):
        """Fill a form, and confirm its preview."""
        self.fill(values or {})
        self.press("Vorschau")
        assert "Noch ist nichts gespeichert" in self.text, self.text
        self._click(self.page.locator("main button.main"))

    def download(self, link):
        with self.page.expect_download() as started:
            self._link(link).click()
        return started.value.path().read_bytes()

    def _link(self, name):
        return self.page.locator("main").get_by_role("link", name=name, exact=True).first

    def _click(self, target):
        with self.page.expect_navigation():
            target.click()
        self._arrive()

    def _arrive(self):
        # A page with work in progress reloads itself, so it cannot be inspected in peace.
        self.page.locator("body:has(.help):not(:has(progress)), body:not(:has(.help, progress))").wait_for()
        self.page.wait_for_load_state()
        eventually(self._is_up_to_date, "the figures")
        self._inspect()

    def _is_up_to_date(self):
        if "neu berechnet" not in self.text:
            return True
        self.page.reload()
        return False

    def _inspect(self):
        words = _plain(self.page.evaluate(_ALL_WORDS))
        for found in (*_ENGLISH.finditer(words), *_FLAG_OR_CODE.finditer(words)):
            if found[0].isupper():
                continue  # An abbreviation, such as AT for Austria.
            self._find(f"says '{found[0]}' in '{words[max(0, found.start() - 40) : found.end() + 40]}'")
        if not self.page.get_by_role("complementary", name="Hilfe").count():
            self._find("has no help")
        kind = (urlsplit(self.page.url).path, "Noch ist nichts" in words, self.page.locator("main form").count())
        is_new = kind not in self._audited
        self._audited.add(kind)
        self.page.set_viewport_size(PHONE)
        if (width := self.page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
            self._find(f"is {width} px wide on a phone")
        if is_new:
            self.page.evaluate(self._axe.axe_script)
            self._audit()
        self.page.set_viewport_size(DESKTOP)
        if is_new:
            self._audit()

    def _audit(self):
        for violation in self.page.evaluate(_VIOLATIONS):
            self._find(f"breaks at {self.page.viewport_size['width']} px: {violation}")

    def _find(self, fault):
        finding = f"{urlsplit(self.page.url).path} {fault}"
        if finding not in self.findings:
            self.findings.append(finding)


def _plain(text):
    return " ".join(text.split())
