"""Analysis of variance by one factor or two. Unequal repeats are handled by type II sums of squares."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import exp, fsum, lgamma, log

import numpy as np

Levels = Sequence[Hashable]  # a factor's level for each value

ROUNDING = 1e-20  # a sum of squares below this share of the values' own is no scatter at all
COMMONEST = 12  # so many levels and patterns are tried in the search for a full grid


@dataclass(frozen=True)
class Effect:
    factor: str
    df: int
    squares: float
    f: float | None  # None when the repeats agree exactly
    p: float | None
    contribution_percent: float | None  # (SS − df × error mean square) / total SS


@dataclass(frozen=True)
class Anova:
    effects: list[Effect]
    error_df: int
    error_squares: float


def _incomplete_beta(a: float, b: float, x: float) -> float:
    """The regularised function, by its continued fraction (DLMF 8.17.22). scipy takes too long to import."""
    if not 0 < x < 1:
        return float(x >= 1)
    if x > (a + 1) / (a + b + 2):  # the fraction converges quickly only below this
        return 1 - _by_fraction(b, a, 1 - x)
    return _by_fraction(a, b, x)


def _by_fraction(a: float, b: float, x: float) -> float:
    tail = 1.0
    for m in range(300, -1, -1):
        even = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        tail = 1 + odd / (1 + even / tail)
    return exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * log(x) + b * log(1 - x)) / (a * tail)


def p_value(f: float, df: int, error_df: int) -> float:
    """The chance of an F this large if the factor had no effect."""
    return _incomplete_beta(error_df / 2, df / 2, error_df / (error_df + df * f))


def _within(values: Sequence[float], levels: Iterable[Hashable]) -> float:
    """The sum of squares about each level's own mean."""
    groups = defaultdict(list)
    for level, value in zip(levels, values, strict=True):
        groups[level].append(value)
    means = [(group, fsum(group) / len(group)) for group in groups.values()]
    return fsum((value - mean) ** 2 for group, mean in means for value in group)


def _numbered(levels: Levels) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(level, len(numbers)) for level in levels]


def _beyond_both(values: Sequence[float], first: Levels, second: Levels) -> float:
    """What the two factors leave unexplained when their effects just add."""
    many, few = sorted((_numbered(first), _numbered(second)), key=max, reverse=True)
    # Taking out the means of the factor with many levels leaves only a small system to solve.
    columns = np.column_stack([values, np.eye(max(few) + 1)[few, 1:]])
    sums = np.zeros((max(many) + 1, columns.shape[1]))
    np.add.at(sums, many, columns)
    columns -= (sums / np.bincount(many)[:, None])[many]
    effects = np.linalg.lstsq(columns[:, 1:], columns[:, 0], rcond=None)[0]
    return float(np.sum((columns[:, 0] - columns[:, 1:] @ effects) ** 2))


def _table(values: Sequence[float], terms: list[tuple[str, int, float]], error_df: int, error: float) -> Anova:
    total, noise = _within(values, [0] * len(values)), ROUNDING * fsum(value**2 for value in values)
    mean_square = error / error_df
    effects = []
    for factor, df, squares in terms:
        squares = max(squares, 0.0)
        f = squares / df / mean_square if error > noise else None
        share = 100 * (squares - df * mean_square) / total if total > noise else None
        effects.append(Effect(factor, df, squares, f, None if f is None else p_value(f, df, error_df), share))
    return Anova(effects, error_df, error)


def one_way(values: Sequence[float], factor: str, levels: Levels) -> Anova | None:
    """None unless there are two levels, and a repeat to judge them by."""
    count = len(set(levels))
    if not 1 < count < len(values):
        return None
    error = _within(values, levels)
    return _table(values, [(factor, count - 1, _within(values, [0] * len(values)) - error)], len(values) - count, error)


def two_way(values: Sequence[float], factors: dict[str, Levels]) -> Anova:
    """Every pair of levels must have a value: see `full_grid`. Without repeats the interaction serves as the error."""
    (first_name, first), (second_name, second) = factors.items()
    first_df, second_df = len(set(first)) - 1, len(set(second)) - 1
    additive = _beyond_both(values, first, second)
    terms = [
        (first_name, first_df, _within(values, second) - additive),
        (second_name, second_df, _within(values, first) - additive),
    ]
    if not (repeats := len(values) - (first_df + 1) * (second_df + 1)):
        return _table(values, terms, first_df * second_df, additive)
    error = _within(values, zip(first, second, strict=True))
    return _table(values, [*terms, ("interaction", first_df * second_df, additive - error)], repeats, error)


def full_grid(rows: Levels, columns: Levels) -> list[int]:
    """The indices of the most values found to fill a grid of at least two by two, with no cell empty."""
    counts: dict[Hashable, Counter[Hashable]] = defaultdict(Counter)
    for row, column in zip(rows, columns, strict=True):
        counts[row][column] += 1
    patterns = [pattern for pattern, _ in Counter(map(frozenset, counts.values())).most_common() if len(pattern) > 1]
    usual = [column for column, _ in Counter(columns).most_common(COMMONEST)]
    shared = [one & other for one, other in combinations(patterns[:COMMONEST], 2)]
    best: tuple[int, set[Hashable], frozenset[Hashable]] = (0, set(), frozenset())
    for wanted in dict.fromkeys([*patterns[:COMMONEST], *shared, *map(frozenset, combinations(usual, 2))]):
        complete = {row for row, has in counts.items() if has.keys() >= wanted}
        size = sum(counts[row][column] for row in complete for column in wanted)
        if len(wanted) > 1 and len(complete) > 1 and size > best[0]:
            best = (size, complete, wanted)
    return [index for index, row in enumerate(rows) if row in best[1] and columns[index] in best[2]]
