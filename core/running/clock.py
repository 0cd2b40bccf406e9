"""Elapsed time that stays right through sleep, a changed clock and a restart."""

import os
import time
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from core.basics import system
from core.session import Anchor, Stage

LONGEST_GAP_S = 30 * 86400  # a wall clock that moved further than this across a restart is not believed


class Clock:
    """The wall clock, and one that nobody can set."""

    speed = 1.0

    def __init__(self) -> None:
        # Where the system does not name its boot, uptime is only trusted within this process.
        self.boot = os.urandom(8).hex()
        with suppress(OSError):
            self.boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()

    def now(self) -> datetime:
        return datetime.now().astimezone()

    def uptime(self) -> float:
        return system.uptime()

    def stamp(self) -> datetime:
        return self.now().replace(microsecond=0)


class SteppedClock(Clock):
    """A clock for practice and for tests: it runs at any speed, and can be moved on."""

    def __init__(self, start: datetime, speed: float = 0.0) -> None:
        self.boot = os.urandom(8).hex()
        self.start, self.speed = start, speed
        self._origin, self._skipped = time.monotonic(), 0.0

    def advance(self, seconds: float) -> None:
        self._skipped += seconds

    def uptime(self) -> float:
        return (time.monotonic() - self._origin) * self.speed + self._skipped

    def now(self) -> datetime:
        return self.start + timedelta(seconds=self.uptime())


def set_anchor(stage: Stage, clock: Clock, t_s: float) -> None:
    """Note that the elapsed time is `t_s` at this moment."""
    anchor = stage.anchor = stage.anchor or Anchor(t_s=0.0, at=clock.now(), boot="", uptime_s=0.0)
    anchor.t_s, anchor.at, anchor.boot, anchor.uptime_s = (
        round(t_s, 3),
        clock.now(),
        clock.boot,
        round(clock.uptime(), 3),
    )


def _resume(stage: Stage, clock: Clock) -> None:
    """After a restart only the wall clock spans the gap. If it cannot be right, count on and mark the doubt."""
    assert stage.started is not None
    known_s, known_at = (stage.anchor.t_s, stage.anchor.at) if stage.anchor else (0.0, stage.started)
    latest = max([known_s, *(reading.t_s for reading in stage.readings)])
    t_s = known_s + (clock.now() - known_at).total_seconds()
    set_anchor(stage, clock, min(max(t_s, latest), 1e9 / 2))
    assert stage.anchor is not None
    if not latest - 1 <= t_s <= latest + LONGEST_GAP_S and stage.anchor.unsure_after_s is None:
        stage.anchor.unsure_after_s = latest


def elapsed(stage: Stage, clock: Clock) -> float:
    """Seconds since a running stage began."""
    anchor = stage.anchor
    if anchor is None or anchor.boot != clock.boot or clock.uptime() < anchor.uptime_s - 0.01:
        _resume(stage, clock)
    assert stage.anchor is not None
    return max(0.0, stage.anchor.t_s + clock.uptime() - stage.anchor.uptime_s)
