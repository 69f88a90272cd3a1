"""What a workshop's screen shows, and what it must not. All answers are simulated."""

import json

import pytest
import vl_convert

from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError
from elicit.files.workbook.marks import Field
from elicit.report.charts.screen import screen_charts
from elicit.report.document import render_report
from elicit.report.screen import answer_sentences
from elicit.study.workshops.consent import SCREEN_CONSENT, consent_text
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.intake.answering import my_data, save_answer
from elicit.workflow.results import decisions, quantify
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.workshop_consensus import record_consensus
from elicit.workflow.retention import erase
from elicit.workflow.review import exclusions
from elicit.workflow.review.exposure import exposure_warning
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import update_study
from elicit.workflow.workshops import screen
from elicit.workflow.workshops.taking_part import consent_to_screen, my_workshop
from tests.support import KINDS, Desk, kinds_answers, write_study

PLAIN = """
format: 1
title: Valves
consent: Our own words.
tiers:
  t:
    premise: Imagine 100 leaks.
    questions:
      a: {text: "In how many does the valve fail?"}
      b: {text: "In how many does the alarm fail?"}
"""
MORE_KINDS = """
      cost: {text: "What does it cost?", kind: quantity, unit: EUR, minimum: 0, feeds: nothing}
      rate: {text: "How many leak?", kind: rate, out_of: 1000, unit: years, feeds: nothing}
      days: {text: "How long?", kind: interval, unit: days, minimum: 0, feeds: nothing}
      view: {text: "Is it safe?", kind: rating, points: {1: Never, 5: Always}, feeds: nothing}
      worth: {text: "How often?", kind: rating, points: {1: Rare, 3: Often}, values: {1: 0.001, 2: 0.01, 3: 0.1}}
      same: {text: "How many burst?"}
workshop: true
"""


def all_answers(expert):
    return kinds_answers(expert) | {
        "t.cost": [10 ** (expert + 1)],
        "t.rate": [3 + 2 * expert],
        "t.days": [1, 10 + 5 * expert, 4 + expert, 80],
        "t.view": [2 + expert % 3],
        "t.worth": [1 + expert % 3],
        "t.same": [0],
    }


def source(folder, text):
    return read_source(write_study(folder / "study", text))


def join(desk, experts, answers):
    for expert, answer in zip(experts, answers, strict=True):
        consent_to_screen(desk.online(expert), True)
        desk.answer(expert, "t.a", answer, comment="Private words")


def on_screen(desk, question="t.a"):
    result = desk.do(screen.shown_on_screen, question).result
    return result and [round(values[0] * 100) for _, values in result.answers]


def refusal(desk, question="t.a"):
    with pytest.raises(ElicitError) as error:
        desk.do(screen.show_answers, question)
    assert on_screen(desk, question) is None
    return error.value.code


@pytest.fixture
def desk(caller, tmp_path):
    desk = Desk(caller, source(tmp_path, f"{PLAIN}workshop: true"), experts=8)
    desk.do(screen.put_on_screen, "t.a")
    return desk


def test_answers_are_shown_from_five_up_and_only_on_the_word(desk):
    join(desk, range(5), [50, 10, 40, 20, "n/a"])
    assert (desk.do(screen.screen_of).answered, refusal(desk)) == (5, Code.TOO_FEW)
    join(desk, [5], [30])
    assert on_screen(desk) is None
    desk.do(screen.show_answers, "t.a")
    assert on_screen(desk) == [10, 20, 30, 40, 50]
    assert "a workshop" in desk.do(exposure_warning, desk.experts[0])
    desk.do(screen.hide_answers)
    assert on_screen(desk) is None
    desk.do(screen.show_answers, "t.a"), desk.do(screen.put_on_screen, "t.b")
    assert (on_screen(desk, "t.b"), refusal(desk)) == (None, Code.CONFLICT)
    assert my_workshop(desk.online(0)).question == "t.b"


def test_consent_from_before_the_sentence_does_not_count(caller, tmp_path):
    desk = Desk(caller, source(tmp_path, PLAIN))
    for expert in range(6):
        desk.answer(expert, "t.a", 10 * expert + 10)
    desk.do(screen.put_on_screen, "t.a")
    assert refusal(desk) is Code.NO_CONSENT
    with pytest.raises(ElicitError):
        consent_to_screen(desk.online(0), True)
    desk.do(update_study, changed := source(tmp_path, f"{PLAIN}workshop: true"))
    assert consent_text(changed.questionnaire.file) == f"Our own words.\n{SCREEN_CONSENT}"
    assert refusal(desk) is Code.TOO_FEW
    for expert in range(6):
        consent_to_screen(desk.online(expert), expert < 5)
    desk.do(screen.show_answers, "t.a")
    # A pool of all six would give the sixth answer away.
    assert desk.do(screen.shown_on_screen, "t.a").result.main.pooled == pytest.approx(0.3)
    desk.do(update_study, source(tmp_path, PLAIN))
    assert on_screen(desk) is None


def test_a_workbook_asks_for_the_same_consent(desk):
    def hand_in(expert, reply, answer):
        book = desk.book(expert).fill({"t.a": answer})
        book.cell("screen", Field.CONSENT).value = reply
        desk.hand_in(book)
        return my_data(desk.online(expert)).workshop_consent

    assert SCREEN_CONSENT in [cell for row in desk.book(0).book.worksheets[0].values for cell in row]
    assert [hand_in(expert, reply, 10) for expert, reply in enumerate(["Yes", "No", None])] == [
        True,
        False,
        None,
    ]
    assert desk.stored(1) == {"t.a": "10"}
    assert hand_in(1, "Yes", 10) is False


def test_one_expert_s_change_never_moves_the_picture(desk):
    join(desk, range(5), [10, 20, 30, 40, 50])
    desk.do(screen.show_answers, "t.a")
    join(desk, [0, 5], [11, 99])
    assert on_screen(desk) == [10, 20, 30, 40, 50]
    assert desk.do(screen.show_answers, "t.a") == screen.UNCHANGED
    assert on_screen(desk) == [10, 20, 30, 40, 50]
    join(desk, [1], [22])
    assert desk.do(screen.show_answers, "t.a") == ""
    assert on_screen(desk) == [11, 22, 30, 40, 50, 99]
    made = desk.do(quantify.current)
    assert "gave or changed 3 answers after" in " ".join(made.notes)
    assert "the panel saw the single answers to 1 of" in render_report(report_data(desk.caller, made))


@pytest.mark.parametrize("how", ["says no", "withdraws", "is excluded"])
def test_an_answer_leaves_the_screen_with_its_expert(desk, how):
    join(desk, range(5), [10, 20, 30, 40, 50])
    desk.do(screen.show_answers, "t.a")
    version = desk.do(screen.screen_of).version
    if how == "says no":
        consent_to_screen(desk.online(0), False)
    elif how == "withdraws":
        erase.withdraw(desk.online(0), desk.study)
    else:
        desk.do(exclusions.exclude, desk.experts[0], "t.a", "A slip")
    assert desk.do(screen.screen_of).version != version
    assert refusal(desk) is Code.TOO_FEW


def test_the_pool_on_the_screen_tells_nothing_of_the_weights(desk):
    join(desk, range(5), [10, 20, 30, 40, 50])
    weights = {name: 1 + 9 * (name == desk.experts[0]) for name in desk.experts}
    desk.do(decisions.decide, DecisionKind.WEIGHTS, "", weights, "Experience")
    desk.do(decisions.decide, DecisionKind.POOLING, "", "weighted", "Experience")
    desk.do(screen.show_answers, "t.a")
    shown = desk.do(screen.shown_on_screen, "t.a")
    assert (shown.result.main.pooled, shown.unweighted) == (pytest.approx(0.3), True)


def drawn(desk, question):
    desk.do(screen.put_on_screen, question), desk.do(screen.show_answers, question)
    shown = desk.do(screen.shown_on_screen, question)
    return shown, screen_charts(shown.result, shown.consensus), list(answer_sentences(shown))


def test_every_kind_is_drawn_and_nothing_depends_on_who_said_what(caller, tmp_path):
    pictures = []
    for name, order in (("first", [0, 1, 2, 3, 4]), ("second", [3, 0, 4, 2, 1])):
        desk = Desk(caller, source(tmp_path, KINDS + MORE_KINDS), 5, name)
        for expert, number in enumerate(order):
            consent_to_screen(visitor := desk.online(expert), True)
            for question, entries in all_answers(number).items():
                save_answer(visitor, 1, question, list(map(str, entries)))
        desk.do(screen.put_on_screen, "t.height")
        assert refusal(desk, "t.height") is Code.WRONG_STATE  # a seed question, which could still be copied
        desk.do(rounds.close_round)
        for question, entries in {
            "t.fails": ["2", "15", "45"],
            "t.size": ["60", "30", "10"],
            "t.view": ["3"],
        }.items():
            desk.do(record_consensus, question, entries, "After discussion")
        found = {question: drawn(desk, question) for question in desk.questions}
        everything = repr((found, desk.do(screen.screen_of)))
        assert not any(text in everything for text in (*desk.experts, "31.4159", "After discussion"))
        pictures.append({question: each[1:] for question, each in found.items()})
    assert json.dumps(pictures[0]) == json.dumps(pictures[1])
    assert [name for name, (charts, _) in pictures[0].items() if len(charts) == 1] == [
        "t.causes",
        "t.view",
        "t.same",
    ]
    assert pictures[0]["t.ignites"][1][0] == "The pool of these 5 answers (mean) is 12 out of 100."
    for question in ("t.fails", "t.size", "t.view"):
        assert "The group" in vl_convert.vegalite_to_svg(pictures[0][question][0][0])
