"""A fit takes many seconds, so it is kept in the session, with a fingerprint of the data that it came from."""

import hashlib

import msgspec

from core.basics.text import shipped
from core.session import Session
from core.unsaturated.estimate import Fit

GEOMETRY = ("radius_m", "insertion_m", "probe_radius_m", "probe_depth_m")


def _fingerprint(session: Session) -> str:
    gauge, stage = session.gauge, session.stages[0]
    figures = [*map(session.setup.get, GEOMETRY), stage.head_m, gauge.area_m2 if gauge else None]
    for each in stage.readings:
        figures += [each.t_s, each.value, each.refill, each.struck, each.water_content]
    numbers = [None if figure is None else float(figure) for figure in figures]  # 12 and 12.0 are the same
    scale = gauge and (gauge.reads, gauge.unit, gauge.counts)
    return hashlib.sha256(msgspec.json.encode([scale, numbers])).hexdigest()[:16]


def store_fit(session: Session, fit: Fit) -> None:
    session.fit = {"data": _fingerprint(session)} | msgspec.to_builtins(fit)


def stored_fit(session: Session) -> Fit | None:
    """None if there is none, or if a reading or figure was corrected since."""
    if not session.fit or not session.stages or session.fit.get("data") != _fingerprint(session):
        return None
    try:
        fit = msgspec.convert(session.fit, Fit)
    except msgspec.ValidationError:
        return None
    known = {f"unsaturated.{name}" for name in shipped("text/unsaturated")}
    return fit if known.issuperset(fit.notes) else None
