from decimal import Decimal

import pytest

from support.cli import run
from support.office import EXAMPLES, INDEXED

MARKED = INDEXED.replace("base = 100", 'base = 100\nkind = "market"')


@pytest.mark.parametrize(
    ("folder", "file", "tariff", "figures"),
    [("heppenheim", "reihenhaus", "bruchsee-rh", 9), ("kehl-waermeverbund", "tariff", "kehl", 16)],
)
def test_the_real_sheets_agree_with_their_clauses(office, folder, file, tariff, figures):
    office.import_files("tariff", EXAMPLES / folder / f"{file}.toml")
    office.import_files("index", EXAMPLES / folder / "index.csv")
    result = office.check(tariff, printed=EXAMPLES / folder / "printed.csv")
    assert (result.compared, result.mismatches) == (figures, ())


def test_without_its_rounding_heppenheims_clause_misses_three_printed_prices(office):
    text = (EXAMPLES / "heppenheim/reihenhaus.toml").read_text("utf-8")
    office.import_files("tariff", office.file("t.toml", text.replace("decimals =", "# decimals =")))
    office.import_files("index", EXAMPLES / "heppenheim/index.csv")
    mismatches = office.check("bruchsee-rh", printed=EXAMPLES / "heppenheim/printed.csv").mismatches
    assert [abs(found.printed - found.computed) for found in mismatches] == [Decimal("0.01")] * 3


def test_each_mismatch_is_reported_with_its_line(office):
    office.tariff(MARKED)
    office.publish({"2025-01": 100})
    printed = office.file("p.csv", "Datum;Preis;Netto;Brutto\n01.01.2025;AP;0,10;0,13\n01.01.2025;APP;1;")
    result = run(f"check T --printed {printed} --on 2025-01-01", office.db)
    assert result.exit_code == 1
    assert "p.csv line 2: AP on 2025-01-01 is printed as 0.13 gross, but the clause gives 0.12." in result.stdout
    assert "no price APP. Did you mean 'AP'?" in result.stdout


@pytest.mark.parametrize(
    ("tariff", "values", "code", "figures"),
    [
        (MARKED, {"2025-01": 100, "2025-02": "100.1", "2025-01..2025-02": "100.1"}, None, {}),
        (
            MARKED,
            {"2025-01": 100, "2025-02": "100.1", "2025-01..2025-02": "100.10"},
            "indices.stated-mean-differs",
            {"computed": "100.05"},
        ),
        (INDEXED, {"2025-02": 100}, "tariffs.no-market-element", {"day": "2019-01-01"}),
        (MARKED, {"2024-10": 100}, "indices.series-stopped", {"last": "2024-10"}),
        (MARKED, {"2020-01-01..": 100}, None, {}),
        (MARKED, {}, "indices.series-empty", {"series": "S"}),
    ],
)
def test_doubts_are_warnings(office, tariff, values, code, figures):
    office.tariff(tariff)
    office.publish(values)
    warnings = office.check("T", on="2025-03-15").warnings
    assert [warning.code for warning in warnings] == ([code] if code else [])
    assert all(warning.values.items() >= figures.items() for warning in warnings)


def test_a_printed_price_that_the_clause_lacks_has_a_reason_with_a_code(desk):
    desk.tariff()
    printed = desk.file("p.csv", "date,price,tier,net\n2025-01-01,GP,,1\n2025-01-01,AP,2,1\n2018-01-01,AP,,1")
    reasons = [found.reason.code for found in desk.check("T", printed=printed).mismatches]
    assert reasons == ["tariffs.no-such-price", "tariffs.price-without-tiers", "tariffs.no-version"]
