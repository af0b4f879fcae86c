import re

import pytest
from lxml import html

from support.web import add_user, eventually, log_in, web_client

PLURAL_AFTER_ONE = re.compile(
    r"(?<![\w.,/–-])(?<!Sammler )(?<!Stapel )1 (?:(?:Nicht )?\w+e )?"
    r"(?:\w+ungen|Kunden|Verträge|Umsätze|Einträge|\w*[Aa]ufträge|Briefe|Dateien|Befunde|Werte|Tage|Raten|\w+stände)\b"
)


class Page:
    def __init__(self, response):
        self.response, self.status, self.url = response, response.status_code, str(response.url)
        self.tree = html.fromstring(response.text)
        self.text = words(self.tree.find(".//main"))
        for each in self.tree.xpath("//main//*[self::p or self::td or self::li or self::b or @class='tile']"):
            assert not PLURAL_AFTER_ONE.search(words(each))

    def all(self, path):
        return [found if isinstance(found, str) else words(found) for found in self.tree.xpath(path)]

    def rows(self, heading=None):
        within = f"//section[.//h2[starts-with(., '{heading}')]]" if heading else "//main"
        return [[words(cell) for cell in row] for row in self.tree.xpath(f"{within}//tbody/tr")]

    def by_label(self, typed):
        return {self.all(f"//label[. = '{label}']/@for")[0]: value for label, value in typed.items()}

    @property
    def tiles(self):
        return {words(t).partition(" ")[2]: t[0].text for t in self.tree.xpath("//*[@class='tile']")}


def words(element):
    return re.sub(r" ([.,])(?= |$)", r"\1", " ".join(" ".join(element.itertext()).split()))


class Clerk:
    """Uses the pages as a browser would: a form is sent with its own action and fields."""

    def __init__(self, client):
        self.client = client

    def open(self, path, **query):
        return Page(self.client.get(path, params=query or None, follow_redirects=True))

    def submit(self, page, file=None, files=None, **typed):
        (form,) = page.tree.xpath("//main//form[@method='post']")
        assert set(typed) <= set(form.inputs.keys())
        files = {"file": file} if file else files
        data = dict(form.form_values()) | typed
        return Page(self.client.post(form.action, data=data, files=files, follow_redirects=True))

    def fill(self, path, contract="C", /, **typed):
        return self.submit(self.open(path, nr=contract), **typed)

    def upload(self, content, name="staende.csv", **typed):
        return self.submit(self.open("/import"), file=(name, content.encode()), **typed)

    def until(self, page, done):
        def attempt():
            fresh = self.open(page.url)
            return done(fresh) and fresh

        return eventually(attempt)

    def finished(self, page):
        return self.until(page, lambda fresh: not fresh.all("//progress"))

    def start_page(self):
        return self.until(self.open("/"), lambda page: page.tiles and "neu berechnet" not in page.text)

    def dry_run(self, **typed):
        return self.finished(self.submit(self.open("/laeufe"), **typed))


@pytest.fixture
def visitor(office):
    add_user(office.db)
    with web_client(office.db) as client:
        yield Clerk(client)


@pytest.fixture
def clerk(visitor):
    log_in(visitor.client)
    return visitor


@pytest.fixture
def supplied(office):
    """Contract C at ten cents a kWh, from 2025 on, with meter Z-C at 0."""
    office.tariff()
    office.contract(name="Musterkunde C", capacity_kw=10)
    return office
