"""Tables as data, and the same cells in the terminal, the app and the report."""

import re
from html.parser import HTMLParser

import pytest
from streamlit.testing.v1 import AppTest

from elicit.analysis.levels.quantify import Run
from elicit.cli.output import print_table
from elicit.report import formatting
from elicit.report.document import render_report
from elicit.report.html_table import html_table
from elicit.report.table import build_table, numbers, words
from elicit.report.tables.answers import analysed_questions, quantified_questions
from elicit.report.terminal_table import terminal_table
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.report_data import report_data
from elicit.workflow.rounds import rounds
from tests.support import ALARM, DAY, NIGHT


class HtmlTables(HTMLParser):
    """A page's tables by title, the first of each title only, as rows of cells. And every tag on the page."""

    def __init__(self, html):
        super().__init__()
        self.tables, self.tags, self.in_cell = {}, set(), False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "table":
            self.rows = []
            self.tables.setdefault(dict(attributes)["aria-label"], self.rows)
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("th", "td"):
            self.rows[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag):
        self.in_cell = self.in_cell and tag not in ("th", "td")

    def handle_data(self, text):
        if self.in_cell:
            self.rows[-1][-1] += text


def printed_rows(text, title):
    """The cells that are not empty, line by line, of a table that the terminal shows."""
    headings, _rule, *rows = f"\n{text}".partition(f"\n{title}\n")[2].partition("\n\n")[0].splitlines()
    return [re.split(" {2,}", line.strip()) for line in (headings, *rows)]


def app_tables(desk, module):
    def script(caller, module):
        from importlib import import_module

        from elicit.web.staff.context import PageContext
        from elicit.workflow.studies.studies import list_studies

        import_module(f"elicit.web.staff.{module}").page(PageContext(caller, list_studies(caller)[0]))

    app = AppTest.from_function(script, args=(desk.caller, module), default_timeout=120).run()
    assert not app.exception
    return HtmlTables("".join(each.proto.body for each in app.get("html"))).tables


@pytest.fixture
def answered(desk):
    desk.load(
        [[0.02 * expert, 0.1 + 0.01 * expert, 0.3 + 0.05 * expert] for expert in range(1, 7)],
        [ALARM, DAY, NIGHT],
    )
    desk.do(decide, DecisionKind.POOLING, "", "geometric_mean", "Skewed <b>answers</b> [bold]")
    desk.do(rounds.close_round)
    return desk


def test_the_three_channels_show_the_same_cells(answered, run):
    report = HtmlTables(
        render_report(report_data(answered.caller, answered.do(quantify.current, run=Run())))
    ).tables
    shared = {
        ("results.levels", "quantification show"): ["Safety levels", "By pooling method"],
        ("collect.rounds", "round list"): ["Rounds"],
        ("results.method", "decide list"): ["Decisions"],
    }
    for (module, command), titles in shared.items():
        app, printed = app_tables(answered, module), run(*command.split(), "study").out
        for title in titles:
            assert len(report[title]) > 1
            assert app[title] == report[title] == printed_rows(printed, title)[: len(report[title])]

    # The terminal names questions by their ids, and goes on to the other tiers.
    app, printed = (
        app_tables(answered, "review.answers"),
        printed_rows(run("analyse", "study").out, "Questions"),
    )
    assert app["Questions"] == report["Questions"]
    assert [row[1:] for row in printed[:4]] == [row[1:] for row in report["Questions"]]
    assert (printed[1][0], report["Questions"][1][0]) == (ALARM, "Alarm fails")
    first = dict(zip(*report["Questions"][:2], strict=True))
    assert [first[key] for key in ("Answers", "Q1", "Mean", "Pooled (geometric mean)")] == [
        "6",
        "4.5",
        "7",
        "5.99",
    ]


def test_an_analysis_and_a_quantification_both_mark_carried_answers(answered):
    answered.do(rounds.open_round, [ALARM])
    answered.load([[0.03 * expert] for expert in range(1, 7)], [ALARM], number=2)
    found = answered.do(analyse)
    table, results = analysed_questions(found, "gate"), {each.question.id: each for each in found.questions}
    assert table == quantified_questions(answered.do(quantify.current), results, "gate")
    assert ([row[2] for row in table.rows], table.note) == (
        ["2", "1", "1"],
        "Answers from before round 2 are carried forward.",
    )


def test_only_an_empty_column_that_may_be_dropped_is_dropped(capsys):
    table = build_table(
        "T",
        words("Kept", ["", None]),
        words("Dropped", ["", None], drop_when_empty=True),
        None,
        numbers("Zero", [0, None], drop_when_empty=True),
    )
    assert HtmlTables(html_table(table)).tables["T"] == [["Kept", "Zero"], ["", "0"], ["-", "-"]]
    print_table(table)
    assert printed_rows(capsys.readouterr().out, "T") == [["Kept", "Zero"], ["0"], ["-", "-"]]


def test_columns_of_unequal_length_are_a_bug():
    with pytest.raises(ValueError, match="shorter"):
        build_table("T", words("A", ["a", "b"]), words("B", ["a"]))


@pytest.mark.parametrize(
    "text", ['"><img src=x onerror=a()>', "[bold]a[/bold] :smile:", ">5 &amp; a/b", "</td>"]
)
def test_users_text_stays_text(capsys, text):
    table = build_table(text, words(text, [text]), numbers("N", [text]), note=text)
    page = HtmlTables(html_table(table))
    assert page.tables == {text: [[text, "N"], [text, text]]}
    assert page.tags - {"wbr"} == {"table", "thead", "tbody", "tr", "th", "td", "p"}
    print_table(table)
    assert printed_rows(capsys.readouterr().out, text) == [[text, "N"], [text, text], [text]]


def test_no_control_code_reaches_the_terminal(capsys):
    text = "a\x1b[2Jb\x07"
    print_table(build_table(text, words(text, [text]), note=text))
    assert capsys.readouterr().out.count("a [2Jb") == 4


@pytest.mark.parametrize("width", [40, 60, 80, 120])
def test_a_narrow_terminal_breaks_no_figure_and_loses_no_column(width):
    figures = [f"{number}23,456" for number in range(1, 10)]
    table = build_table(
        "T", words("Name", ["some words " * 8]), *(numbers("A heading", [each]) for each in figures)
    )
    parts = terminal_table(table, width)
    printed = "\n".join(line for part in parts for line in part)
    assert max(map(len, printed.splitlines())) <= width
    assert re.findall(r"\d+,\d+", printed) == figures
    assert (printed.count("words"), len(parts) == 1) == (8 * len(parts), width == 120)


def test_wide_letters_and_long_words_stay_in_their_column():
    table = build_table("T", words("Name", ["火災" * 20, "x" * 45 + " y\nz"]), numbers("N", [1, 22]))
    [lines] = terminal_table(table, 34)
    assert lines[2:] == [
        "火災" * 7 + "火   1",
        "災火" * 2 + "災" + "火災" * 5,
        "火災" * 5,
        "x" * 30 + "  22",
        "x" * 15 + " y",
        "z",
    ]


def test_figures_to_more_digits():
    shown = [
        formatting.figure(each, 4) for each in (0.012426, 8.4124e-4, 144713.0, -0.0, 2.5e9, float("inf"))
    ]
    assert shown == ["0.01243", "8.412e-4", "144,700", "0", "2.500e9", "infinity"]
    assert [formatting.in_full(each) for each in (9682085.4, 12345, 2.5, float("nan"))] == [
        "9,682,085",
        "12,345",
        "2.5",
        "-",
    ]
