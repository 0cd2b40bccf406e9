"""Bounded Levenberg-Marquardt on one grid. θs and k cost no run, so they are fitted afresh for every trial."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from core.unsaturated.model import Model, Response
from core.unsaturated.parameters import HIGHEST, LOWEST, SHAPE, STRETCH, THETA_S, unusualness
from core.unsaturated.soil import Array
from core.unsaturated.solver import ConvergenceError

NUDGES = np.array([0.02, 0.02, 0.003, 1e-4, 1e-4])  # for derivatives
LONGEST_STEP = np.array([0.8, 0.6, 0.2, 0.2, 2.0])
RUNS_PER_STEP = 4
SETTLED = 0.1  # a gain in χ² this small moves no parameter by more than a third of its standard error


@dataclass(frozen=True)
class Trial:
    soil: Array
    response: Response
    misfit: Array  # whitened differences, then the pull toward ordinary soil

    @property
    def cost(self) -> float:
        return float(self.misfit @ self.misfit)


@dataclass(frozen=True)
class Outcome:
    best: Trial
    jacobian: Array
    gain_left: float  # what one more step promised, in χ²


@dataclass(frozen=True)
class Search:
    model: Model
    whitener: Array
    fineness: float

    def stretched(self, soil: Array, response: Response) -> Trial:
        """The best θs and k for a run that is already made."""

        def misfit(stretch: Array) -> Array:
            return self._misfit(np.append(soil[SHAPE], stretch), response)

        bounds = (LOWEST[STRETCH], HIGHEST[STRETCH])
        found = least_squares(misfit, soil[STRETCH], bounds=bounds, x_scale=0.1, max_nfev=30)
        return Trial(np.append(soil[SHAPE], found.x), response, found.fun)

    def descend(self, best: Trial, last_run: int) -> Outcome:
        """Go downhill until nothing is left to gain, or the model's count of runs would pass `last_run`."""
        damping = 0.0
        jacobian = self._jacobian(best)
        while True:
            step = self._step(best, jacobian, damping)
            promised = best.cost - float(np.sum((best.misfit + jacobian @ step) ** 2))
            # Where the model fits badly, χ² is on a larger scale and so is a gain that matters.
            gain_left = promised / max(1, best.cost / len(best.misfit))
            if gain_left < SETTLED or self.model.runs + RUNS_PER_STEP > last_run:
                return Outcome(best, jacobian, gain_left)
            trial, soil = best, np.clip(best.soil + step, LOWEST, HIGHEST)
            with suppress(ConvergenceError):  # then a shorter step is tried
                trial = self.stretched(soil, self.model.respond(soil, self.fineness))
            gain = best.cost - trial.cost
            damping = (
                damping / 5 if gain > promised / 4 else max(5 * damping, promised / np.sum((step / LONGEST_STEP) ** 2))
            )
            if gain > 0:
                best, jacobian = trial, self._jacobian(trial)

    def _misfit(self, soil: Array, response: Response) -> Array:
        return np.append(self.whitener @ (response.readings(soil) - self.model.measured), unusualness(soil))

    def _jacobian(self, at: Trial) -> Array:
        columns = []
        for index, nudge in enumerate(NUDGES):
            soil = at.soil.copy()
            soil[index] += nudge
            response = self.model.respond(soil, self.fineness) if index < THETA_S else at.response
            columns.append((self._misfit(soil, response) - at.misfit) / nudge)
        return np.column_stack(columns)

    def _step(self, at: Trial, jacobian: Array, damping: float) -> Array:
        matrix = np.vstack([jacobian, np.diag(math.sqrt(damping) / LONGEST_STEP)])
        bounds = (np.maximum(LOWEST - at.soil, -LONGEST_STEP), np.minimum(HIGHEST - at.soil, LONGEST_STEP))
        return np.asarray(lsq_linear(matrix, np.append(-at.misfit, np.zeros(len(at.soil))), bounds, method="bvls").x)
