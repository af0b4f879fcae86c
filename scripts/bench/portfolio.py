"""A made-up city on the five example tariffs, as files to import. The same size gives the same files."""

import random
import re
import tomllib
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

EXAMPLES = Path(__file__).parents[2] / "examples"
YEAR = 2025
FIRST_YEAR = YEAR - 9
ISLAND = 1000
"""The contracts of one small network, however big the city is. Only their tariff reads the late value."""
LATE = ("INSEL-HEL", f"{YEAR}-08")
_IBAN = "DE02120300000000202051"
_PER_MILLE = (170, 150, 130, 80, 40, 14, 13, 13, 30, 80, 120, 160)
_TARIFFS = {
    "bruchsee-rh": "heppenheim/reihenhaus.toml",
    "gemeindewerke": "gemeindewerke-quarterly/tariff.toml",
    "kehl": "kehl-waermeverbund/tariff.toml",
    "kreuzmatt": "kehl-kreuzmatt/tariff.toml",
    "n5": "n5/tariff.toml",
}


class Customer(NamedTuple):
    """A made-up customer, with the yearly heat and the months of supply."""

    name: str
    tariff: str
    kw: int
    kwh: int
    months: range
    """Counted from the January of the first year."""

    @property
    def has_mandate(self) -> bool:
        """Six in seven pay by direct debit."""
        return int(self.name[1:]) % 7 != 0


def customers(size: int, years: int = 1) -> Iterator[Customer]:
    """Yield the city's customers. One in fifty moves out in the last year, and another moves in."""
    chance = random.Random(1)
    end = 12 * years
    move = 0
    for number in range(size):
        tariff = "insel" if number < min(ISLAND, size // 6) else list(_TARIFFS)[number // 2 % 5]
        kw = chance.choice((8, 10, 12, 15, 20, 45, 90))
        if number % 50 == 0:
            move = end - chance.randrange(1, 12)
        months = {0: range(move), 1: range(move, end)}.get(number % 50, range(end))
        yield Customer(f"V{number:06}", tariff, kw, kw * chance.randrange(1200, 1900), months)


def _first_day(first_year: int, month: int) -> date:
    return date(first_year + month // 12, month % 12 + 1, 1)


def _write(path: Path, header: str, rows: Iterator[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{header}\n")
        file.writelines(f"{row}\n" for row in rows)
    return path


def write_tariffs(folder: Path) -> list[Path]:
    """Return the files of the examples' clauses, changed to be in force since the first year and without end."""
    texts = {name: (EXAMPLES / file).read_text("utf-8") for name, file in _TARIFFS.items()}
    texts["insel"] = texts["bruchsee-rh"].replace('"bruchsee-rh"', '"insel"').replace("HEL-RHEINSCHIENE", LATE[0])
    for name, text in texts.items():
        text = re.sub(r"(?m)^valid_from = .*", f"valid_from = {FIRST_YEAR - 1}-01-01", text)
        text = re.sub(r"(?m)^valid_to = .*", "", text)
        (folder / f"{name}.toml").write_text(text, "utf-8")
    network = (EXAMPLES / "documents/network-2025.toml").read_text("utf-8")
    (folder / "network.txt").write_text(network.replace("bruchsee-mfh", "insel"), "utf-8")
    return [folder / f"{name}.toml" for name in texts]


def _series(tariffs: list[Path]) -> dict[tuple[str, str], int]:
    """Return a typical value in hundredths for each series and base year."""
    found: dict[tuple[str, str], int] = {}
    for path in tariffs:
        rules: dict[str, Any] = tomllib.loads(path.read_text("utf-8")).get("index", {})
        for rule in rules.values():
            for version in (rule, *(rule | rebased for rebased in rule.get("rebased", ()))):
                usual = version.get("base") or (100 if "base_year" in version else 2)
                found.setdefault((version["series"], str(version.get("base_year", ""))), round(usual * 100))
    return found


def write_index(folder: Path, tariffs: list[Path]) -> tuple[Path, Path]:
    """Return the file of all values but one, and the file of that one."""
    chance = random.Random(2)
    days = [date(FIRST_YEAR - 3, 1, 1) + timedelta(n) for n in range(13 * 365 + 3)]
    months = sorted({f"{day:%Y-%m}" for day in days})
    trading_days = [str(day) for day in days if day.weekday() < 5]
    rows = {
        (series, period, base_year): usual * chance.randrange(95, 125) // 100
        for (series, base_year), usual in _series(tariffs).items()
        for period in (trading_days if "EEX" in series else months)
        if series != LATE[0] or period <= LATE[1]
    }
    lines = {key: f"{key[0]},{key[1]},{value // 100}.{value % 100:02},{key[2]}" for key, value in rows.items()}
    header = "series,period,value,base_year"
    return (
        _write(folder / "index.csv", header, (line for key, line in lines.items() if key[:2] != LATE)),
        _write(folder / "late.csv", header, (line for key, line in lines.items() if key[:2] == LATE)),
    )


def write_contracts(folder: Path, size: int, years: int = 1) -> Path:
    """Return the file of the city's contracts."""
    first_year = YEAR + 1 - years

    # Over the years, those without a mandate name an account too, or their credits would never be refunded.
    account = _IBAN if years > 1 else ""

    def row(each: Customer) -> str:
        start, stop = (_first_day(first_year, month) for month in (each.months.start, each.months.stop))
        end = stop - timedelta(1) if stop.year <= YEAR else ""
        address = f"Musterkunde {each.name},Musterweg 1,12345,Musterstadt"
        mandate = f"{_IBAN},M-{each.name},{start}" if each.has_mandate else f"{account},,"
        return f"{each.name},{each.tariff},{start},{end},{each.kw},1.5,Z{each.name},0,{address},{mandate}"

    header = "contract,tariff,start,end,capacity_kw,flow_m3h,meter,start_reading,name,street,postcode,city"
    return _write(folder / "contracts.csv", f"{header},iban,mandate,mandate_date", map(row, customers(size, years)))


def write_year(folder: Path, size: int, year: int = YEAR, years: int = 1) -> tuple[Path, Path]:
    """Return a year's monthly readings and advances."""
    first_year = YEAR + 1 - years
    months = range(12 * (year - first_year), 12 * (year - first_year + 1))
    ends = {month: str(_first_day(first_year, month + 1) - timedelta(1)) for month in months}

    def readings() -> Iterator[str]:
        for each in customers(size, years):
            total = 0
            for month in range(each.months.start, min(each.months.stop, months.stop)):
                total += each.kwh * _PER_MILLE[month % 12] // 1000
                if month in months:
                    yield f"{each.name},{ends[month]},{total}"

    advances = (
        f"{each.name},{ends[month][:8]}15,{each.kwh // 70}.00"
        for each in customers(size, years)
        for month in months
        if month in each.months
    )
    return (
        _write(folder / "readings.csv", "contract,date,reading", readings()),
        _write(folder / "payments.csv", "contract,date,amount", advances),
    )


def write_later_advances(folder: Path, size: int, year: int) -> Path:
    """Return the advances from March to December of one of the ten years. February's come through the bank.

    The first year has none in February, so its others are a tenth higher, and as many bills end in a credit.
    """
    january = 12 * (year - FIRST_YEAR)
    tenths = 10 if january else 11
    advances = (
        f"{each.name},{year}-{month + 1:02}-15,{each.kwh * tenths // 700}.00"
        for each in customers(size, YEAR + 1 - FIRST_YEAR)
        for month in range(2, 12)
        if january + month in each.months
    )
    return _write(folder / "payments.csv", "contract,date,amount", advances)
