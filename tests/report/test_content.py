"""What the report says, before it is written in any format. All answers are simulated."""

import re

import numpy as np
import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.reading.study_files import read_source
from elicit.report.document import build_report, render_report
from elicit.report.document.content import Bullets, CaptionedTable, Figure, Heading, Paragraph, Style
from elicit.report.document.numbering import MOST_ROWS
from elicit.risk import load_model, risk_profile
from elicit.workflow.core.identities import PSEUDONYM
from elicit.workflow.results import quantify
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.review_record import Ending
from elicit.workflow.retention import erase
from elicit.workflow.review import follow_up
from elicit.workflow.review.exclusions import exclude
from elicit.workflow.review.feedback import release_comment
from elicit.workflow.rounds import rounds
from tests.plain_distributions import quantile_of_probabilities
from tests.report.studies import ANSWERS, FEW, MODEL, STICKS, UNSEEN, data_of, html_text, tank
from tests.support import KINDS, KINDS_MODEL, Desk, kinds_answers, plain_study, write_study


def chapter(report, key):
    return next(each.blocks for each in (report.summary, *report.chapters) if each.blocks[0].key == key)


def words(report, key):
    texts = []
    for each in chapter(report, key):
        texts += (
            each.items if isinstance(each, Bullets) else [each.text] if isinstance(each, Paragraph) else []
        )
    return " ".join("".join(each for each in text if isinstance(each, str)) for text in texts)


def table(report, title):
    found = (each.table.trimmed() for each in report.blocks() if isinstance(each, CaptionedTable))
    first = next(each for each in found if each.title.startswith(title))
    return [dict(zip((column.heading for column in first.columns), row, strict=True)) for row in first.rows]


def level_of(answers):
    return 0.01 * np.nanmean(answers, axis=0).prod() * 3.9


@pytest.fixture
def farm(caller, tmp_path):
    return tank(caller, tmp_path)


def test_the_first_page_and_the_lead_of_each_section(farm):
    report = build_report(data_of(farm))
    summary = words(report, "summary")
    for expected in (
        f"Potential loss of life (PLL) is {level_of(ANSWERS):.3g} deaths per site-year, and very likely between",
        f"PLL by scenario: “blast” ({100 * 3 / 3.9:.1f} %)",
        "verdict is open",
        "itself lies above it at N = 30.",  # 1.5e-4 against 2e-3 / 30
        "Below the limit of 1,000,000 EUR: 2 of 2 measures.",
        "9 simulated experts answered 2 questions in 1 round.",
        "provisional",
    ):
        assert expected in summary
    for key in (
        "summary",
        "levels",
        "origins",
        "options",
        "sensitivity",
        "panel",
        "agreement",
        "answers",
        "review",
    ):
        _, finding, picture, *_ = chapter(report, key)
        assert (finding.style, type(picture)) == (Style.FINDING, Figure)
    assert "Four tanks of petrol stand beside a road. Loading is not covered." in words(report, "scope")
    assert [table(report, "Agreement")[0][key] for key in ("Questions", "Experts")] == ["2", "9"]
    own = 0.039 * ANSWERS.prod(axis=1)
    assert "put PLL at {:.3g} to {:.3g}".format(*np.quantile(own, [0.25, 0.75])) in words(report, "levels")
    for kind in (Figure, CaptionedTable):
        numbers = [each.number for each in report.blocks() if isinstance(each, kind)]
        assert numbers == list(range(1, len(numbers) + 1))


def test_an_excluded_expert_gives_a_reason_and_two_digits_but_no_name_and_no_answer(farm):
    before = farm.do(quantify.current, run=FEW)
    farm.do(
        exclude, farm.experts[-1], None, f"Zebulon ({farm.experts[-1].lower()}) sells valves, and said 97"
    )
    data = data_of(farm)
    report = build_report(data)
    assert [row["PLL"] for row in table(report, "The effect of the exclusions")] == [
        f"{level_of(ANSWERS[:-1]):.2g}",
        f"{level_of(ANSWERS):.2g}",
    ]
    assert table(report, "Reasons") == [
        {"Reason": "[erased] ([erased]) sells valves, and said [number]", "Whole experts": "1"}
    ]
    assert data.review.endings == {Ending.EXCLUDED: 1}
    assert not re.search(f"{PSEUDONYM}|Zebulon|{level_of(ANSWERS):.3g}", repr(report), re.IGNORECASE)
    assert report_data(farm.caller, before).review.reasons == []


def test_one_excluded_answer_gives_two_digits_and_not_its_question(farm):
    farm.do(exclude, farm.experts[8], STICKS, "Misread")
    said = words(build_report(data_of(farm, QUICK)), "review")
    assert f"would be {level_of(ANSWERS):.2g} in place of" in said
    assert not re.search(f"sticks|{level_of(ANSWERS):.3g}", said, re.IGNORECASE)


def test_a_frozen_report_shows_no_figure_from_after_a_withdrawal(farm):
    """Beside the frozen figures, those would give the expert's answers away."""
    farm.do(exclude, farm.experts[0], None, "Misread")
    farm.do(quantify.freeze, "first", run=FEW)
    farm.do(erase.withdraw, farm.experts[-1])
    data = report_data(farm.caller, farm.do(quantify.frozen_quantification, "first"))
    drawn = chapter(build_report(data), "answers")[2].picture["data"]["values"]
    pooled = sorted(each["value"] for each in drawn if each["kind"] == "Pooled value")
    assert pooled == pytest.approx(100 * ANSWERS[1:].mean(axis=0))
    assert data.review.effect is None


def test_flags_are_counted_by_how_they_ended(caller, tmp_path):
    answers = np.array([np.roll(np.linspace(0.08, 0.12, 12), 5 * each) for each in range(6)]).T
    np.fill_diagonal(answers, 0.9)
    desk = Desk(caller, plain_study(tmp_path, 6), 12)
    desk.load(answers)
    subjects = [(desk.experts[each], f"t.q{each}") for each in range(6)]
    desk.do(follow_up.record_reply, desk.do(follow_up.request_follow_up, *subjects[0]), "", ["10"])
    desk.do(follow_up.request_follow_up, *subjects[1])
    desk.do(follow_up.waive_follow_up, *subjects[2])
    desk.do(exclude, *subjects[3], "Misread")
    desk.do(rounds.close_round)
    desk.do(rounds.open_round, ["t.q4"])
    desk.load([[0.1]] * 12, ["t.q4"], number=2)
    endings = (
        Ending.CHANGED,
        Ending.UNANSWERED,
        Ending.LET_PASS,
        Ending.EXCLUDED,
        Ending.GONE,
        Ending.STANDING,
    )
    assert data_of(desk).review.endings == dict.fromkeys(endings, 1)

    desk.do(rounds.close_round)
    desk.do(rounds.open_round, ["t.q0"])
    desk.load([[0.9]], ["t.q0"], number=3)  # the answer that was changed after its follow-up
    found = data_of(desk).review.endings
    assert (found[Ending.STANDING], Ending.CHANGED in found) == (2, False)


def test_only_released_comments_on_answers_that_count_are_given(farm):
    for expert, text in enumerate(["Salt gets in", "A hard winter", "Not released", "On an excluded answer"]):
        farm.answer(expert, UNSEEN, 50, comment=f"Private words {expert}")
        if text != "Not released":
            farm.do(release_comment, farm.experts[expert], UNSEEN, text)
    farm.do(exclude, farm.experts[3], UNSEEN, "Misread")
    farm.do(rounds.close_round)
    report = build_report(report_data(farm.analyst, quantify.current(farm.analyst, farm.study)))
    assert [row["Comment"] for row in table(report, "Released comments")] == ["A hard winter", "Salt gets in"]
    assert "left out: 1." in words(report, "answers")
    assert "Private words" not in repr(report)


@pytest.mark.parametrize("experts", [2, 7])
def test_quantile_questions_give_their_ranges_from_three_answers_up(caller, tmp_path, experts):
    desk = Desk(caller, read_source(write_study(tmp_path, KINDS, KINDS_MODEL)), experts)
    for expert in range(experts):
        for question, entries in kinds_answers(expert).items():
            desk.answer(expert, question, *entries)
    data = data_of(desk)
    report = build_report(data)
    if experts == 2:
        assert not any(isinstance(each, Figure | CaptionedTable) for each in chapter(report, "answers"))
        return
    rows = {row["Question"]: row for row in table(report, "Ranges")}
    stated = np.array([kinds_answers(expert)["t.fails"] for expert in range(experts)]) / 100
    mixed = [100 * quantile_of_probabilities(stated, level) for level in (0.05, 0.5, 0.95)]
    assert list(map(float, rows["Fails"]["Pooled"].split(";"))) == pytest.approx(mixed, rel=0.01)
    assert (rows["Hours"]["Typical expert"], rows["Hours"]["Drawn from"]) == ("2; 13; 250", "the pool")
    assert "“Size: Small”, where the middle half is 49.5 to 67.5 out of 100" in words(report, "answers")
    assert "percentiles(" not in html_text(render_report(data))


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        ("intolerable: 1, negligible: 1e-5", "as low as reasonably practicable"),
        ("intolerable: 1, negligible: 0.1", "whole F-N curve lies below"),
        ("negligible: 1e-5", "no upper line"),
        ("slope: -1", "no criterion lines"),
    ],
)
def test_the_verdict_on_the_fn_curve(caller, tmp_path, lines, verdict):
    desk = tank(caller, tmp_path, model=MODEL.replace("intolerable: 2e-3, negligible: 1e-5", lines))
    said = words(build_report(data_of(desk, QUICK)), "origins")
    assert verdict in said
    assert f"with a frequency of {level_of(ANSWERS) / 3.9:.3g} per site-year" in said


def test_the_unit_of_the_frequencies():
    units = [
        risk_profile(load_model(each)).frequency_unit for each in ("safedor-ropax", "starter", "cold-store")
    ]
    assert units == ["per ship-year", "per year", ""]


@pytest.mark.parametrize(
    ("answers", "said", "not_said"),
    [
        ([], "No answer counts yet", "own results"),
        ([[0.2, 0.5]] * 9, "is 0.0039 deaths", "medians"),
        ([[0, 0.5]] * 9, "does not mean that there is no risk", "by scenario"),
        ([[0.2, np.nan]] * 9, "PLL rests on 1 placeholder", "answered 2 questions"),
    ],
)
def test_the_first_page_is_true_of_odd_panels(caller, tmp_path, answers, said, not_said):
    data = data_of(tank(caller, tmp_path, answers=answers))
    summary = words(build_report(data), "summary")
    assert (said in summary, not_said in summary) == (True, False)
    assert not re.search(r"\b(nan|None)\b", html_text(render_report(data)).replace("None 0", ""))


def test_a_long_table_moves_to_an_appendix(caller, tmp_path):
    desk = Desk(caller, plain_study(tmp_path, MOST_ROWS + 1))
    desk.load([[0.1] * (MOST_ROWS + 1)] * 6)  # each question gets the remark that all answers are the same
    report = build_report(data_of(desk))
    (moved,) = (each for each in chapter(report, "long-tables") if not isinstance(each, Heading))
    assert (moved.table.title, report.labels[moved.key]) == ("Remarks", f"Table {moved.number}")
    assert "Answers that must be read with care: see" in words(report, "answers")
    assert "there are no safety levels" in words(report, "summary")
