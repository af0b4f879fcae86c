"""A contract that comes from another system, with an open item and its earlier consumption."""

from waermekonto.application.ports.readers import Upload

FILES = {
    "tariff.toml": 'id = "old"\nvalid_from = 2024-01-01\n[price.AP]\nunit = "ct/kWh"\nbase = 10\n',
    "contracts.csv": "contract,tariff,start,meter,start_reading\nOLD1,old,2025-01-01,Z-OLD1,0\n",
    "open-items.csv": "contract,number,date,due_on,amount,vat_rate\nOLD1,ALT-1,2025-01-20,2025-02-05,300.00,19\n",
    "consumption.csv": "contract,from,to,kwh\nOLD1,2024-01-01,2024-12-31,10000\n",
    "totals.csv": "total,value\ncontracts,1\nmeters,1\ndebts,300.00\nkwh,10000\n",
}


def live(office):
    office.takeover(
        [Upload(name, text.encode()) for name, text in FILES.items()], cut_off="2025-02-28", on="2025-03-03"
    )
