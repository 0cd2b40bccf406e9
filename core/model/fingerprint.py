"""A short sign of the data behind something that is stored with them, which shows when they have changed.

Stored files hold these, so what goes into one must never change.
"""

import hashlib
from collections.abc import Iterable

import msgspec

from core.session import Session, Stage


def fingerprint(session: Session, stage: Stage, setup: Iterable[str]) -> str:
    gauge = session.gauge
    figures = [*map(session.setup.get, setup), stage.head_m, gauge.area_m2 if gauge else None]
    for each in stage.readings:
        figures += [each.t_s, each.value, each.refill, each.struck, each.water_content]
    numbers = [float(figure) if isinstance(figure, int) else figure for figure in figures]  # 12 and 12.0 are the same
    scale = gauge and (gauge.reads, gauge.unit, gauge.counts)
    return hashlib.sha256(msgspec.json.encode([scale, numbers])).hexdigest()[:16]


def forecast_data(session: Session, stage: Stage) -> str:
    return fingerprint(session, stage, ("radius_m", "insertion_m", "length_m", "presoak_m3"))
