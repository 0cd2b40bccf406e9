"""A result as plain data in SI: the keys of `--json`, and the [result] table of a session file."""

from typing import Any

from core.results.result import Result, StageResult


def summary(result: Result) -> dict[str, Any]:
    low, high = result.interval or (None, result.upper_bound)
    alpha_low, alpha_high = result.alpha_interval or (None, None)
    forecast = result.forecast
    return {
        "method": result.method.id,
        "equation": result.solution.equation or None,
        "k_m_s": result.k,
        "k15_m_s": result.k15,
        "k_low_m_s": low,
        "k_high_m_s": high,
        "k_alpha_low_m_s": alpha_low,
        "k_alpha_high_m_s": alpha_high,
        "k_projected_m_s": forecast.k if forecast else None,
        "k_projected_low_m_s": forecast.low if forecast else None,
        "k_projected_high_m_s": forecast.high if forecast else None,
        "void": result.void,
        "basis": "forecast" if result.is_forecast else "measured",
        "k_measured_m_s": result.measured_k,
        "reported_stage": result.reported.number if result.reported and len(result.basis) == 1 else None,
        "factors": result.solution.factors,
        "findings": result.solution.finding_values,
        "cross_checks": result.solution.cross_checks,
        "warnings": [{"code": warning.code, "text": warning.text("en")} for warning in result.warnings],
    }


def stage_summary(result: Result, stage: StageResult) -> dict[str, Any]:
    return {
        "head_m": stage.stage.head_m,
        "flow_m3_s": stage.assessment.flow,
        "basis": "forecast" if stage.assessment.adopted else "measured",
        "measured_flow_m3_s": stage.assessment.measured_flow,
        "state": str(stage.assessment.state),
        "k_m_s": result.stage_k(stage),
    }
