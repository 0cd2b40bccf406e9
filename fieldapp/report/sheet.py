"""One test's data sheet: the result and what an engineer signs, then the record behind it."""

from pathlib import Path

from core.basics.text import InputError, t
from core.kinds import kind_of
from core.results.items import ItemStatus, missing_clauses, report_items
from core.results.result import Result, evaluate
from core.session import Session
from fieldapp.report import blocks, record
from fieldapp.report.blocks import Part, TableCell, shortened
from fieldapp.report.charts import chart_figure
from fieldapp.report.corrections import corrections
from fieldapp.report.typesetter import Typesetter
from fieldapp.wording.result import cross_check_lines, equation_lines, fit_lines, headline, k15_line, uncertainty_lines


def _identity(session: Session, result: Result) -> Part:
    def entry(key: str) -> list[TableCell]:
        field = result.method.field(key)
        value = field.get(session)
        return [str(field.title), blocks.flagged("", t("report.gap")) if value in (None, "") else str(value)]

    return blocks.table("1 4.4 1 2", [entry("site.project") + entry("site.operator")], labels=[0, 2])


def _result(result: Result) -> Part:
    if not result.k:
        return blocks.result_box([headline(result)], [str(each) for each in result.solution.findings[1:]])
    main = [headline(result), k15_line(result)]
    return blocks.result_box(main, [*uncertainty_lines(result), str(result.ground)])


def _item_row(status: ItemStatus, result: Result) -> list[TableCell]:
    item, lines, flag = status.item, status.lines, ""
    if status.gaps:
        flag = t("report.gaps", names=", ".join(str(field.title) for field in status.gaps))
    elif item.shows == "k" and result.upper_bound:
        lines = [headline(result)]
    elif status.lacking:
        flag = t("report.not-obtained" if item.shows in ("k", "flow", "factors") else "report.gap")
    elif not lines:
        lines = [t("report.none")]
    if item.shows == "method":
        lines = [*lines, str(result.method.source_words)]
    text = ("\n" if item.shows in ("deviations", "setup") else ";  ").join(lines)
    letter = f"{item.clause.removeprefix('8')})  " if item.clause else ""
    return [f"{letter}{item.words}", blocks.flagged(text, flag)]


def _stage_figures(session: Session, result: Result) -> list[Part]:
    kind, several = kind_of(session), len(result.stages) > 1
    found = []
    for each in result.stages:
        caption = t("result.stage", n=each.number) if several else t("report.stage-chart")
        caption += f" ({t('result.left-out')})" if each.stage.left_out else ""
        found += chart_figure(kind.chart(each.stage, each.assessment), caption)
    return found


def _photograph(path: Path, session: Session, typesetter: Typesetter) -> tuple[list[Part], list[str]]:
    """The figure, or a note on why there is none."""
    if not (name := str(session.site.get("photo", ""))):
        return [], []
    try:
        file = typesetter.photo(path.parent, name)
    except InputError as error:
        return [], [t("report.photo-missing", name=shortened(name), cause=error.message)]
    return [{"caption": t("report.photo", name=shortened(name, 30)), "file": file}], []


def _calculation(result: Result) -> list[Part]:
    name, *working = equation_lines(result) or [""]
    # A line that goes on from the one above has nothing before its equals sign.
    rows = [[side.strip() for side in line.partition("= ")[::2]] if "= " in line else [line] for line in working]
    return [blocks.heading(name), {"kind": "working", "rows": rows}] if working else []


def _unsaturated(session: Session) -> list[Part]:
    if not session.fit:
        return []
    from core.unsaturated.charts import charts
    from core.unsaturated.stored import stored_fit

    if (fit := stored_fit(session)) is None:
        return []
    drawn = [figure for chart in charts(fit) for figure in chart_figure(chart, "")]
    parts = [blocks.heading(t("report.unsaturated")), blocks.lines(fit_lines(fit)), *blocks.figures(drawn)]
    return [blocks.together(parts)]


def data_sheet(path: Path, session: Session, typesetter: Typesetter) -> Part:
    result = evaluate(session)
    profile = result.method
    photo, notes = _photograph(path, session, typesetter)
    if session.imported_from:
        notes.append(t("result.not-recorded", file=session.imported_from))
    if clauses := missing_clauses(session, result):
        notes.append(t("report.open-clauses", clauses=", ".join(clauses)))
    # The first page has room for one row of figures; the plots of many stages go with their readings.
    first, stages = (
        chart_figure(result.solution.chart, t("report.result-chart")) + photo,
        _stage_figures(session, result),
    )
    if len(first) + len(stages) <= 2:
        first, stages = stages + first, []
    elif not first:
        first, stages = stages[-2:], stages[:-2]
    parts = [
        _identity(session, result),
        _result(result),
        blocks.heading(t("report.items-jgs" if profile.jgs_1319 else "report.items")),
        blocks.table("1 2.3", [_item_row(status, result) for status in report_items(session, result)], labels=[0]),
        *blocks.figures(first),
        *_calculation(result),
        *blocks.bullets(t("result.cross-checks"), cross_check_lines(result)),
        *blocks.bullets(t("result.warnings"), [*result.warnings, *notes]),
        # The record of many stages needs the rest of the first page to end on the second.
        blocks.signatures(t("report.signers").split("|"), t("report.sign"), ends_page=len(result.stages) <= 3),
        *record.checklist_table(session, result),
        *record.readings(session, result, blocks.figures(stages, alike=True)),
        *corrections(session, result),
        *_unsaturated(session),
    ]
    location = shortened(session.site.get("location", ""), 24)
    subject = f"{location}   {profile.title}".strip()
    title = t("report.title" if profile.gives_k else "report.title-no-k")
    return blocks.sheet(title, subject, shortened(path.name), t("result.demo") if session.demo else None, parts)
