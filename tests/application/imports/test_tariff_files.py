import pytest

from support.clauses import read_tariff
from support.office import EXAMPLES, HEAT, INDEXED, faults
from waermekonto import InputError
from waermekonto.application.ports.readers import Upload
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.kernel.messages import Message

GP = '[price.GP]\nunit = "EUR/kW/a"\ntier_by = "capacity_kw"\ntier_mode = "band"\n'


def test_every_fault_is_listed_with_its_line(desk):
    content = """
        id = "T"
        valid_from = 2025-01-01
        day_cont = "365"

        [index]
        Lohn = { series = "L", months = [-1, -6], base = 100 }

        [price.GP]
        unit = "EUR/kW/y"
        formula = '''GP0 *
          Lon / Lohn0'''
        adjusts = ["01-01"]
        tier_by = "capacity_kw"
        tier_mode = "zone"
        tiers = [
          { up_to = 20, base = 1 },  # a [comment] = { }
          { up_to = 10, base = 2 },
        ]
        """
    found = faults(desk.import_files, "tariff", desk.file("t.toml", content))
    assert [fault.split(". ")[0] for fault in found] == [
        "t.toml line 3: day_cont: this key is unknown",
        "t.toml line 6: index.Lohn.months: the window ends before it begins",
        "t.toml line 9: price.GP.unit: 'EUR/kW/y' is not allowed",
        "t.toml line 10: price.GP.formula: the name Lon is unknown",
        "t.toml line 17: price.GP.tiers[2]: tier 2 overlaps tier 1",
    ]
    hints = ["'day_count'", "[-6, -1]", "'EUR/kW/a'", "'Lohn'", "rising order"]
    assert all(hint in fault for hint, fault in zip(hints, found, strict=True))


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("", "has no price"),
        ("valid_to = 2018-01-01\n" + HEAT, "before valid_from"),
        ("base_load = 20\n" + HEAT, "share from 0 to 1"),
        ("weighting = [1, 2]\n" + HEAT, "twelve numbers"),
        (HEAT.replace("0.10", "0,10"), "line 5: this is not valid TOML"),
        (HEAT.replace("0.10", '"0,10"'), "must be a number"),
        (HEAT.replace("0.10", "nan"), "not a number that can be billed"),
        (HEAT.replace("0.10", "1e999999999"), "not a number that can be billed"),
        (HEAT.replace("0.10", "true"), "must be a number"),
        (HEAT.replace("base = 0.10", ""), "base price is missing"),
        (HEAT + "decimals = 99", "from 0 to 12"),
        (INDEXED.replace('adjusts = ["01-01"]', ""), "needs the days on which it is applied"),
        (HEAT + 'adjusts = ["02-29"]', "not a day that every year has"),
        (HEAT + "first_adjustment = 2025-01-01", "no formula"),
        (INDEXED + "first_adjustment = 2025-02-01", "not one of the `adjusts` dates"),
        (INDEXED + "[constants]\nI0 = 5", "I0 means two things: a constant and the base of index I"),
        (INDEXED + "[constants]\nI = 5", "I means two things"),
        (INDEXED + '[index.AP]\nseries = "S"\nmonths = [0, 0]', "AP means two things: an index and a price"),
        (INDEXED + "[constants]\nmin = 5", "min means two things"),
        (INDEXED + '[constants]\n"a b" = 5', "cannot stand in a formula"),
        (INDEXED.replace("base = 100", ""), "I0 is unknown, as I has no single base"),
        (INDEXED.replace("AP0 *", "AP *"), "AP rests on itself"),
        (INDEXED.replace("AP0 *", "GP = AP0 *"), "formula of AP, not of GP"),
        (INDEXED.replace("I0", "I0" + " + 0" * 600), "at most 2,000"),
        (INDEXED.replace("I0", "(" * 51 + "I0" + ")" * 51), "50 levels"),
        (INDEXED.replace("months = [0, 0]", ""), "exactly one of months"),
        (INDEXED.replace("[0, 0]", "[0]"), "first and the last month"),
        (INDEXED.replace("months = [0, 0]", 'period = "2023-11-01"'), "whole months"),
        (INDEXED.replace("100", "100\nrebased = [{ from = 2024-01-01, base_year = 2021 }]"), "exactly one of base"),
        (INDEXED.replace("100", "100\nrebased = [{ from = 2024-01-01, base = 9 }]"), "base_year is missing"),
        (GP + "tiers = [{ base = 1 }, { base = 2 }]", "tier 2 overlaps tier 1"),
        (GP + "tiers = [{ up_to = 10, base = 1 }, { from = 9, base = 2 }]", "tier 2 overlaps tier 1"),
        (GP + "tiers = [{ from = 5, up_to = 4, base = 1 }]", "above up_to"),
        (GP + "tiers = [{ upto = 4, base = 1 }]", "Did you mean 'up_to'"),
        (GP + "tiers = []", "one or more"),
        (GP + "base = 1\ntiers = [{ base = 1 }]", "each tier has its own base"),
        (GP.replace("band", "zone") + 'tiers = [{ base = 1, unit = "ct/kWh" }]', "cannot be priced in ct/kWh"),
        (GP.replace('tier_mode = "band"', "") + "tiers = [{ base = 1 }]", "tier_mode: this entry is missing"),
    ],
)
def test_a_faulty_tariff_is_refused_with_one_clear_message(desk, body, words):
    (fault,) = faults(desk.tariff, body)
    assert words in fault


def test_a_fault_names_its_entry_and_keeps_the_code_of_its_cause():
    (fault,) = read_tariff(HEAT + "decimals = 99").faults
    cause = Message("toml.not-a-whole-number", least=0, most=12)
    assert (fault.line, fault.code, fault.values) == (6, "toml.entry", {"key": "price.AP.decimals", "fault": cause})
    assert Wording("de")(str(fault)).startswith("tariff.toml Zeile 6: price.AP.decimals: hier muss eine ganze Zahl")


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ('id = "U"', "toml.key-twice"),
        (HEAT + HEAT, "toml.key-twice"),
        ("name = Wärme", "toml.bad-value"),
        ("valid_to = 2025-02-30", "toml.bad-value"),
        ("base_load = 0,2", "toml.more-after-value"),
        ("Größe = 1", "toml.bad-key"),
        ("[price.AP", "toml.open-bracket"),
        ("weighting = [1, 2", "toml.open-bracket"),
        ('name = "Wärme\n', "toml.open-text"),
        ('name = "C:\\Daten"', "toml.other-syntax-fault"),
    ],
)
def test_the_common_faults_of_syntax_have_codes_of_their_own(body, code):
    (fault,) = read_tariff(body).faults
    assert (fault.code, fault.values["cause"].code) == ("toml.invalid", code)


def test_an_uploaded_supplier_file_cannot_name_a_logo(desk):
    logo = desk.file("logo.svg", "<svg></svg>")
    with pytest.raises(InputError) as refused:
        desk.import_files("supplier", Upload("supplier.toml", f'name = "Muster"\nlogo = "{logo}"'.encode()))
    (fault,) = refused.value.faults
    assert (fault.line, fault.values["fault"].code) == (2, "supplier_files.logo-in-upload")


@pytest.mark.parametrize(
    "path",
    sorted(path for path in EXAMPLES.glob("*/*.toml") if "[price." in path.read_text("utf-8")),
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_the_real_tariffs_import_without_a_warning(desk, path):
    result = desk.import_files("tariff", path)
    assert (result.recorded, result.warnings) == (1, ())


def test_weights_that_do_not_add_up_are_warned_of(desk):
    (warning,) = desk.tariff(INDEXED.replace("I / I0", "(0,4 + 0,5 * I / I0)")).warnings
    assert "line 12: price.AP.formula: with every index at its base, the formula gives 0.09, not" in warning


def test_indices_without_a_base_are_checked_where_they_cancel_out(desk):
    mistyped = (EXAMPLES / "n5/tariff.toml").read_text("utf-8").replace("0,37", "0,73")
    (warning,) = desk.import_files("tariff", desk.file("n5.toml", mistyped)).warnings
    assert "gives 1582.2104, not the base price 1163.39" in warning


def test_a_base_of_zero_is_warned_of(desk):
    (warning,) = desk.tariff(INDEXED.replace("base = 100", "base = 0")).warnings
    assert "division by zero" in warning


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_a_windows_editor_is_the_same_version(desk, encoding):
    path = EXAMPLES / "heppenheim/reihenhaus.toml"
    desk.import_files("tariff", path)
    saved = desk.file("saved.toml", path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert desk.import_files("tariff", saved).unchanged == 1


def test_a_version_is_not_rewritten_silently(office):
    office.tariff()
    (fault,) = faults(office.tariff, HEAT.replace("0.10", "0.11"))
    assert "another version from 2019-01-01, which differs in prices" in fault
    assert "replace=True" in fault
