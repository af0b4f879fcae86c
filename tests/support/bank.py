"""Small camt.053 statements."""

from decimal import Decimal


def transfer(day, amount, text, *, returned_with_fee=None):
    """One booked entry; `amount` is what was paid or, for a returned debit, what had been collected."""
    booked, details = Decimal(amount), ""
    if returned_with_fee is not None:
        booked = -booked - Decimal(returned_with_fee)
        details = f'<AmtDtls><InstdAmt><Amt Ccy="EUR">{amount}</Amt></InstdAmt></AmtDtls>'
        details += "<RtrInf><Rsn><Cd>MS03</Cd></Rsn></RtrInf>"
    return booked, (
        f'<Ntry><Amt Ccy="EUR">{abs(booked)}</Amt><CdtDbtInd>{"CRDT" if booked > 0 else "DBIT"}</CdtDbtInd>'
        f"<Sts>BOOK</Sts><BookgDt><Dt>{day}</Dt></BookgDt>"
        f"<NtryDtls><TxDtls>{details}<RmtInf><Ustrd>{text}</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>\n"
    )


def statement(entries):
    def balance(code, amount):
        return (
            f'<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp><Amt Ccy="EUR">{amount}</Amt>'
            "<CdtDbtInd>CRDT</CdtDbtInd></Bal>\n"
        )

    return (
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt>\n'
        "<Acct><Id><IBAN>DE00000000000000000000</IBAN></Id></Acct>\n"
        + balance("OPBD", 100000)
        + balance("CLBD", 100000 + sum(amount for amount, _ in entries))
        + "".join(xml for _, xml in entries)
        + "</Stmt></BkToCstmrStmt></Document>"
    )
