"""A constant-head test whose gauge is the level in the hole itself, so that its head was not constant."""

from math import isclose, pi

from core.basics.text import Message
from core.model.definition import Method
from core.session import Session, Stage

OWN_AREA_WITHIN = 0.03
NOTABLE = 0.1  # of the head


def own_level_falls(session: Session, profile: Method, stage: Stage) -> tuple[Message, ...]:
    """In a ring, a figure that counts up over the ring's own area is the depth of water that has been poured in."""
    gauge, radius = session.gauge, session.setup.get("radius_m")
    if not (gauge and gauge.reads == "level" and gauge.area_m2 and radius and stage.head_m and (kept := stage.kept)):
        return ()
    is_own = isclose(gauge.area_m2, pi * radius**2, rel_tol=OWN_AREA_WITHIN)
    is_own &= profile.place == "hole" or gauge.counts == "down"
    start, fall = kept[0].value, 0.0
    for reading in kept if is_own or gauge.own_level else ():
        start = reading.value if reading.refill else start
        fall = max(fall, (reading.value - start) * gauge.direction * gauge.size)
    share = fall / stage.head_m
    if share <= NOTABLE or (share > 1.05 and not gauge.own_level):  # only a reservoir's level can go further
        return ()
    is_topped_up = any(reading.refill for reading in kept)
    return (
        Message(
            "result.head-fell" if is_topped_up or share <= 0.5 else "result.level-falls", percent=round(100 * share)
        ),
    )
