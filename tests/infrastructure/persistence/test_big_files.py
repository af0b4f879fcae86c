"""SQLite writes and reads a big file in place."""

from support.office import Office
from waermekonto.application.storage.writes import Writes


def test_big_and_small_files_come_back_as_they_were_written(desk):
    desk.tariff()
    files = {"big": bytes(range(251)) * 20_000, "small": b"<a/>", "empty": b""}
    desk._context.store.recorder.write(Writes(files=files))
    assert dict(desk.sql("SELECT name, content FROM files")) == files
    desk.backup(desk.folder / "backup.db")
    with Office(str(desk.folder / "backup.db"), desk.folder) as copy:
        for office in (desk, copy):
            assert office._context.store.files([*files, "missing"]) == files
