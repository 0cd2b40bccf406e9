"""What the indicator says about one stage at one moment. Flows are in m3/s."""

from dataclasses import dataclass

from core.basics.text import Message
from core.model.verdict import Check, State


@dataclass(frozen=True)
class Projection:
    """The flow that the stage is heading for, with its interval. It never replaces the measured flow."""

    flow: float
    low: float
    high: float


@dataclass(frozen=True)
class Verdict:
    t_s: float
    state: State
    reason: Message
    checks: tuple[Check, ...] = ()
    flow: float | None = None  # the measured Q_s
    flow_error: float | None = None  # half the width of its 95 % interval
    upper_bound: float | None = None  # in place of a flow, when the gauge has not moved by a readable amount
    window: tuple[float, float] | None = None  # the times that Q_s is averaged over
    projection: Projection | None = None
    withheld: Message | None = None  # why the curve allows no projection
    wait_s: float | None = None
    wait: Message | None = None
    warnings: tuple[Message, ...] = ()
    unconfirmed: bool = False  # the newest reading is off the trend, and only another can tell why
