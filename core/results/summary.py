"""A result as plain data in SI: the keys of `--json`, and the [result] table of a session file."""

from typing import Any

from core.results.result import Result, StageResult


def summary(result: Result) -> dict[str, Any]:
    low, high = result.interval or (None, result.upper_bound)
    alpha_low, alpha_high = result.alpha_interval or (None, None)
    return {
        "method": result.method.id,
        "equation": result.solution.equation or None,
        "k_m_s": result.k,
        "k15_m_s": result.k15,
        "k_low_m_s": low,
        "k_high_m_s": high,
        "k_alpha_low_m_s": alpha_low,
        "k_alpha_high_m_s": alpha_high,
        "k_projected_m_s": result.projected_k,
        "factors": result.solution.factors,
        "findings": result.solution.finding_values,
        "cross_checks": result.solution.cross_checks,
        "warnings": [{"code": warning.code, "text": warning.text("en")} for warning in result.warnings],
    }


def stage_summary(result: Result, stage: StageResult) -> dict[str, Any]:
    return {
        "head_m": stage.stage.head_m,
        "flow_m3_s": stage.assessment.flow,
        "state": str(stage.assessment.state),
        "k_m_s": result.stage_k(stage),
    }
