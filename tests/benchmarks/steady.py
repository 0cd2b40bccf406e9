"""How right, how early and how fast the indicator and its forecast are: python -m tests.benchmarks.steady"""

import argparse
import timeit
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from core.steady import judge, replay
from tests.benchmarks.curves import Run, Soil, every, growing_times, reshaped, retimed, soaked, soils
from tests.benchmarks.scores import Outcome, call_scores, forecast_scores, plan_scores, real, simulated

FIGURES = {"Width": "{:.2f}", "Median call, t10": "{:.2f}", "Median wait, min": "{:.0f}"}


def table(title: str, rows: dict[str, dict[str, float]]) -> None:
    heads = list(next(iter(rows.values())))
    print(f"| {' | '.join([title, *heads])} |\n|{'---|' * (len(heads) + 1)}")
    for name, scores in rows.items():
        cells = [FIGURES.get(head, "{:.1%}").format(scores[head]).replace("%", " %") for head in heads]
        print(f"| {' | '.join([name, *cells])} |")
    print()


def customary(run: Run) -> Outcome:
    run.session.plan.criterion = "customary"
    return simulated(run)


def accuracy(runs: int, seed: int) -> None:
    def tried(ground: list[Soil], read: Callable = simulated, alter: Callable | None = None, **habits) -> list[Outcome]:
        rngs = [(soil, np.random.default_rng([seed, i, n])) for i, soil in enumerate(ground) for n in range(runs)]
        return [read(Run(alter(soil, rng) if alter else soil, rng, **habits)) for soil, rng in rngs]

    uniform, uneven = soils(), [soil for soil in soils("uneven-curves") if not soil.tight_layer]
    sets = {}
    for name, ground in (("Uniform", uniform), ("Uneven", uneven)):
        sets[f"{name}, fitted half"] = tried([soil for soil in ground if soil.fitted])
        sets[f"{name}, other half"] = tried([soil for soil in ground if not soil.fitted])
    habits = {
        "Uniform, the app's own intervals": tried(uniform, lambda run: simulated(run, run.read_as_told())),
        "Uniform, other k": tried(uniform, alter=retimed),
        "Uniform, a refill every 300 mm": tried(uniform, refill_mm=300),
        "Uniform, twice the eye error": tried(uniform, eye_mm=0.8),
        "Uniform, pre-soaked": tried(uniform, alter=soaked),
        "Uniform, pre-soaked and not recorded": tried(uniform, alter=partial(soaked, recorded=False)),
        "Power-law tails": tried(uniform, alter=reshaped),
        "Over a tight layer": tried([soil for soil in soils("uneven-curves") if soil.tight_layer]),
    }
    field = {"Real, fitted half": real(True), "Real, other half": real(False)} if real() else {}
    table("Forecast", {name: forecast_scores(each) for name, each in (sets | field | habits).items()})
    calls = sets | habits | {"Uniform, three like readings": tried(uniform, customary)}
    table("Steady call", {name: call_scores(each) for name, each in calls.items()})
    table("Plan", {"Uniform": plan_scores(uniform), "Uneven": plan_scores(uneven)})
    if settled := [each for each in real() if each.settled]:
        left = [1 - each.projection.flow / each.flow for run in settled if (each := run.verdicts[-1]).projection]
        print(f"Settled real runs: {fmean(bool(each.call) for each in settled):.0%} are called steady.", end=" ")
        print(f"At their end the median fall to come is {median(left):.0%}, and the largest {max(left):.0%}.\n")


def speed() -> None:
    def milliseconds(function: Callable, times: list[float]) -> list[float]:
        runs = [Run(soil, np.random.default_rng(index)).read_at(times) for index, soil in enumerate(soils()[::3])]
        return [1000 * min(timeit.repeat(partial(function, r.session, r.stage), number=1, repeat=3)) for r in runs]

    for times in (growing_times()[:25], every(30)[:200]):
        costs = milliseconds(judge, times)
        print(f"Verdict on {len(times)} readings: {median(costs):.2f} ms, at worst {max(costs):.2f} ms")
    costs = {count: sum(milliseconds(replay, [10.0 * i for i in range(count)])) for count in (20, 200, 2000)}
    for few, many in pairwise(costs):
        print(f"Replay of {many} readings / of {few}: {costs[many] / costs[few]:.1f}")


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
