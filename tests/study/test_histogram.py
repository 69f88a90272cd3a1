"""Chips in bins, from the questionnaire to the report. The repair of a crane is invented."""

from dataclasses import astuple

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy import stats

from elicit.analysis.answers.matrix import make_matrix
from elicit.analysis.answers.performance import score_matrix
from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError, InputError
from elicit.report.charts.screen import screen_charts
from elicit.report.document import render_report
from elicit.report.printouts.analysis import analysis_json
from elicit.report.screen import answer_sentences
from elicit.study.answers import State, read_answer
from elicit.study.kinds import kind_of
from elicit.study.spread import spread_of
from elicit.web.expert.own_distribution import implied
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.workshop_consensus import record_consensus
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.study_workbook import workbook_download
from elicit.workflow.workshops import screen
from elicit.workflow.workshops.taking_part import consent_to_screen
from tests.support import Desk, write_study

approx = pytest.approx
DAYS = "kind: histogram, unit: days, bins: [0, 10, 20, 50]"
MODEL = """
format: 1
parameters: {days: {value: to be set, unit: hours, source: expert}}
metrics: {downtime: {formula: days}}
"""
CHIPS = [[10, 8, 2], [4, 12, 4], [0, 10, 10], [6, 4, 0], [2, 14, 4], [8, 8, 4]]


def source(folder, model=None, **wordings):
    lines = "".join(f"      {name}: {{text: How long, {keys}}}\n" for name, keys in wordings.items())
    text = f"format: 1\ntitle: Repairs\nworkshop: true\ntiers:\n  t:\n    questions:\n{lines}"
    return read_source(write_study(folder, text, model))


def question(folder, keys=DAYS):
    return source(folder, days=keys).questionnaire.questions["t.days"]


def answered(caller, folder, chips=CHIPS):
    desk = Desk(caller, source(folder / "s", MODEL, days=f"{DAYS}, feeds: days"), len(chips), simulated=True)
    rows = [f"{name},{','.join(map(str, row))}" for name, row in zip(desk.experts, chips, strict=True)]
    table = "\n".join(["expert,t.days:bin1,t.days:bin2,t.days:bin3", *rows])
    assert desk.hand_in(table, "table.csv", consent="By mail").stored == len(chips)
    return desk


def test_an_expert_with_fewer_chips_counts_in_full_and_the_model_gets_the_mean_in_its_unit(caller, tmp_path):
    desk = answered(caller, tmp_path)
    (found,) = analysis_json(desk.do(analyse))["questions"]
    assert (found["bins"], found["pooled"], found["remarks"]) == (approx([0.3, 0.5, 0.2]), approx(16), [])
    assert [each["pooled"] for each in found["parts"].values()] == approx([10 / 6, 14, 42.5])
    made = desk.do(quantify.current)
    assert made.levels[0].value == approx(16 * 24)
    assert "Its mean is 16 days." in render_report(report_data(caller, made))
    (file := tmp_path / "study.xlsx").write_bytes(desk.do(workbook_download))
    assert read_source(file).questionnaire.questions["t.days"].edges == (0, 10, 20, 50)


def test_only_a_facilitator_sees_the_bins_of_fewer_than_five_experts(caller, tmp_path):
    desk = answered(caller, tmp_path, CHIPS[:4])
    desk.do(rounds.close_round)
    assert desk.do(analyse).questions[0].bins
    assert analyse(desk.analyst, desk.study).questions[0].bins is None
    desk.do(rounds.open_round, ["t.days"])
    assert answering.my_assignment(desk.online(0)).feedback["t.days"].bins == ()


def test_feedback_the_screen_and_a_consensus(caller, tmp_path):
    desk = answered(caller, tmp_path)
    for expert in range(6):
        consent_to_screen(desk.online(expert), True)
    desk.do(screen.put_on_screen, "t.days")
    desk.do(screen.show_answers, "t.days")
    shown = desk.do(screen.shown_on_screen, "t.days")
    assert [row["share"] for row in screen_charts(shown.result)[1]["data"]["values"]] == [0.3, 0.5, 0.2]
    assert "Its mean is 16." in " ".join(answer_sentences(shown))
    with pytest.raises(ElicitError) as refusal:  # three counts of chips must not pass as three quantiles
        desk.do(record_consensus, "t.days", ["2", "8", "10"], "After discussion")
    assert refusal.value.code is Code.OUT_OF_RANGE
    desk.do(record_consensus, "t.days", ["14"], "After discussion")
    assert desk.do(quantify.current).levels[0].value == approx(14 * 24)
    desk.do(rounds.close_round)
    desk.do(rounds.open_round, ["t.days"])
    spread = spread_of(desk.questions["t.days"], answering.my_assignment(desk.online(3)).feedback["t.days"])
    assert (
        approx(np.array([[0.3, 0.5, 0.2], [0.6, 0.4, 0]]))
        == np.array([(each.q3, each.own) for each in spread.strips]).T
    )


def test_flags_go_by_the_mean_and_the_width_and_a_full_end_bin_is_remarked_on(caller, tmp_path):
    keys = "kind: histogram, unit: days, bins: [0, 49, 51, 100, 900, 1000]"
    desk = Desk(caller, source(tmp_path / "s", days=keys, late=DAYS), 9)
    # The last two have the others' median. One has a far higher mean, and one a far smaller width.
    for expert, chips in enumerate([[9, 2, 9, 0, 0]] * 7 + [[9, 2, 0, 0, 9], [0, 20, 0, 0, 0]]):
        desk.answer(expert, "t.days", *chips)
        desk.answer(expert, "t.late", 10, 4, 6)
    found = desk.do(analyse)
    reasons = {desk.experts.index(each.expert): each.reason for each in found.flags}
    assert (len(found.flags), set(reasons)) == (2, {7, 8})
    assert all(words in reasons[7] for words in ("443.5 days", "wider"))
    assert "narrower" in reasons[8]
    assert [[each.kind for each in one.remarks].count("end_bin") for one in found.questions] == [0, 1]


def test_a_histogram_is_a_seed_at_the_percentiles_of_the_other_seeds(tmp_path):
    stated = "kind: quantiles, unit: days, percentiles: [10, 50, 90], true_value: 12"
    asked = source(tmp_path, a=stated, b=f"{DAYS}, true_value: 12").questionnaire.questions
    chips = [[10, 8, 2], [4, 12, 4], [2, 14, 4]]
    own = [stats.rv_histogram((row, [0, 10, 20, 50]), density=False).ppf([0.1, 0.5, 0.9]) for row in chips]

    def scores(name, rows):
        question = asked[name]
        given = [(str(index), name, read_answer(question, row).response) for index, row in enumerate(rows)]
        return [astuple(each) for each in score_matrix(make_matrix(asked, given))[1].experts]

    as_chips = scores("t.b", np.array(chips, dtype=float).tolist())
    assert np.array(as_chips) == approx(np.array(scores("t.a", np.array(own).tolist())))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ("unit: days, bins: [0, 20, 10]", Code.OUT_OF_RANGE),
        ("unit: days, bins: [0, 10, 10]", Code.OUT_OF_RANGE),
        ("unit: days, bins: [0, 10]", Code.OUT_OF_RANGE),
        ("unit: days", Code.MISSING),
        ("unit: days, scale: log, bins: [0, 1, 10]", Code.CONFLICT),
        ("unit: days, minimum: 1, bins: [0, 1, 10]", Code.OUT_OF_RANGE),
        ("bins: [0, 50, 200]", Code.OUT_OF_RANGE),
        ("bins: [0, 5, 20], chips: 0", Code.OUT_OF_RANGE),
    ],
)
def test_wrong_bins_are_refused_at_their_line(tmp_path, keys, code):
    with pytest.raises(InputError) as refusal:
        question(tmp_path, f"kind: histogram, {keys}")
    (fault,) = refusal.value.faults
    assert fault.code is code
    assert "7" in fault.place.partition("questionnaire.yaml")[2]


@pytest.mark.parametrize(
    ("entries", "part"), [("0,0,0", 0), ("10,10,1", 0), ("5,2.5,1", 1), ("5,5,-1", 2), ("5,,5", 1)]
)
def test_wrong_chips_are_refused_at_their_bin(tmp_path, entries, part):
    reading = read_answer(question(tmp_path), entries.split(","))
    assert (reading.response.state, reading.part) == (State.UNREADABLE, part)


def test_an_empty_bin_has_no_chips_once_all_are_placed_and_a_gap_gives_its_middle(tmp_path):
    asked = question(tmp_path)
    values = read_answer(asked, ["10", "", "10"]).response.values
    assert (values, kind_of(asked).analysed_values(asked, values)) == ((10, 0, 10), (1, 15, 47))


@pytest.mark.parametrize(
    ("keys", "values", "said"),
    [
        (DAYS, (10, 8, 2), ["less than 2 days", "more than 20 days"]),
        (
            "kind: histogram, scale: log, bins: [1, 4, 16]",
            (4, 16),
            ["less than 2 out of 100", "more than 13.5 "],
        ),
        # 50 and 20 times 1.2816 / 1.6449 to either side.
        ("kind: quantiles, unit: days", (30, 50, 70), ["<svg", "less than 34.4 days", "more than 65.6 days"]),
        ("kind: range, unit: days, coverage: 80", (30, 50, 70), ["<svg", "less than 30 ", "more than 70 "]),
        ("kind: interval, unit: days", (40, 60, 50, 45), ["<svg", "less than 34.4 days"]),
        ("kind: range", (0, 0, 0.1), ["<svg", "more than 7.8 out of 100"]),
        ("kind: range", (0.1, 0.1, 0.1), ["certain"]),
    ],
)
def test_experts_are_told_what_their_answer_implies(tmp_path, keys, values, said):
    html = implied(question(tmp_path, keys), values)
    assert [each for each in said if each not in html] == []
    assert "less than 0 " not in html


@pytest.mark.filterwarnings("ignore:.* extension is not supported")  # openpyxl, on the saved bars
def test_workbooks_that_libreoffice_saves_again(caller, tmp_path, office):
    desk = Desk(caller, source(tmp_path / "s", days=DAYS), 7)
    books = [
        desk.book(expert).fill({"t.days": chips}).save(tmp_path / f"{expert}.xlsx")
        for expert, chips in enumerate([*CHIPS, [10, 10, 10]])
    ]
    shown = []
    for file in office("xlsx", *books):
        desk.hand_in(file.read_bytes())
        rows = load_workbook(file, data_only=True)["T"].iter_rows(max_col=2, values_only=True)
        shown.append({str(label): value for label, value in rows})
    (found,) = desk.do(analyse).questions
    assert (found.bins, found.value, found.unreadable) == (approx([0.3, 0.5, 0.2]), approx(16), 1)
    tenths = [[value for label, value in each.items() if "1 in 10" in label] for each in shown]
    expected = [stats.rv_histogram((row, [0, 10, 20, 50]), density=False).ppf([0.1, 0.9]) for row in CHIPS]
    assert np.array(tenths[:6]) == approx(np.array(expected))
    for words, expert in (("Many chips", 2), ("Use no more", 6)):
        assert [index for index, each in enumerate(shown) if words in "".join(each)] == [expert]
