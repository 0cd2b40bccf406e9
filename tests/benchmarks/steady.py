"""How right, how early and how fast the steady-state indicator is: python -m tests.benchmarks.steady"""

import argparse
import math
import timeit
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from statistics import median

import numpy as np

from core.model.verdict import State
from core.steady import Verdict, judge, replay
from tests.benchmarks.curves import HALF_HOUR_S, Run, Soil, every, growing_times, reshaped, retimed, soils

WRONG = 0.20


@dataclass
class Outcome:
    """What one rule made of one run."""

    soil: Soil
    call: tuple[float, float, int] | None  # the first steady call: time, flow and count of readings
    verdicts: list[Verdict] = field(default_factory=list)


def indicator(run: Run, times: list[float] | None = None, criterion: str = "projected") -> Outcome:
    run.session.plan.criterion = criterion
    verdicts = run.read_as_told() if times is None else replay(run.read_at(times).session, run.stage)
    calls = ((v.t_s, v.flow, count) for count, v in enumerate(verdicts, 1) if v.state is State.STEADY)
    return Outcome(run.soil, next(calls, None), verdicts)


def three_drops(run: Run, seconds: float, within: float) -> Outcome:
    levels = []
    for t_s in every(seconds):
        run.read(t_s)
        levels.append(run.stage.readings[-1].value)
        drops = [after - before for before, after in pairwise(levels[-4:])]
        if len(drops) == 3 and min(drops) > 0 and max(drops) - min(drops) <= within * sum(drops) / 3:
            return Outcome(run.soil, (t_s, sum(drops) / 3000 * run.area / seconds, len(levels)))
    return Outcome(run.soil, None)


def two_hours(run: Run) -> Outcome:
    readings = run.read_at(every(600, 7200)).stage.readings
    return Outcome(run.soil, (7200, (readings[-1].value - readings[-4].value) / 1000 * run.area / 1800, len(readings)))


def share(flags: list[bool]) -> str:
    return f"{100 * sum(flags) / len(flags):.1f} %" if flags else "-"


def call_cells(outcomes: list[Outcome]) -> list[str]:
    called = [(each.soil, *each.call) for each in outcomes if each.call]
    return [
        share([abs(flow / soil.steady_flow - 1) > WRONG for soil, _, flow, _ in called]),
        f"{median(t_s / soil.t10_s for soil, t_s, _, _ in called):.2f}",
        f"{median(count for *_, count in called):.0f}",
        share([each.call is not None for each in outcomes if each.soil.t10_s < 4 * 3600]),
    ]


def forecast_cells(outcomes: list[Outcome]) -> list[str]:
    close, held, withdrawn, warned, waits = [], [], [], [], []
    for each in outcomes:
        truth = each.soil.steady_flow
        projection = [v for v in each.verdicts if v.t_s <= HALF_HOUR_S][-1].projection
        close.append(projection is not None and abs(projection.flow / truth - 1) <= WRONG)
        if projection:
            held.append(projection.low <= truth <= projection.high)
        if each.call:
            t_s, _, count = each.call
            withdrawn.append(any(v.state is not State.STEADY for v in each.verdicts[count:]))
            warned.append(bool(each.verdicts[count - 1].warnings))
            halfway = [v for v in each.verdicts if v.t_s <= t_s / 2][-1]
            if halfway.wait_s:
                waits.append(halfway.wait_s / (t_s - halfway.t_s))
    factor = math.exp(median(abs(math.log(ratio)) for ratio in waits))
    within_two = share([0.5 <= ratio <= 2 for ratio in waits])
    return [
        share(close),
        share(held),
        f"{median(waits):.2f}",
        f"{factor:.2f}",
        within_two,
        share(withdrawn),
        share(warned),
    ]


def table(heads: list[str], rows: list[list[str]]) -> None:
    for cells in (heads, ["---"] * len(heads), *rows):
        print(f"| {' | '.join(cells)} |")
    print()


def accuracy(runs: int, seed: int) -> None:
    def tried(rule: Callable[[Run], Outcome], alter: Callable | None = None, **habits: float) -> list[Outcome]:
        rngs = [(soil, np.random.default_rng([seed, i, n])) for i, soil in enumerate(soils()) for n in range(runs)]
        return [rule(Run(alter(soil, rng) if alter else soil, rng, **habits)) for soil, rng in rngs]

    growing = partial(indicator, times=growing_times())
    ours = {
        "Indicator, own intervals": tried(indicator),
        "Indicator, growing times": tried(growing),
        "Indicator, every 2 min": tried(partial(indicator, times=every(120))),
        "Indicator, own intervals, refill every 300 mm": tried(indicator, refill_mm=300),
        "Indicator, own intervals, twice the eye error": tried(indicator, eye_mm=0.8),
        "Indicator, own intervals, curves on other clocks": tried(indicator, retimed),
        "Indicator, own intervals, power-law tails": tried(indicator, reshaped),
    }
    customary = {
        "Three like readings, own intervals": tried(partial(indicator, criterion="customary")),
        "Three like readings, growing times": tried(partial(growing, criterion="customary")),
        "Three equal 2-minute drops": tried(partial(three_drops, seconds=120, within=0)),
        "Three 2-minute drops within 10 %": tried(partial(three_drops, seconds=120, within=0.1)),
        "Three 10-minute drops within 10 %": tried(partial(three_drops, seconds=600, within=0.1)),
        "Stop at two hours": tried(two_hours),
    }
    table(
        ["Rule", "Calls over 20 % wrong", "Median call, in t10", "Median readings", "Called, of t10 under 4 h"],
        [[name, *call_cells(outcomes)] for name, outcomes in (ours | customary).items()],
    )
    heads = ["Projection within 20 %", "Interval holds", "Wait, told / true", "Typical factor", "Within a factor of 2"]
    table(
        ["Rule", *heads, "Call withdrawn", "Warning at the call"],
        [[name, *forecast_cells(outcomes)] for name, outcomes in ours.items()],
    )


def speed() -> None:
    def milliseconds(function: Callable, times: list[float]) -> list[float]:
        runs = [Run(soil, np.random.default_rng(index)).read_at(times) for index, soil in enumerate(soils()[::3])]
        return [1000 * min(timeit.repeat(partial(function, r.session, r.stage), number=1, repeat=3)) for r in runs]

    rows = []
    for times in (growing_times()[:25], every(30)[:200]):
        costs = milliseconds(judge, times)
        rows.append([f"Verdict on {len(times)} readings", f"{median(costs):.2f} ms, at worst {max(costs):.2f} ms"])
    costs = {count: sum(milliseconds(replay, [10.0 * i for i in range(count)])) for count in (20, 200, 2000)}
    rows += [
        [f"Replay of {many} readings / of {few}", f"{costs[many] / costs[few]:.1f}"] for few, many in pairwise(costs)
    ]
    table(["Speed", "Measured"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10, help="of each curve")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=["accuracy", "speed"])
    options = parser.parse_args()
    if options.only != "speed":
        accuracy(options.runs, options.seed)
    if options.only != "accuracy":
        speed()
