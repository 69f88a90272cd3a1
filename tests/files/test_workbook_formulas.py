"""What a workbook works out as an expert types, recalculated by LibreOffice."""

import random

import pytest
from openpyxl import load_workbook

from elicit.files.workbook.marks import Field
from elicit.study.answers import read_answer
from elicit.study.guidance import NO_PREMISE
from elicit.study.kinds import kind_of
from elicit.workflow.experts.languages import choose_language
from elicit.workflow.rounds import rounds
from tests.forks import BRIGADE, CREW, QUESTIONNAIRE, SELF, fork_desk
from tests.measures import MEASURES, study_of
from tests.support import Desk

ALL, LARGE, FIRES, MISSED, BURN = "leak.all", "leak.large", "review.fires", "leak.missed", "review.burn"
DRILLS, TREND = "review.drills", "review.trend"


@pytest.fixture
def depot(caller, tmp_path):
    return Desk(caller, study_of(tmp_path / "depot"), 2)


@pytest.fixture
def recalculated(office, tmp_path):
    def recalculate(*books):
        files = [book.save(tmp_path / f"{number}.xlsx") for number, book in enumerate(books)]
        return [load_workbook(file, data_only=True) for file in office("xlsx", *files)]

    return recalculate


def warned(book, result, names):
    """By question, the warning that shows between its answer and its comment."""
    found = {}
    for name in names:
        first, comment = book.cell(name), book.cell(name, Field.COMMENT)
        for row in range(first.row + 1, comment.row):
            if first.parent.cell(row, 1).data_type == "f" and (
                text := result[first.parent.title].cell(row, 1).value
            ):
                found[name] = text
    return found


def test_the_stretched_range_is_the_one_that_is_analysed(caller, tmp_path, recalculated):
    keys = ["out_of: 1000", "scale: log", "unit: m", "unit: m, minimum: -5, maximum: 90, coverage: 80"]
    keys += ["unit: m, scale: log, coverage: 99.5", "unit: m, scale: log, minimum: 0.5, maximum: 90"]
    lines = "".join(
        f"      q{n}: {{text: Say {n}., kind: interval, {each}}}\n" for n, each in enumerate(keys * 4)
    )
    text = "format: 1\ntitle: T\ncontexts: {a: A, b: B}\ntiers:\n  t:\n    contexts: [a, b]\n    questions:\n"
    desk, draw = Desk(caller, study_of(tmp_path / "s", text + lines), 1), random.Random(1)
    answers = {}
    for name in desk.questions:
        low, best, high = sorted(draw.choice([0.5, 90, round(draw.uniform(0.5, 90), 2)]) for _ in range(3))
        answers[name] = [low, high, best, draw.choice([50, 62.5, 80, 100])]
    wrong = {
        "t.q0@a": [1, 9, 5, None],
        "t.q1@a": [0, 9, 5, 80],
        "t.q2@a": [1, 9, 5, 20],
        "t.q3@a": [1, 5, 9, 80],
    }
    book = desk.book(0).fill(answers | wrong | {"t.q0@b": [0.02, 0.09, 0.05, 0.6]})
    answers["t.q0@b"] = [20, 90, 50, 60]
    for part in range(4):
        book.cell("t.q0@b", part=part).number_format = "0%"
    (result,) = recalculated(book)
    for name, question in desk.questions.items():
        last = book.cell(name, part=3)
        shown = [result["T"].cell(last.row + step, last.column).value for step in (1, 2)]
        if name in wrong:
            assert shown == ["check the order" if name == "t.q3@a" else None] * 2
        else:
            stored = read_answer(question, answers[name]).response.values
            low, _, high = map(question.shown, kind_of(question).analysed_values(question, stored))
            assert shown == pytest.approx([low, high], rel=1e-9, abs=1e-12), name


def test_an_incoherent_pair_is_pointed_out_at_both_questions(depot, recalculated):
    cases = [
        ({}, set()),
        ({ALL: 7, LARGE: 70, FIRES: 700, MISSED: [1, 900, 70, 80], BURN: 7}, set()),
        ({ALL: 7, LARGE: 71}, {ALL, LARGE}),
        ({ALL: 0, LARGE: 0, FIRES: 0.001}, {LARGE, FIRES}),
        ({ALL: "n/a", LARGE: 71, BURN: 7}, set()),
        ({MISSED: [1, 900, 69, 80], BURN: 7}, {MISSED, BURN}),
    ]
    books = [depot.book(0).fill(answers) for answers, _ in cases]
    found = [
        warned(book, result, depot.questions)
        for book, result in zip(books, recalculated(*books), strict=True)
    ]
    assert list(map(set, found)) == [expected for _, expected in cases]
    assert found[3] == {
        LARGE: 'This answer should not be lower than your answer to "How many leaks catch fire?" (Review). '
        "Please check both.",
        FIRES: 'This answer should not be higher than your answer to "=How many "large" leaks are there?" '
        "(The depot's leaks). Please check both.",
    }
    assert depot.hand_in(books[2]).stored == 2
    formulas = [
        cell.value for sheet in books[0].book for row in sheet for cell in row if cell.data_type == "f"
    ]
    assert len(formulas) > 30
    assert not any(word in each.lower() for each in formulas for word in ("leak", "depot", "often", "hours"))


def test_a_pair_is_checked_against_answers_from_the_round_before(depot, recalculated):
    for name, count in ((ALL, 7), (LARGE, 50), (FIRES, 100)):
        depot.answer(0, name, count)
    depot.do(rounds.close_round)
    depot.do(rounds.open_round, [LARGE, FIRES])
    books = [depot.book(0).fill(answers) for answers in ({LARGE: 80}, {FIRES: 600}, {FIRES: 600}, {})]
    books[2].cell(LARGE, Field.REFUSAL).value = "x"
    found = [
        warned(book, result, [LARGE, FIRES]) for book, result in zip(books, recalculated(*books), strict=True)
    ]
    assert list(map(set, found)) == [{LARGE}, {LARGE, FIRES}, set(), set()]
    assert "which is 7 in 100 depot-years" in found[0][LARGE]


def test_branches_that_add_up_to_more_than_all_cases_are_pointed_out(caller, tmp_path, recalculated):
    desk = fork_desk(caller, tmp_path, QUESTIONNAIRE + "languages: {de: {}}")
    cases = [
        ({SELF: 70, CREW: [0, 200, 1000], BRIGADE: 10}, set()),
        ({SELF: 70, CREW: [0, 200, 1000], BRIGADE: 10.5}, {SELF, CREW, BRIGADE}),
        ({SELF: 70, BRIGADE: 40}, {SELF, BRIGADE}),
        ({SELF: 100, BRIGADE: "n/a"}, set()),
    ]
    books = [desk.book(0).fill(answers) for answers, _ in cases]
    desk.hand_in(books[0])
    desk.do(rounds.close_round)
    desk.do(rounds.open_round, [SELF, BRIGADE])
    choose_language(desk.online(0), "de")
    # The crew's 200 out of 1,000 is not asked again, and the 70 is carried until it is replaced.
    later = [({BRIGADE: 11}, {SELF, BRIGADE}), ({SELF: 69, BRIGADE: 11}, set())]
    books += [desk.book(0).fill(answers) for answers, _ in later]
    found = [
        warned(book, result, [SELF, BRIGADE, *[CREW] * (number < len(cases))])
        for number, (book, result) in enumerate(zip(books, recalculated(*books), strict=True))
    ]
    assert list(map(set, found)) == [expected for _, expected in cases + later]
    assert "100.5 out of 100" in found[1][CREW]
    assert '"How many go out by themselves?" (Early)' in found[2][BRIGADE]
    assert "101 von 100" in found[4][BRIGADE]


def test_ratings_are_compared_however_they_are_typed(caller, tmp_path, recalculated):
    text = MEASURES.replace("{-3: Much worse, 3: Much better}", "{1: Worse, 5: Better}, at_most: drills")
    desk = Desk(caller, study_of(tmp_path / "s", text), 1)
    cases = [
        ({DRILLS: "OFTEN ", TREND: 4}, set()),
        ({DRILLS: "4 = Often", TREND: "better"}, {DRILLS, TREND}),
        ({DRILLS: "rarely, if ever", TREND: 3}, {DRILLS, TREND}),
        ({DRILLS: "Sometimes!", TREND: 3.5}, {DRILLS, TREND}),
    ]
    books = [desk.book(0).fill(answers) for answers, _ in cases]
    found = [
        warned(book, result, desk.questions) for book, result in zip(books, recalculated(*books), strict=True)
    ]
    assert list(map(set, found)) == [expected for _, expected in cases]
    assert ["not in the list" in each[DRILLS] for each in found[1:]] == [False, False, True]


def rule_of(cell):
    return next(each for each in cell.parent.data_validations.dataValidation if cell.coordinate in each.sqref)


def test_each_part_has_its_own_unit_and_limits(depot):
    book = depot.book(0)
    cells = [book.cell(LARGE), book.cell(MISSED), book.cell(MISSED, part=3), book.cell("leak.repair")]
    assert [(cell.offset(0, 1).value, rule_of(cell).formula1, rule_of(cell).formula2) for cell in cells] == [
        ("in 1,000 depot-years", "0", "1E+300"),
        ("times out of 1,000", "0", "1000"),
        ("%", "50", "100"),
        ("hours", "1E-300", "500"),
    ]
    rule = rule_of(cell := book.cell(TREND))
    assert (rule.type, rule.showErrorMessage) == ("list", False)
    offered = [each.value for (each,) in cell.parent[rule.formula1]]
    assert offered == ["\u22123 = Much worse", -2, -1, 0, 1, 2, "3 = Much better"]
    read = [read_answer(depot.questions[TREND], [each]).response.values[0] for each in offered]
    assert read == list(range(-3, 4))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_prefilled_workbook_comes_back_with_only_its_changes(depot, office, tmp_path, suffix):
    depot.answer(0, MISSED, 20, 100, 50, 80)
    depot.answer(0, DRILLS, "often")
    depot.answer(0, LARGE, 70)
    book = depot.book(0)
    assert [book.cell(MISSED, part=part).value for part in range(4)] == [20, 100, 50, 80]
    assert (book.cell(DRILLS).value, book.cell(LARGE).value) == ("4 = Often", 70)
    report = depot.hand_in(
        office(suffix, book.fill({TREND: "MUCH BETTER"}).save(tmp_path / "a.xlsx"))[0].read_bytes()
    )
    assert (report.stored, list(report.problems)) == (1, [])
    assert depot.stored(0) == {MISSED: "20 / 100 / 50 / 80", DRILLS: "4", LARGE: "70", TREND: "3"}


def test_a_question_with_no_premise_does_not_stand_under_the_one_before(depot):
    texts = [row[0].value for row in depot.book(0).cell(ALL).parent]
    order = ["Picture 1,000 leaks.", "How many are not noticed?", NO_PREMISE, "How long is the repair?"]
    assert [text for text in texts if text in order] == order
