"""The warnings that go with a measured flow into the result."""

from core.steady.evidence import Measured
from core.steady.faults import Fault, Kind
from core.steady.wording import percent
from core.text import Message
from core.units import clock_text

WIDEST_ERROR = 0.20  # of the flow


def _about(fault: Fault, measured: Measured) -> Message:
    time = clock_text(fault.t_s)
    if fault.kind is Kind.JUMP:
        return Message("steady.flow-jump", time=time)
    if fault.kind is Kind.SAG:
        return Message("steady.sealing")
    if fault.kind is Kind.READING or measured.window.instantaneous:
        return Message("steady.suspect-reading", time=time)
    return Message("steady.suspect-interval", start=clock_text(fault.from_s), end=time)


def cautions(faults: tuple[Fault, ...], measured: Measured, wrong_way_s: float | None) -> list[Message]:
    found = [_about(fault, measured) for fault in faults]
    slips = [fault.t_s for fault in faults if fault.kind is Kind.READING]
    if measured.flow is None and measured.upper_bound is None:
        found.append(Message("steady.wrong-way", time=clock_text(wrong_way_s or measured.window.end_s)))
    elif wrong_way_s is not None and not slips:
        found.append(Message("steady.wrong-way", time=clock_text(wrong_way_s)))
    if measured.flow and measured.error and measured.error > WIDEST_ERROR * measured.flow:
        found.append(Message("steady.uncertain-flow", share=percent(measured.error / measured.flow)))
    return found
