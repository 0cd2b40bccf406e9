"""A site summary in words and tables, for the command line, the screen and the report."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len, set_cell_size

from core.basics.text import printable, t
from core.basics.units import plain, scientific
from core.site.statistics import SiteSummary, SiteTest, depth_chart
from fieldapp.wording.plot import draw
from fieldapp.wording.wrapping import bulleted, wrap

CHART_ROWS = 12
WIDEST_CHART = 80
SIGNIFICANT = 0.05
Cells = list[str]


def headline_lines(summary: SiteSummary) -> list[str]:
    if summary.geometric_mean is None:
        return [t("site.nothing")]
    values = [test.value for test in summary.counted]
    lines = [
        t("site.mean", symbol=summary.symbol, k=scientific(summary.geometric_mean)),
        t("site.count-corrected" if summary.corrected else "site.count", n=len(values), total=len(summary.tests)),
    ]
    if summary.spread and summary.interval:
        low, high = (scientific(value, 2) for value in summary.interval)
        least, most = scientific(min(values)), scientific(max(values))
        lines.append(t("site.spread", factor=f"{summary.spread:.2f}", low=least, high=most))
        lines.append(t("site.interval", low=low, high=high))
    return lines


def _test_row(test: SiteTest) -> Cells:
    k = scientific(test.k) if test.k else f"<{scientific(test.upper_bound, 2)}" if test.upper_bound else "-"
    marks = {
        "demo": test.demo,
        "doubtful": test.doubtful,
        "repeat": test.outlier,
        "forecast": test.forecast,
        "unsteady": not test.steady,
    }
    mark = test.left_out or next((name for name, applies in marks.items() if applies), None)
    return [
        test.location or test.path.stem,
        "-" if test.depth is None else f"{test.depth:.2f}",
        str(test.method.title),
        k,
        scientific(test.k15) if test.k15 else "-",
        t(f"site.mark-{mark}") if mark else "",
    ]


def tests_table(summary: SiteSummary) -> list[Cells]:
    """The first row is the heading."""
    return [t("site.test-columns").split("|"), *(_test_row(test) for test in summary.tests if not test.finding)]


def findings_table(summary: SiteSummary) -> list[Cells]:
    """The tests that give a rate, or k under suction. Empty if there are none."""
    rows = [
        [*_test_row(test)[:3], f"{test.method.quantity_words} {test.method.symbol}", scientific(test.finding)]
        for test in summary.tests
        if test.finding
    ]
    return [t("site.finding-columns").split("|"), *rows] if rows else []


def anova_title(summary: SiteSummary) -> str:
    return t("site.anova", of=f"log10 {summary.symbol}" if summary.scale == "log" else summary.symbol)


def anova_table(summary: SiteSummary) -> list[Cells]:
    rows = [t("site.anova-columns").split("|")]
    for analysis in summary.analyses:
        for effect in analysis.effects:
            f = "-" if effect.f is None else f"{effect.f:.3f}" if effect.f < 1e4 else scientific(effect.f)
            p = "-" if effect.p is None else "<0.001" if effect.p < 0.001 else f"{effect.p:.3f}"
            share = "-" if effect.contribution_percent is None else f"{effect.contribution_percent:.1f}"
            rows.append([t(f"site.{effect.factor}"), str(effect.df), plain(effect.squares, 4), f, p, share])
        rows.append([t("site.error"), str(analysis.error_df), plain(analysis.error_squares, 4), "", "", ""])
    return rows


def anova_remarks(summary: SiteSummary) -> list[str]:
    """What the analysis found, then what it left out."""
    effects = [effect for analysis in summary.analyses for effect in analysis.effects]
    clear = [t(f"site.clear-{each.factor}") for each in effects if each.p is not None and each.p < SIGNIFICANT]
    if effects and not clear:
        clear = [t("site.none-clear" if any(each.p is not None for each in effects) else "site.no-scatter")]
    return [*clear, *map(str, summary.analysis_notes)]


def _bullets(entries: Iterable[object], width: int) -> list[str]:
    return [line for entry in entries for line in bulleted(entry, width, "- ")]


def _aligned(rows: list[Cells], width: int, words: Sequence[int]) -> list[str]:
    """Columns of `words` stand to the left and are cut to fit. Figures stand to the right and are never cut."""
    sizes = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    gap = "  " if sum(sizes) + 2 * (len(sizes) - 1) <= width else " "
    for column in words:
        sizes[column] = min(sizes[column], width)
    for _ in range(sum(sizes) + len(gap) * (len(sizes) - 1) - width):
        sizes[max(reversed(words), key=sizes.__getitem__)] -= 1

    def cell(column: int, text: str) -> str:
        spare = sizes[column] - cell_len(text)
        if spare < 0:
            return set_cell_size(text, sizes[column] - 1) + "…"
        return text + " " * spare if column in words else " " * spare + text

    return [gap.join(cell(column, text) for column, text in enumerate(row)).rstrip() for row in rows]


def site_lines(summary: SiteSummary, width: int) -> list[str]:
    """Plain lines of at most `width` cells, which should be 56 or more."""
    lines = [line for text in headline_lines(summary) for line in wrap(text, width)]
    for title, entries in (("site.outliers", summary.outliers), ("site.notes", summary.notes)):
        if entries:
            lines += ["", t(title), *_bullets(entries, width)]
    for listed, words in ((tests_table(summary), (0, 2, 5)), (findings_table(summary), (0, 2, 3))):
        if len(listed) > 1:
            lines += ["", *_aligned([[printable(row[0]), *row[1:]] for row in listed], width, words)]
    if chart := depth_chart(summary):
        lines += ["", *draw(chart, min(width, WIDEST_CHART), CHART_ROWS)]
    if remarks := anova_remarks(summary):
        table = _aligned(anova_table(summary), width, words=(0,)) if summary.analyses else []
        lines += ["", anova_title(summary), *table, *_bullets(remarks, width)]
    return lines
