"""A big file passes through the server piece by piece."""

from datetime import UTC, datetime

import pytest

from support.letters import billed_customer, prepare
from waermekonto import NotFoundError
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.shared import downloads


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(downloads, "_BYTES_IN_A_PIECE", 500)


def kept(desk, content):
    (folder := desk.folder / "out").mkdir()
    (folder / "file.csv").write_bytes(content)
    shelf = downloads.Downloads(SqlTables(desk._context.store), lambda: datetime.now(UTC))
    (download,) = shelf.keep("clerk", folder)
    return shelf.content("clerk", download)


def test_an_export_and_a_download_arrive_whole(desk, desk_api):
    prepare(desk)
    number = billed_customer(desk).number
    answer = desk_api.get("/api/v1/ledger?format=bo4e&from=2026-01-01&to=2026-12-01")
    assert answer.content == desk.ledger("bo4e", first_day="2026-01-01", last_day="2026-12-01")
    assert answer.headers["content-type"] == "application/json"
    assert answer.json()[0]["rechnungsnummer"] == number
    (download,) = desk_api.post("/api/v1/documents", json={}).json()["downloads"]
    assert desk_api.get("/api/v1/downloads", params=download).content == desk.document(number).content


def test_a_file_that_ends_with_a_full_piece_is_whole(desk):
    assert b"".join(kept(desk, b"ab" * 500)) == b"ab" * 500


def test_a_download_breaks_off_if_its_rest_is_gone(desk):
    pieces = kept(desk, b"ab" * 500)
    desk.sql("DELETE FROM web_shelf")
    with pytest.raises(NotFoundError):
        list(pieces)
