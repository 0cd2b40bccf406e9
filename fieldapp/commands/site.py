import argparse
import shutil
from dataclasses import asdict
from typing import Any

from core.basics.text import Message, t
from core.site.statistics import FACTORS, SiteSummary, summarise
from fieldapp.commands.common import Batch, add_json, add_paths, distinct_tests, print_json, tracked

WIDTHS = (56, 116)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument("--by", action="append", choices=FACTORS, help=t("site.by"))
    parser.add_argument("--scale", choices=("log", "linear"), default="log", help=t("site.scale"))
    add_json(parser)


def _coded(messages: list[Message]) -> list[dict[str, str]]:
    return [{"code": message.code, "text": message.text("en")} for message in messages]


def _as_json(summary: SiteSummary) -> dict[str, Any]:
    low, high = summary.interval or (None, None)
    return {
        "count": len(summary.counted),
        "geometric_mean_m_s": summary.geometric_mean,
        "geometric_sd": summary.spread,
        "mean_low_m_s": low,
        "mean_high_m_s": high,
        "corrected_to_15c": summary.corrected,
        "demo": summary.demo,
        "scale": summary.scale,
        "anova": [asdict(effect) | {"error_df": each.error_df} for each in summary.analyses for effect in each.effects],
        "outliers": [str(test.path) for test in summary.counted if test.outlier],
        "left_out": [{"file": str(test.path), "why": test.left_out} for test in summary.tests if test.left_out],
        "findings": [
            {"file": str(test.path), f"{test.method.finding.key}_m_s": test.finding}
            for test in summary.tests
            if test.finding and test.method.finding
        ],
        "notes": _coded(summary.notes + summary.analysis_notes),
    }


def run(args: argparse.Namespace) -> int:
    batch = Batch(args.paths, progress=True, as_json=args.json)
    if not (tests := distinct_tests(batch)):
        return batch.status
    summary = summarise(tracked(tests), args.by, args.scale)
    if args.json:
        print_json(_as_json(summary))
    else:
        from fieldapp.wording.site import site_lines  # rich is not needed for JSON

        width = min(max(shutil.get_terminal_size((100, 24)).columns - 1, WIDTHS[0]), WIDTHS[1])
        print("\n".join(site_lines(summary, width)))
    return batch.status
