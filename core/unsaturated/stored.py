"""A fit takes many seconds, so it is kept in the session, with a fingerprint of the data that it came from."""

import msgspec

from core.basics.text import shipped
from core.model.fingerprint import fingerprint
from core.session import Session
from core.unsaturated.estimate import Fit

GEOMETRY = ("radius_m", "insertion_m", "probe_radius_m", "probe_depth_m")


def _fingerprint(session: Session) -> str:
    return fingerprint(session, session.stages[0], GEOMETRY)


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
