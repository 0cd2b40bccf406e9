"""A falling-level test that was entered as a constant-head one."""

from math import isclose, pi

from core.basics.text import Message
from core.model.definition import Method
from core.session import Session, Stage

OWN_AREA_WITHIN = 0.03


def falls_most_of_head(fall: float, head: float) -> bool:
    """A reservoir's level may go further than the head, but the hole's own cannot."""
    return 0.5 * head < fall <= 1.05 * head


def own_level_falls(session: Session, profile: Method, stage: Stage) -> tuple[Message, ...]:
    """In a ring, a figure that counts up over the ring's own area is the depth of water that has been poured in."""
    gauge, radius = session.gauge, session.setup.get("radius_m")
    if not (gauge and gauge.reads == "level" and gauge.area_m2 and radius and stage.head_m and (kept := stage.kept)):
        return ()
    is_own = isclose(gauge.area_m2, pi * radius**2, rel_tol=OWN_AREA_WITHIN)
    is_own &= profile.place == "hole" or gauge.counts == "down"
    start, fall = kept[0].value, 0.0
    for reading in kept if is_own else ():
        start = reading.value if reading.refill else start
        fall = max(fall, (reading.value - start) * gauge.direction * gauge.size)
    return (Message("result.level-falls"),) if falls_most_of_head(fall, stage.head_m) else ()
