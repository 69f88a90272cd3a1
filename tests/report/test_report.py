import re

import vl_convert

from elicit.analysis.levels.quantify import Run
from elicit.authoring.reading.study_files import read_source
from elicit.report import charts, formatting
from elicit.report.document import render_report
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.identities import PSEUDONYM
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.report_data import report_data
from tests.report.studies import html_text
from tests.support import ALARM, DAY, Desk, bundled, write_study


def test_the_demo_s_report_has_every_part_and_names_nobody(demo):
    html = demo.report.read_text(encoding="utf-8")
    assert re.findall(r'<h2 id="[^"]+">\d+\. (.*?)</h2>', html) == [
        "Summary",
        "The system and the scope",
        "Safety levels",
        "Comparison with records",
        "Where the risk comes from",
        "Sensitivity",
        "Panel and response",
        "Agreement",
        "Answers",
        "Flags, follow-ups and exclusions",
        "Method",
        "Limitations",
        "Provenance",
    ]
    text = html_text(html)
    assert all(
        each in text
        for each in (
            "Simulated panel",
            demo.final.model_hash,
            formatting.figure(demo.final.levels[0].value),
            "were not shown",
            "room for 852 passengers",
            "Simulated comment",
            "Frequency of N or more per ship-year",
            "Event tree: Fire in a ro-ro space (closed)",
        )
    )
    assert not re.search(f"{PSEUDONYM}|Simulated expert|Simulated reply", text)
    assert not re.search('<script|<link|href="(?!#)|src="(?!data:)|url\\(', html)


def test_few_answers_anchors_and_markup(caller, tmp_path):
    starter, nasty = bundled("starter"), "<img src=x onerror=a()>"
    text = starter.questionnaire.text.replace("Alarm fails", nasty).replace(
        "feeds: pump.power_cut", "feeds: pump.power_cut\n        anchor: 5"
    )
    desk = Desk(caller, read_source(write_study(tmp_path, f"{text}show_anchors: true", starter.model.text())))
    desk.load([[0.01 * expert] for expert in range(6)], [ALARM])
    desk.load([[0.777], [0.779]], [DAY])
    desk.do(decide, DecisionKind.FIT, ALARM, "beta", nasty)
    html = render_report(report_data(caller, desk.do(quantify.current, run=Run(0, 50, 50))))
    assert (nasty in html, nasty in html_text(html)) == (False, True)
    assert all(each in html_text(html) for each in ("shown as anchors", "provisional"))
    assert not re.search(r"77\.[789]|0\.77[789]", html_text(html))


def test_the_strip_plot_has_a_dot_for_each_answer(desk):
    desk.load([[value] * 5 for value in (0.05, 0.05, 0.05, 0.06, 0.1, 0.9)])
    found = desk.do(analyse)
    chart = charts.answers_chart(found.questions[:1], {flag.subject for flag in found.flags})
    dots = re.findall(
        r'aria-label="Times out of 100: ([\d.]+);[^"]*kind: ([\w ]+)', vl_convert.vegalite_to_svg(chart)
    )
    assert sorted(dots)[:7] == sorted(
        [("5", "Answer")] * 3
        + [("5.5", "Median"), ("10", "Answer"), ("20.1666666667", "Pooled value"), ("6", "Answer")]
    )
    assert ("90", "Flagged answer") in dots


def test_figures():
    assert [formatting.figure(each) for each in (0.19749999999999998, 19.75, 6.125)] == [
        "0.198",
        "19.8",
        "6.13",
    ]
    assert [
        formatting.figure(each) for each in (0, 0.01423, 23183.7, 1.287e-4, 999.7, None, float("nan"))
    ] == [
        "0",
        "0.0142",
        "23,200",
        "1.29e-4",
        "1,000",
        "-",
        "-",
    ]
