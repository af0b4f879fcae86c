"""Two undisturbed runs at once are in `tests/infrastructure/persistence/test_stores.py`."""

from concurrent.futures import ThreadPoolExecutor, wait

from support.processes import Command, complete
from support.town import LATE_INDEX, LATE_PRICE, ON, assert_billed, invoices_in, verified_seal


def test_a_run_finishes_the_job_of_another_that_is_killed(village, server):
    command = village.commands["settle"]
    with village.before("settle", server) as db, Command(command, db) as victim, Command(command, db) as survivor:
        victim.wait_for(victim.is_writing)
        victim.kill()
        assert village.finish("settle", db, survivor.succeed(), victim.answer()) == "all"


def test_what_arrives_during_a_run_is_billed_or_corrected(town, server, tmp_path):
    # One contract of each batch: billed already, being decided, and perhaps not loaded yet.
    reread = {name: town.kwh[name] + 70 for name in ("MUSTER-0007", "MUSTER-0707", "MUSTER-1007")}
    rows = (f"{name};2025-12-31;{heat}\n" for name, heat in reread.items())
    (tmp_path / "readings.csv").write_text("".join(["meter;date;reading\n", *rows]))
    (tmp_path / "index.csv").write_text(LATE_INDEX)
    imports = [f"readings '{tmp_path}/readings.csv' --replace", f"index '{tmp_path}/index.csv'"]
    with town.before("settle", server) as db:
        with Command(town.commands["settle"], db) as run, ThreadPoolExecutor() as pool:
            freeze_between_writes(run, lambda: town.has_saved("settle", db))
            arrivals = [pool.submit(complete, f"import {arguments} --on {ON}", db) for arguments in imports]
            # Should the run hold a lock after all, they can only go on once it does.
            wait(arrivals, timeout=20)
            run.thaw()
            assert [arrival.result()["recorded"] for arrival in arrivals] == [3, 1]
            settled = run.succeed()
        corrected = complete(town.commands["correct"], db)
        assert_billed(invoices_in(db, settled, corrected), LATE_PRICE, town.kwh | reread)
        assert "MUSTER-0007" in {invoice["contract"] for invoice in corrected["invoices"]}
        verified_seal(db, town.seals["settle"])


def freeze_between_writes(run, has_begun):
    def frozen():
        run.freeze()
        if writing := run.is_writing():
            run.thaw()
        return not writing

    run.wait_for(has_begun)
    run.wait_for(frozen)
