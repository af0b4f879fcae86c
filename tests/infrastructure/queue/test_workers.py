"""Queued work on a real PostgreSQL. Contract n uses n × 100 kWh at ten cents, so twelve come to 780.00 net."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial

import pytest

from support import letters
from support.cli import run, run_json
from support.office import INDEXED, Office
from support.workers import PATIENCE, Crew, log_of, until
from waermekonto import NotFoundError, StoreError, UsageError
from waermekonto.application.billing import running
from waermekonto.application.storage.store import batches
from waermekonto.infrastructure.queue.jobs import put
from waermekonto.infrastructure.queue.migrations import set_up

ON = "2026-01-10"
JOBS = "waermekonto_queue.procrastinate_jobs"
NAMES = [f"C{n:02}" for n in range(1, 13)]
ORDER_OF_FORMAT_1 = (
    '{"command":"settle","period":{"start":"2025-01-01","stop":"2026-01-01"},"number":null,"estimate":false,'
    '"release":false,"dry_run":false,"named":false,'
    '"act":{"on":"2026-01-10","by":"tester","at":"2026-12-01T12:00:00Z","reason":null}}'
)


@pytest.fixture
def db(cluster, monkeypatch):
    monkeypatch.setattr(running, "batches", partial(batches, size=3))
    name = cluster.create_database()
    yield cluster.url(name)
    cluster.drop_database(name)


@pytest.fixture
def crew(db):
    crew = Crew(db)
    yield crew
    crew.dismiss()


@pytest.fixture
def town(office):
    return filled(office)


def filled(office):
    office.tariff(INDEXED)
    office.publish({"2024-12": 100})
    for n, name in enumerate(NAMES, start=1):
        office.contract(name)
        office.read({"2025-12-31": 100 * n}, name)
    return office


def amounts_of(office):
    return sorted((each.contract, each.kind, each.net, each.gross, each.due) for each in office.invoices())


def assert_billed_once(office, queued):
    summary = office.wait(queued)
    invoices = office.invoices()
    assert (summary.finished, summary.billed, summary.net, summary.gross) == (True, 12, 780, Decimal("928.20"))
    assert sorted(invoice.contract for invoice in invoices) == NAMES
    assert sorted(invoice.number for invoice in invoices) == [f"WK-{n:06}" for n in range(1, 13)]
    assert run("verify", office.db).exit_code == 0


def test_several_workers_settle_and_correct_like_a_local_run(town, crew, tmp_path):
    queued = run_json(f"settle --year 2025 --on {ON} --queue", town.db)["queued"]
    assert (crew.jobs(), town.run(queued).finished) == ({"todo": 4}, False)
    with crew.held_at_the_write_lock() as reached_by:
        workers = [crew.start("") for _ in range(3)]
        reached_by(3)
    assert_billed_once(town, queued)

    town.publish({"2025-01": 110}, on="2026-02-01")
    summary = run_json("correct --on 2026-02-02 --queue --wait", town.db)["summary"]
    assert (summary["billed"], summary["net"]) == (12, "78.00")
    with filled(Office(str(tmp_path / "local.db"), tmp_path)) as local:
        local.settle(year=2025, on=ON, workers=1)
        local.publish({"2025-01": 110}, on="2026-02-01")
        local.correct(on="2026-02-02", workers=1)
        assert amounts_of(town) == amounts_of(local)
    assert run("verify", town.db).exit_code == 0
    for worker in workers:
        worker.terminate()
    log_of(*workers)


def test_the_job_of_a_killed_worker_is_taken_up_by_the_others(town, crew):
    queued = town.queue_settlement(year=2025, on=ON)
    with crew.held_at_the_write_lock() as reached_by:
        victim, *others = (crew.start("--until-empty --stalled-after 3") for _ in range(3))
        reached_by(3)
        victim.kill()
        victim.wait()
    assert "has lost its worker" in log_of(*others)
    assert_billed_once(town, queued)


def test_a_job_that_runs_twice_at_once_and_again_later_bills_once(town, crew):
    queued = town.queue_settlement(year=2025, on=ON)
    town.sql(
        "SET search_path = waermekonto_queue; INSERT INTO procrastinate_jobs (queue_name, task_name, args, priority) "
        f"SELECT queue_name, task_name, args, rank FROM {JOBS}, unnest(ARRAY[1, -1]) rank WHERE id = 1"
    )
    with crew.held_at_the_write_lock() as reached_by:
        workers = crew.start(), crew.start()
        reached_by(2)
    assert "failed" not in log_of(*workers)
    assert crew.jobs() == {"succeeded": 6}
    assert_billed_once(town, queued)


def test_sigterm_lets_the_job_in_hand_finish(town, crew):
    queued = town.queue_settlement(NAMES[:3], year=2025, on=ON)
    with crew.held_at_the_write_lock() as reached_by:
        worker = crew.start("")
        reached_by(1)
        worker.terminate()
    assert "has stopped" in log_of(worker)
    assert (crew.jobs(), town.run(queued).billed) == ({"succeeded": 1}, 3)


def test_a_worker_and_a_waiting_command_outlast_a_restart_of_the_database(town, crew, cluster):
    queued = town.queue_settlement(year=2025, on=ON)
    seen = []

    def progress(done, total):
        seen.append((done, total))
        assert len(seen) < 4 * PATIENCE, "The run does not end."

    with ThreadPoolExecutor() as threads, crew.held_at_the_write_lock() as reached_by:
        worker = crew.start("--until-empty --stalled-after 3")
        waiting = threads.submit(town.wait, queued, progress=progress)
        reached_by(1)
        until(lambda: seen)
        cluster.stop()
        cluster.start()
    log_of(worker)
    assert (waiting.result().billed, seen[0], seen[-1]) == (12, (0, 12), (12, 12))
    assert_billed_once(town, queued)


def test_a_job_that_fails_for_good_ends_the_wait_and_the_same_command_does_the_rest(town):
    queued = town.queue_settlement(year=2025, on=ON)
    town.sql("ALTER TABLE runs ADD CONSTRAINT sample_fault CHECK (1 / (part - 2) < 9)")
    town.work(until_empty=True)
    result = run(f"wait {queued}", town.db)
    assert result.exit_code == 1
    assert "1 failed for good" in result.stderr
    assert "Part 2: The store failed: division by zero" in result.stderr
    assert (town.run(queued).finished, town.run(queued).billed) == (False, 9)

    town.sql("ALTER TABLE runs DROP CONSTRAINT sample_fault")
    again = town.queue_settlement(year=2025, on=ON)
    town.work(until_empty=True)
    assert (town.wait(again).billed, len(town.invoices())) == (3, 12)


def test_a_job_whose_workers_keep_dying_is_given_up(town):
    queued = town.queue_settlement(["C01"], year=2025, on=ON)
    town.sql(f"SET search_path = waermekonto_queue; UPDATE {JOBS} SET status = 'doing', attempts = 9")
    town.work(until_empty=True)
    with pytest.raises(StoreError, match=r"rest.\n  Part 1: Its workers keep dying") as failure:
        town.wait(queued)
    (part,) = failure.value.values["parts"]
    assert (failure.value.code, part.values["cause"].code) == ("queue.jobs-failed", "queue.workers-keep-dying")


def test_jobs_and_reports_as_format_1_stored_them_are_still_read(office):
    letters.prepare(office)
    number = letters.billed_customer(office, "A").number
    letters.billed_customer(office, "B")
    set_up(office.db)
    stamp = '{"on":"2026-12-01","by":"tester","at":"2026-12-01T12:00:00Z","reason":null}'
    put(office.db, "documents", "documents-old", f'{{"format":"pdf","act":{stamp}}}'.encode(), [[number], []])
    office.sql(f"SET search_path = waermekonto_queue; UPDATE {JOBS} SET status = 'failed' WHERE id = 2")
    office.sql("INSERT INTO waermekonto_queue.reports VALUES (2, NULL, 'The store failed: no room.')")
    office.work(until_empty=True)
    with pytest.raises(StoreError, match=r"1 failed for good.*\n  Part 2: The store failed: no room.$"):
        office.wait("documents-old")

    outcomes = b'[{"subject":"WK-000002","file":null,"problem":"It has no address.","warnings":["Look."]}]'
    office.sql("UPDATE waermekonto_queue.reports SET result = ? WHERE job = 2", outcomes)
    result = office.wait("documents-old")
    assert (result.files, result.warnings[-1]) == ((f"{number}.pdf",), "Look.")
    assert [(each.subject, each.reason) for each in result.failures] == [("WK-000002", "It has no address.")]


def test_a_run_that_format_1_queued_is_done(town):
    queued = town.queue_settlement(year=2025, on=ON)
    town.sql(f"UPDATE {JOBS} SET args = jsonb_set(args, '{{order}}', to_jsonb(?::text))", ORDER_OF_FORMAT_1)
    town.work(until_empty=True)
    assert_billed_once(town, queued)


def test_a_refused_contract_gives_the_usual_exit_status(town):
    queued = town.queue_settlement(["C01", "Nobody"], year=2025, on=ON)
    town.work(until_empty=True)
    summary = run_json(f"wait {queued}", town.db, exit=1)["summary"]
    assert (summary["billed"], [each["contract"] for each in summary["refused"]]) == (1, ["Nobody"])


def test_workers_archive_documents_and_failures_reach_the_user(office, crew, tmp_path):
    letters.prepare(office)
    good = letters.billed_customer(office, "A").number
    bad = letters.billed_customer(office, "B", street="", postcode="", city="").number
    queued = run_json("documents --queue", office.db)["queued"]
    log_of(crew.start())
    result = run_json(f"wait {queued}", office.db, exit=1)
    assert (result["files"], [each["subject"] for each in result["failures"]]) == ([f"{good}.pdf"], [bad])

    assert result["failures"][0]["code"].startswith("documents.")

    ((archived,),) = office.sql("SELECT content FROM files")
    events = office.event_count()
    assert "1.285,20" in letters.words(archived)
    run(f"documents --issued {ON} --out {tmp_path / 'bills'}", office.db)
    assert ((tmp_path / f"bills/{good}.pdf").read_bytes(), office.event_count()) == (archived, events)


def test_documents_that_are_queued_with_a_day_in_the_future_warn(office):
    letters.prepare(office)
    letters.billed_customer(office, "A")
    queued = office.queue_documents(on="2062-01-10")
    office.work(until_empty=True)
    assert [warning.code for warning in office.wait(queued).warnings].count("mistakes.written-in-future") == 1


def test_nothing_to_do_needs_no_worker(office):
    assert run_json("correct --queue --wait", office.db)["summary"]["finished"]
    assert run_json("documents --queue --wait", office.db)["files"] == []
    with pytest.raises(NotFoundError, match="There is no run 'other'"):
        office.wait("other")


def test_many_may_set_the_queue_up_at_once(crew):
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(set_up, [crew.db] * 6))
    assert crew.jobs() == {}


@pytest.mark.parametrize("command", ["settle --year 2025 --queue", "correct --queue", "documents --queue", "wait X"])
def test_sqlite_has_no_queue(desk, command):
    result = run(command, desk.db)
    assert (result.exit_code, desk.runs()) == (2, [])
    assert "need PostgreSQL" in result.stderr


def test_sqlite_has_no_workers(desk):
    with pytest.raises(UsageError, match="need PostgreSQL"):
        desk.work()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("correct --wait", "--wait needs --queue"),
        ("settle --year 2025 --queue --dry-run", "--dry-run does not go with --queue"),
        ("documents --queue --out bills", "--out does not go with --queue"),
        ("documents", "give --out FOLDER"),
    ],
)
def test_options_that_do_not_go_together_are_refused(desk, command, message):
    result = run(command, desk.db)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_queued_release_of_every_held_bill_is_counted_over_all_parts(office):
    office.tariff()
    for name, kwh in {"A": 90_000, "B": 9_000, "C": 9_000, "D": 95_000}.items():
        # 10 kW can deliver 87,600 kWh in a year.
        office.contract(name, capacity_kw=10)
        office.read({"2025-12-31": kwh}, name)
    queued = office.queue_settlement(year=2025, release=True, on=ON)
    office.work(until_empty=True)
    assert [(each.code, each.values["count"]) for each in office.wait(queued).warnings] == [("runs.released-all", 2)]
    assert "2 " in run(f"wait {queued}", office.db).stderr
