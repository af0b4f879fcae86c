"""A takeover whose files have the old system's headers."""

from support.cli import run


def test_each_kind_of_file_has_its_own_meanings(desk):
    desk.tariff()
    contracts = desk.file("contracts.csv", "Konto;Tarif;Zählernummer;Stand alt;Stand neu\nC;T;Z-C;100;200")
    totals = desk.file("totals.csv", "total,value\ncontracts,1\nmeters,1")
    command = (
        f"takeover {contracts} {totals} --cut-off 2025-06-30 --on 2025-07-01 "
        "--map contracts:Konto=contract --fill contracts:start=2025-01-01 --map 'contracts:Stand "
    )
    run(f"{command}alt=start_reading'", desk.db)
    run(f"{command}neu=start_reading' --replace --reason Irrtum", desk.db)
    desk.read({"2025-12-31": 1200})
    assert desk.bill().net == 100
