"""A kind of question that the product has never heard of goes through every channel."""

import re
from dataclasses import replace

import pytest
from pydantic import Field

from elicit.analysis.answers.summaries import SUMMARIES
from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, InputError
from elicit.report import charts
from elicit.report.document import render_report
from elicit.study.answers import read_answer
from elicit.study.kinds import KINDS
from elicit.study.kinds.kind import Feeds, Kind, Verdict, quantity
from elicit.study.question import AnswerShape
from elicit.study.wording import Wording
from elicit.web.expert import markup
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.report_data import report_data
from tests.support import Desk, write_study


class FrostWording(Wording):
    coldest: float = Field(-60, lt=0)


class Frost(Kind):
    name = "frost"
    title = "The coldest night"
    shape = AnswerShape.NUMBER
    wording = FrostWording

    def keys(self, wording):
        return frozenset({"coldest"})

    def parts_and_scale(self, wording, out_of):
        return replace(quantity(wording), unit="degrees", minimum=wording.coldest, maximum=10)

    def check(self, question, numbers):
        return Verdict() if numbers[0].is_integer() else Verdict("Give whole degrees.")

    def guidance(self, question):
        return "Think of the coldest night."

    def feeds(self, question):
        return Feeds.INPUTS

    def simulated(self, question, views):
        return views.at(question, [0])


STUDY = """
format: 1
title: Winter
tiers:
  t:
    premise: Picture 100 nights.
    questions:
      bursts: {text: "In how many does a pipe burst?"}
      cold: {text: "How cold does it get?", kind: frost, coldest: -50}
"""


@pytest.fixture(autouse=True)
def frost(monkeypatch):
    monkeypatch.setitem(KINDS, "frost", Frost())


def test_a_made_up_kind_goes_from_the_questionnaire_to_the_report(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "winter", STUDY)), simulated=True)

    book = desk.book(0)
    texts = [cell.value for row in book.book["T"].iter_rows() for cell in row]
    assert {"Think of the coldest night.", "degrees"} <= set(texts)
    assert desk.hand_in(book.fill({"t.cold": -20})).stored == 1

    assignment = answering.my_assignment(desk.online(1))
    page = markup.questions(assignment.tiers, {})
    assert "Think of the coldest night." in page
    assert "Your answer (degrees)" in page
    assert desk.answer(1, "t.cold", "-2,5").problem == "Give whole degrees."
    assert "below -50" in desk.answer(1, "t.cold", -51).problem
    saved = desk.answer(1, "t.cold", "5 degrees")
    assert "Saved: 5 degrees." in markup.answer_status(desk.questions["t.cold"], saved, True, "", ())

    rows = "".join(
        f"{name},{value}\n" for name, value in zip(desk.experts[2:], (-30, -10, -5, 0), strict=True)
    )
    assert desk.hand_in(f"expert,t.cold\n{rows}", "table.csv", consent="By mail").stored == 4
    assert sorted(row.response.values[0] for row in desk.rows()) == [-30, -20, -10, -5, 0, 5]

    found = desk.do(analyse).questions
    assert (found[1].n, found[1].main.pooled, found[1].main.summary.median) == (6, -10, -7.5)
    (chart,) = charts.answer_charts(found)
    assert {row["value"] for row in chart["data"]["values"] if "expert" in row} == {-30, -20, -10, -5, 0, 5}

    quantification = desk.do(quantify.current)
    assert [(row.kind, row.unit, row.pooled) for row in quantification.questions][1] == (
        "frost",
        "degrees",
        -10,
    )
    assert "t.cold" not in [row.node for row in quantification.nodes]  # it is no probability
    report = render_report(report_data(caller, quantification))
    cells = re.findall(r"<td[^>]*>(.*?)</td>", re.search(r"<tr><td[^>]*>Cold</td>.*?</tr>", report)[0])
    assert {"degrees", "6", "-7.5", "-10"} <= set(cells)


@pytest.mark.parametrize(
    ("keys", "code", "message"),
    [
        ("kind: frost, coldest: 3", None, "0"),
        ("kind: frost, out_of: 1000", Code.CONFLICT, '"out_of" does not apply to a frost question'),
        ("kind: frots", None, 'Did you mean "frost"?'),
        ("coldest: -50", None, "coldest"),
    ],
)
def test_its_keys_are_checked_with_their_line(tmp_path, keys, code, message):
    with pytest.raises(InputError) as error:
        read_source(write_study(tmp_path, STUDY.replace("kind: frost, coldest: -50", keys)))
    (fault,) = error.value.faults
    assert fault.place.endswith("questionnaire.yaml:9")
    assert message in fault.message
    assert code in (None, fault.code)


def test_each_shape_has_a_summary():
    assert set(SUMMARIES) == set(AnswerShape)


def test_a_label_with_a_fraction_sign_is_read():
    rating = KINDS["rating"]
    wording = rating.wording(text="How full?", kind="rating", points={1: "Empty", 2: "½ full", 3: "Full"})
    assert read_answer(rating.question(wording, 100), ["½ full"]).response.values == (2,)
