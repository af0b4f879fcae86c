"""The bank's answer to a file of debits or transfers: pain.002."""

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.receivables.bank import Rejection
from waermekonto.infrastructure.readers.camt.elements import Element
from waermekonto.infrastructure.readers.camt.entries import reference_in
from waermekonto.infrastructure.readers.files import UnreadableError

_REJECTED = "RJCT"
_PARTLY_ACCEPTED = "PART"
_STATUS = ("GrpSts", "PmtInfSts", "TxSts")


@define
class StatusReportReader:
    """Reads what a report rejects. A file's or block's status holds for all in it, unless a part has another."""

    file: str
    warnings: list[str]
    _rejections: list[Rejection] = Factory(list)

    def rejections(self, root: Element) -> list[Rejection]:
        """Return the rejections in a document."""
        group = root.first("CstmrPmtStsRpt/OrgnlGrpInfAndSts")
        if group is None:
            raise UnreadableError(Message("camt.no-status-report"), root.line)
        warned_before = len(self.warnings)
        message = reference_in(group, "OrgnlMsgId")
        blocks = root.all("CstmrPmtStsRpt/OrgnlPmtInfAndSts")
        parts = [part for block in blocks for part in (block, *block.all("TxInfAndSts"))]
        if _is_wholly_rejected(group, parts):
            self._reject_all(group, parts, message)
        else:
            for block in blocks:
                self._block(block, message)
            if not blocks:
                self._check_nothing_is_hidden(group)
        if not self._rejections and len(self.warnings) == warned_before:
            self._warn(group, Message("camt.nothing-rejected"))
        return self._rejections

    def _block(self, block: Element, message: str | None) -> None:
        block_id = reference_in(block, "OrgnlPmtInfId")
        orders = block.all("TxInfAndSts")
        if _is_wholly_rejected(block, orders) and (block_id or not orders):
            self._reject_all(block, orders, block_id)
            return
        if not orders:
            self._check_nothing_is_hidden(block)
        batch = block_id or message
        for order in orders:
            if order.text("TxSts") or block.text("PmtInfSts") == _REJECTED:
                self._order(order, (batch,) if batch else ())
            elif _reason([order]):
                self._warn(order, Message("camt.rejection-unclear"))

    def _order(self, order: Element, batch_ids: tuple[str, ...]) -> None:
        if order.text("TxSts") not in ("", _REJECTED):
            return
        end_to_end_id = reference_in(order, "OrgnlEndToEndId")
        if end_to_end_id is None:
            self._warn(order, Message("camt.rejection-unclear"))
            return
        place = Place(self.file, order.line)
        self._rejections.append(
            Rejection(place=place, batch_ids=batch_ids, end_to_end_id=end_to_end_id, reason=_reason([order]))
        )

    def _reject_all(self, whole: Element, parts: list[Element], batch_id: str | None) -> None:
        if batch_id is None:
            self._warn(whole, Message("camt.rejection-unclear"))
            return
        place = Place(self.file, whole.line)
        self._rejections.append(Rejection(place=place, batch_ids=(batch_id,), reason=_reason([whole, *parts])))

    def _check_nothing_is_hidden(self, whole: Element) -> None:
        if whole.text(*_STATUS) == _PARTLY_ACCEPTED:
            self._warn(whole, Message("camt.rejection-unclear"))

    def _warn(self, element: Element, message: Message) -> None:
        self.warnings.append(worded(Place(self.file, element.line).about(message)))


def _is_wholly_rejected(whole: Element, parts: list[Element]) -> bool:
    return whole.text(*_STATUS) == _REJECTED and all(part.text(*_STATUS) in ("", _REJECTED) for part in parts)


def _reason(holders: list[Element]) -> str | None:
    reasons = (holder.text("StsRsnInf/Rsn/Cd", "StsRsnInf/Rsn/Prtry") for holder in holders)
    return next(filter(None, reasons), None)
