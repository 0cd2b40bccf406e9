"""A result in sentences, in the current language, for the screen, the command line and the data sheet."""

from typing import TYPE_CHECKING

from core.basics.text import Words, t
from core.basics.units import UNITS, flow_text, flow_unit, plain, quantity, scientific
from core.model.profile import method
from core.results.result import Result, StageResult
from core.session import Session

if TYPE_CHECKING:
    from core.unsaturated.estimate import Fit


def name_of(session: Session) -> str:
    """What the operator calls a test: its location, or else its method."""
    return str(session.site.get("location") or method(session.method).title)


def headline(result: Result) -> str:
    return _outcome(result) if result.void is None else f"{t('result.is-void')}  {_outcome(result)}"


def _outcome(result: Result) -> str:
    if result.value:
        basis = f" ({t('result.is-forecast')})" if result.is_forecast else ""
        return f"{result.method.symbol} = {scientific(result.value)} m/s{basis}"
    if result.upper_bound:
        return f"{result.method.symbol} < {scientific(result.upper_bound, 2)} m/s"
    return str(result.solution.findings[0]) if result.solution.findings else t("result.no-k")


def k15_line(result: Result) -> str:
    if result.k15 is None:
        return t("result.no-k15")
    return t("result.k15", k=scientific(result.k15), temperature=plain(result.figures["water_temperature_c"], 3))


def uncertainty_lines(result: Result) -> list[str]:
    spans = (("result.interval", result.interval), ("result.alpha-interval", result.alpha_interval))
    lines = [t(key, low=scientific(span[0], 2), high=scientific(span[1], 2)) for key, span in spans if span]
    if forecast := result.forecast:
        ends = {"low": scientific(forecast.low, 2), "high": scientific(forecast.high, 2)}
        if result.is_forecast:
            lines.insert(
                0, t("result.adopted-k", k=scientific(result.measured_value) if result.measured_value else "-", **ends)
            )
        else:
            lines.append(t("result.projected-k", k=scientific(forecast.k, 2), **ends))
    return lines


def beside_lines(result: Result) -> list[str]:
    """What stands under the headline."""
    lines = [*stage_source(result), *uncertainty_lines(result)]
    if result.method.finding:
        return [t("result.not-k", name=result.method.quantity_words), *lines]
    return [k15_line(result), *lines, str(result.ground)]


def stage_source(result: Result) -> list[str]:
    """Which stages give k, where there is a choice."""
    numbers = [each.number for each in result.basis]
    if len(result.stages) < 2 or not numbers:
        return []
    if result.method.fills and len(result.used) > 1:
        return [t("result.lowest-of", n=numbers[0], count=len(result.used))]
    if len(numbers) > 1:
        return [t("result.from-stages", names=", ".join(map(str, numbers)))]
    return [t("result.from-stage", n=numbers[0], count=len(result.stages))]


def equation_lines(result: Result) -> list[str]:
    working = [line for formula in result.solution.working for line in formula.lines]
    return [t("result.equation", name=result.solution.equation), *working] if working else []


def cross_check_lines(result: Result) -> list[str]:
    checks = result.solution.cross_checks.items()
    lines = [t("result.cross-check", name=result.method.cross_check(name), k=scientific(k)) for name, k in checks]
    return lines + [str(note) for note in result.solution.notes]


def stage_line(result: Result, each: StageResult, state: str) -> str:
    parts = [f"h {quantity(each.stage.head_m, 'cm')}"] if each.stage.head_m is not None else []
    if flow := each.assessment.flow:
        parts.append(f"Q {flow_text(flow)}")
    if value := result.stage_value(each):
        parts.append(f"{result.method.symbol if result.method.finding else 'k'} {scientific(value)} m/s")
    parts.append(
        t("result.left-out") if each.stage.left_out else t("result.is-forecast") if each.assessment.adopted else state
    )
    return f"{t('result.stage', n=each.number)}: {', '.join(parts)}"


def projection_line(each: StageResult) -> str | None:
    """Where the flow is heading, or why that cannot be said."""
    verdict = each.assessment.verdict
    if (projection := each.assessment.final) is None:
        return str(verdict.withheld) if verdict and verdict.withheld else None
    unit = flow_unit(projection.flow)
    low, high = (plain(value / UNITS["flow"][unit], 3) for value in (projection.low, projection.high))
    return t("result.projection", flow=flow_text(projection.flow), low=low, high=high)


def measured_words(result: Result, each: StageResult) -> str:
    said = each.assessment
    k = result.stage_measured_k(each)
    return f"{result.method.symbol} = {scientific(k)} m/s" if k else f"Q = {flow_text(said.measured_flow or 0.0)}"


def forecast_words(result: Result, each: StageResult) -> str:
    """In k where one stage gives it, and otherwise in flow."""
    if (forecast := result.stage_forecast(each)) is None:
        return projection_line(each) or ""
    k, low, high = (scientific(value, 2) for value in forecast)
    return t("result.forecast-k", symbol=result.method.symbol, k=k, low=low, high=high)


def provenance_lines(session: Session) -> list[str]:
    lines = [t("result.demo")] if session.demo else []
    lines += [t("result.void", reason=session.void)] if session.void is not None else []
    return lines + ([t("result.not-recorded", file=session.imported_from)] if session.imported_from else [])


def departures(result: Result) -> list[Words]:
    """Ending early is the operator's judgement under 6c, so people read of it as a warning and not here."""
    return [each for each in result.deviations if getattr(each, "code", "") != "ended-before-steady"]


def result_lines(result: Result) -> list[str]:
    """The whole result as plain text."""
    lines = [headline(result), *map(str, result.solution.findings[1:])]
    lines += beside_lines(result) if result.value else []
    lines += equation_lines(result)
    sections = (
        ("result.cross-checks", cross_check_lines(result)),
        ("result.warnings", result.warnings),
        ("result.deviations", departures(result)),
    )
    for title, entries in sections:
        if entries:
            lines += [t(title), *(f"  - {entry}" for entry in entries)]
    return lines


def fit_lines(fit: "Fit") -> list[str]:
    """The unsaturated parameters. One that the data cannot pin down gets no number."""
    lines = []
    for name, unit, estimate in (
        ("α", " /m", fit.alpha_per_m),
        ("n", "", fit.n),
        ("θs", "", fit.theta_s),
        ("k", " m/s", fit.k_m_s),
    ):
        value, low, high = (
            scientific(x) if name == "k" else plain(x, 3) for x in (estimate.value, estimate.low, estimate.high)
        )
        lines.append(
            t(
                "result.fitted-value" if estimate.pinned else "result.not-pinned",
                name=name,
                value=value + unit,
                low=low,
                high=high,
            )
        )
    return [*lines, *map(t, fit.notes), t("result.fit-stands-beside")]
