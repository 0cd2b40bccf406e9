"""How a running gauge moved: its direction, its smallest division, its refills and slips of the pen."""

from itertools import pairwise
from statistics import median

from core.flow import READABLE_STEPS, divisions
from core.session import Gauge, Reading

NEIGHBOURS = 6  # intervals on each side that show what a move should be
SCATTER_TIMES = 6.0
COARSER = (100, 50, 10, 5, 2)
LEAST_DISTINCT = 8  # fewer values can all be round by chance
FADED = 0.25  # a real flow seldom ends below this share of its early rate; the change in a column of steps does

Series = list[list[Reading]]  # one list for each stage


def _moves(stages: Series, lag: int = 1) -> list[float]:
    return [b.value - a.value for each in stages for a, b in zip(each, each[lag:], strict=False) if b.t_s > a.t_s]


def find_direction(stages: Series) -> int | None:
    """1 or -1. Most moves go one way, and refills the other; a logger's noise is outrun over several rows."""
    lag, count = 1, sum(map(len, stages))
    while lag == 1 or 8 * lag <= count:
        moves = _moves(stages, lag)
        up, down = sum(move > 0 for move in moves), sum(move < 0 for move in moves)
        if max(up, down) >= (2 if lag == 1 else 4) * min(up, down):
            return 1 if up >= down else -1
        lag *= 4
    return None


def _speed(readings: list[Reading]) -> float:
    speeds = [abs(b.value - a.value) / (b.t_s - a.t_s) for a, b in pairwise(readings) if b.t_s > a.t_s]
    return median(speeds) if speeds else 0.0


def may_be_steps(stages: Series, direction: int | None) -> bool:
    """Whether a column of amounts looks like the water of each interval: it levels off instead of running on."""
    moves = _moves(stages)
    if direction is None or not any(moves):
        return True
    if direction == 1 and stages[0][0].value == 0 and min(moves) >= 0 and moves[0] < sum(moves) / 2:
        return False
    if sum(move * direction > 0 for move in moves) < 0.6 * len(moves):
        return True
    longest = max(stages, key=len)[1:]
    third = len(longest) // 3 + 1
    return direction == -1 and third > 2 and _speed(longest[-third:]) < FADED * _speed(longest[:third])


def find_step(gauge: Gauge, stages: Series) -> float:
    """The finest decimal place, or a multiple of it if the values keep to that and their moves show its rounding."""
    readings = [reading for each in stages for reading in each]
    finest = divisions(gauge, readings)[-1]
    counts = {round(reading.value / finest) for reading in readings}
    moves = {round(abs(move) / finest) for move in _moves(stages)}
    for times in COARSER if len(counts) >= LEAST_DISTINCT else ():
        if all(count % times == 0 for count in counts) and any(move + times in moves for move in moves):
            return float(f"{times * finest:.6g}")
    return finest


def _surplus(before: Reading, after: Reading, direction: int, speed: float) -> float:
    return (after.value - before.value) * direction - speed * (after.t_s - before.t_s)


def _trend(readings: list[Reading], at: int, direction: int) -> tuple[float, float]:
    """The usual speed around a reading, and by how much a move usually misses it."""
    near = [(a, b) for a, b in pairwise(readings[max(0, at - NEIGHBOURS) : at + NEIGHBOURS]) if b.t_s > a.t_s]
    if not near:
        return 0.0, 0.0
    speed = max(0.0, median((b.value - a.value) * direction / (b.t_s - a.t_s) for a, b in near))
    return speed, median(abs(_surplus(a, b, direction, speed)) for a, b in near)


def _jitter(readings: list[Reading], direction: int) -> float:
    """The size of wrong-way moves where they are so common that they are noise, and 0 elsewhere."""
    moves = [move * direction for move in _moves([readings])]
    backward, forward = [-move for move in moves if move < 0], [move for move in moves if move > 0]
    if len(backward) < max(3, len(moves) / 50) or not forward or median(backward) > median(forward):
        return 0.0
    return median(backward)


def mark_refills(readings: list[Reading], direction: int, step: float) -> None:
    """Set `refill` after a lasting jump the wrong way, and `struck` on one reading that its neighbours contradict."""
    slack = max(READABLE_STEPS * step, SCATTER_TIMES * _jitter(readings, direction)) * (1 + 1e-9)
    kept = readings[:1]
    for at, reading in enumerate(readings[1:], 1):
        before = kept[-1]
        back = (before.value - reading.value) * direction
        if back > 0 and not reading.refill:
            speed, scatter = _trend(readings, at, direction)
            lost = _surplus(before, reading, direction, speed)
            if -lost > max(slack, SCATTER_TIMES * min(scatter, speed * (reading.t_s - before.t_s) / 8)):
                # A slip is made up for by the interval on its other side. A refill is not.
                following = readings[at + 1] if at + 1 < len(readings) else None
                if following and abs(_surplus(before, following, direction, speed)) < -lost / 2:
                    reading.struck = True
                    continue
                if (
                    len(kept) > 1
                    and not before.refill
                    and abs(_surplus(kept[-2], reading, direction, speed)) < -lost / 2
                ):
                    kept.pop().struck = True
                else:
                    reading.refill = back > slack
        kept.append(reading)
