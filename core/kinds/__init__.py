"""The kinds of measurement: a flow that settles, a level that recovers, a pit that drains, levels that settle."""

from core.kinds.base import Assessment, Kind, Slot
from core.kinds.draining import Draining
from core.kinds.flow import SettlingFlow
from core.kinds.levels import SettlingLevel, WellLevels
from core.kinds.recovery import Recovery
from core.model.profile import method
from core.session import Session

__all__ = ["Assessment", "Kind", "Slot", "kind_of"]

KINDS: dict[str, type[Kind]] = {
    "flow": SettlingFlow,
    "recovery": Recovery,
    "draining": Draining,
    "level": SettlingLevel,
    "wells": WellLevels,
}


def kind_of(session: Session) -> Kind:
    profile = method(session.method)
    return KINDS[profile.kind](session, profile)
