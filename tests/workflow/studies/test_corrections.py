"""An update is reviewed first, and a correction keeps the answers."""

import random
from dataclasses import replace

import pytest

from elicit.analysis.levels.comparison import fixed_figures
from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.reading.study_files import read_source
from elicit.errors import Channel, Code, ElicitError
from elicit.fields import Nature
from elicit.files.workbook.marks import Field
from elicit.report.document import render_report
from elicit.report.tables.changes import change_table, effects
from elicit.risk import parse_model
from elicit.store.database import Database
from elicit.store.tables import Expert, Round
from elicit.study.comparison import content, questionnaire_changes
from elicit.study.correction import correct
from elicit.study.loading import build, parse_questionnaire
from elicit.workflow.core.access import command_line, reading
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.report_data import report_data
from elicit.workflow.retention import archive
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.briefing import add_paper
from elicit.workflow.studies.corrections import corrections
from elicit.workflow.studies.studies import update_study
from elicit.workflow.studies.study_workbook import read_update, workbook_files
from elicit.workflow.studies.updates import files_version, review_update
from elicit.yamlfile import Document
from tests.suite import scaled
from tests.support import ALARM, DAY, NIGHT, POWER, Desk, bundled, everything, write_study

ANSWERS = [[0.02 * expert, 0.1, 0.3 + 0.05 * expert, 0.04 * expert, 0.001 * expert] for expert in range(1, 7)]
TYPO = ("stay silent", "remain silent")
REWORDING = ("is the mains power cut", "does the whole town lose its power")

SMALL = """
format: 1
title: Small
background: {role: {label: Role, choices: [Enginer, Master]}}
contexts: {day: By day, night: By night}
tiers:
  t:
    premise: Picture 100 fires.
    contexts: [day, night]
    questions:
      a: {text: "In how many does pmup A fail within 10 minutes?", same: {night: day}}
      b: {text: "In how many does pump B fail within 10 minutes?"}
  u:
    premise: Picture 100 leaks.
    questions:
      c: {text: "How long is the repair?", kind: quantity, unit: hours, minimum: 0}
      d: {text: "How large are they?", kind: shares, options: {small: Small, large: Large}}
      e: {text: "How often is it checked?", kind: rating, points: {1: Nevr, 3: Always}}
      f: {text: "How many ignite?", kind: quantiles}
"""


def changed(text, *pairs):
    """All at once, so that two texts can be swapped."""
    for number, (old, _) in enumerate(pairs):
        assert old in text, old
        text = text.replace(old, f"\0{number}\0")
    for number, (_, new) in enumerate(pairs):
        text = text.replace(f"\0{number}\0", new)
    return text


def edited(source, *pairs):
    return replace(source, questionnaire=parse_questionnaire(changed(source.questionnaire.text, *pairs)))


def figures(desk):
    found = fixed_figures(desk.do(quantify.current))
    return {key: value for key, value in found.items() if key != "questionnaire"}, desk.do(rounds.trends)


def shown(desk, question=ALARM):
    return answering.my_assignment(desk.online(0)).questionnaire.questions[question].text


@pytest.fixture
def answered(desk):
    desk.load(ANSWERS)
    desk.do(rounds.close_round)
    return desk


def test_a_typo_corrected_after_round_1_changes_no_figure(answered):
    desk, before = answered, figures(answered)
    frozen = desk.do(quantify.freeze, "first", run=QUICK)
    desk.do(update_study, edited(desk.source, TYPO), correction=True)
    assert figures(desk) == before
    assert desk.do(quantify.confirm, "first") == []
    assert desk.do(rounds.open_round, [POWER]).carried == 4
    assert desk.do(quantify.current).levels[0].value == frozen.levels[0].value
    with reading(desk.caller, desk.study) as ledger:
        assert ledger.text(ledger.all(Round)[0].questionnaire) == desk.source.questionnaire.text
    report = render_report(report_data(desk.analyst, replace(frozen, round=1)))
    assert all(words in report for words in (*TYPO, "Corrections of the wording"))


def test_corrections_in_every_round_leave_the_figures_of_a_study_that_had_none(caller):
    """The twin, whose wording never changes, is the reference for carried answers, feedback and movement."""
    desk, twin = Desk(caller), Desk(caller, name="twin")
    source = desk.source
    steps = [
        TYPO,
        ("remain silent", "keep silent"),
        ("send water", "sends water"),
        ("Working hours", "Work hours"),
    ]
    for number in (1, 2, 3):
        for each in (desk, twin):
            if number > 1:
                each.do(rounds.open_round, [ALARM, DAY])
            each.load(
                [[0.1 * number + 0.01 * expert, 0.2] for expert in range(7 - number)], [ALARM, DAY], number
            )
        for step in steps[number - 1 :][: 1 if number < 3 else 2]:
            desk.do(update_study, source := edited(source, step), correction=True)
        for each in (desk, twin):
            each.do(rounds.close_round)
        desk.do(quantify.freeze, f"round {number}", run=QUICK)

    def course(each):
        trends = [(one.movement, one.carried, one.level.value) for one in each.do(rounds.trends)]
        return trends, answering.my_assignment(each.online(5)).feedback

    assert course(desk) == course(twin)
    assert course(desk)[0][2][:2] == (pytest.approx(0.05), 4)
    assert [desk.do(quantify.confirm, f"round {number}") for number in (1, 2, 3)] == [[], [], []]
    assert [(each.rounds, each.place) for each in desk.do(corrections)] == [
        ((1,), "Flood gate, Alarm fails: text"),
        ((1, 2), "Flood gate, Alarm fails: text"),
        ((1, 2, 3), "Flood gate: premise"),
        ((1, 2, 3), "Contexts, day"),
    ]


def test_in_an_open_round_experts_see_it_and_workbooks_of_each_wording_count(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "small", SMALL)))
    desk.answer(0, "t.a@day", 7)
    answering.save_detail(desk.online(0), "role", "Enginer")
    first = desk.book(1)
    source = edited(desk.source, ("pmup", "pump"), ("Nevr", "Never"), ("Enginer", "Engineer"))
    desk.do(update_study, source, correction=True)
    second = desk.book(2)
    desk.do(update_study, edited(source, ("Never", "Not ever")), correction=True)
    first.cell("role", Field.BACKGROUND).value = "Enginer"
    for book, label in ((first, "Nevr"), (second, "Never")):
        assert desk.hand_in(book.fill({"t.a@day": 9, "u.e": label})).problems == []
    assert "pump A" in shown(desk, "t.a@day")
    assert [each.response.values for each in desk.rows()] == [(0.07,), (0.09,), (1,), (0.09,), (1,)]
    with reading(caller, desk.study) as ledger:
        assert {each.background.get("role") for each in ledger.all(Expert)} == {"Engineer", None}


def test_a_survey_that_was_made_before_the_correction_is_still_read(desk):
    old = desk.questions[POWER].text
    desk.do(update_study, edited(desk.source, ("mains power cut", "mains supply lost")), correction=True)
    for name, heading in (("Ada", old), ("Bo", shown(desk, POWER))):
        assert desk.hand_in(f"name,{heading}\n{name},20\n", "a.csv", consent="In the survey").stored == 1
    assert [each.question for each in desk.rows()] == [POWER, POWER]


def test_a_question_that_was_reworded_is_not_swept_up_by_a_later_correction(answered):
    desk = answered
    desk.do(update_study, reworded := edited(desk.source, REWORDING))
    both = edited(reworded, TYPO, ("whole town", "entire town"))
    for _ in range(2):  # the second time changes nothing
        desk.do(update_study, both, correction=True)
    assert (TYPO[1] in shown(desk), REWORDING[0] in shown(desk, POWER)) == (True, True)
    with pytest.raises(ElicitError, match="new or reworded"):
        desk.do(rounds.open_round, [DAY])
    assert desk.do(rounds.open_round, [POWER]).carried == 4


def test_an_update_can_be_called_a_correction_afterwards(answered):
    desk, source = answered, edited(answered.source, TYPO)
    desk.do(update_study, source)
    other_model = replace(
        source, model=parse_model(changed(source.model.text(), ("Power cut", "No mains")), "model")
    )
    assert desk.do(review_update, other_model, correction=True).corrected == ()
    desk.do(update_study, source, correction=True)
    assert (TYPO[1] in shown(desk), desk.do(rounds.open_round, [POWER]).carried) == (True, 4)


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        ([("kind: quantiles", "kind: range")], "its kind"),
        ([("kind: quantiles", "kind: quantiles, percentiles: [10, 50, 90]")], "its lines"),
        ([("unit: hours", "unit: days")], "its unit"),
        ([("minimum: 0", "minimum: 1")], "its scale"),
        ([("minimum: 0", "minimum: 0, scale: log")], "its scale"),
        ([("title: Small", "title: Small\nout_of: 1000"), ("Picture 100", "Picture 1000")], "its scale"),
        ([("3: Always", "5: Always")], "its scale"),
        ([("small: Small, large: Large", "large: Large, small: Small")], "its lines"),
        ([("small: Small, large: Large", "small: Large, large: Small")], "now reads as"),
        ([("Nevr", "Always"), ("Always", "Never")], "now reads as"),
        ([("By day", "By night"), ("By night", "By day")], "now reads as"),
        ([("fires", "leaks"), ("leaks", "fires")], "now reads as"),
        ([("pmup A", "pump B"), ("pump B", "pump A")], "now reads as"),
        (
            [("How many ignite?", "How large are they?"), ("How large are they?", "How bad is it?")],
            "now reads as",
        ),
        ([(", same: {night: day}", "")], "other contexts"),
        ([('a: {text: "In how many does pmup', 'z: {text: "In how many does pump')], "was asked as t.a"),
    ],
)
def test_what_cannot_be_a_correction(pairs, words):
    before = parse_questionnaire(SMALL)
    made = correct([before], before, parse_questionnaire(changed(SMALL, *pairs)))
    assert (made.rounds, words in str(made.obstacles[0])) == ((before,), True), made.obstacles


@pytest.mark.parametrize(
    ("pairs", "doubt"),
    [
        ([("pmup", "pump")], None),
        ([("pmup", "pump"), ("B fail", "B break down")], None),
        ([("3: Always", "2: At times, 3: Always")], "The text is new"),
        ([("Picture 100 leaks.", "Picture 100 leaks, please."), ("Small,", "Smaller,")], None),
        ([("B fail within 10", "B fail within 30")], "A number"),
        ([("B fail", "B not fail")], "A word such as"),
        ([("How many ignite?", "In how many is a worker hurt?")], "Most of it"),
    ],
)
def test_what_can_be_one_and_what_is_doubted(pairs, doubt):
    before, after = parse_questionnaire(SMALL), parse_questionnaire(changed(SMALL, *pairs))
    made = correct([before], before, after)
    assert (made.obstacles, made.rounds[0].questions) == ((), after.questions)
    assert [each.message[: len(doubt or "")] for each in made.doubts] == [doubt] * bool(doubt)


def test_a_refused_correction_changes_nothing(answered):
    before = everything(answered.caller)
    with pytest.raises(ElicitError, match="without --correction") as error:
        answered.do(
            update_study, edited(answered.source, TYPO, ("out_of: 1000", "out_of: 500")), correction=True
        )
    assert "Pump, Pump breaks down" in error.value.on(Channel.APP)
    assert everything(answered.caller) == before


def leaves(data, path=()):
    for key, value in data.items():
        yield from (
            leaves(value, (*path, key)) if isinstance(value, dict) and value else [((*path, key), value)]
        )


def with_value(questionnaire, path, value):
    data, full = (
        questionnaire.file.model_dump(exclude_unset=True, serialize_as_any=True),
        content(questionnaire),
    )
    parent = data
    for step in path[:-1]:
        full = full[step]
        parent = parent.setdefault(step, full)
    parent[path[-1]] = value
    try:
        made, faults = build(Document("test", data, {}))
    except ElicitError:
        return None
    return None if faults else made


def test_no_key_is_missed_and_every_text_can_be_corrected():
    before, tried = parse_questionnaire(SMALL), set()
    for path, value in leaves(content(before)):
        other = (
            not value if isinstance(value, bool) else value + 1 if isinstance(value, int | float) else None
        )
        other = f"{value or ''}x" if isinstance(value, str | None) else other
        if other is None or (after := with_value(before, path, other)) is None:
            continue
        (change,) = questionnaire_changes(before, after)
        tried.add(path[-1])
        if change.nature is Nature.TEXT:
            made = correct([before], before, after)
            assert (made.obstacles, made.rounds) == ((), (after,)), path
    assert tried >= {"consent", "organiser", "instructions", "explanation", "show_anchors", "rounds", "small"}


def test_random_typos_in_a_large_study_are_all_corrections():
    before, chance = bundled("lashfire-ropax").questionnaire, random.Random(1)
    texts = [
        (path, value)
        for path, value in leaves(content(before))
        if path[0] in ("tiers", "contexts")
        and path[-1] in ("text", "explanation", "premise", "title")
        and value
    ]
    for _ in range(scaled(3)):
        typed = before
        for path, value in chance.sample(texts, 5):
            at = chance.randrange(1, len(value))
            typed = with_value(typed, path, f"{value[:at]}q{value[at:]}") or typed
        made = correct([typed], typed, before)
        assert (typed != before, made.obstacles, made.rounds) == (True, (), (before,))


def test_the_review_says_what_happens_and_stores_nothing(answered):
    desk, before = answered, everything(answered.caller)
    source = edited(
        desk.source, TYPO, ("title: Flooding", "analysis: {pooling: geometric_mean}\ntitle: Flooding")
    )
    plain, corrected = (desk.do(review_update, source, correction=each) for each in (False, True))
    assert everything(desk.caller) == before
    assert [(row[0], row[-1]) for row in change_table(plain).rows] == [
        ("Flood gate, Alarm fails: text", "From round 2"),
        ("Analysis, pooling", "At once"),
    ]
    assert [(each.question, each.answers) for each in plain.reworded] == [(ALARM, 6)]
    assert (corrected.reworded, corrected.corrected) == ((), plain.reworded)
    assert "round 2 must ask again" in effects(plain)[0]
    was = desk.do(quantify.current).levels[0].value
    desk.do(update_study, source)
    (level,) = plain.levels
    assert (level.before, level.after) == pytest.approx((was, desk.do(quantify.current).levels[0].value))


def test_changes_of_the_model_and_of_the_questions_asked_are_shown(answered, tmp_path):
    source = answered.source
    text = changed(source.questionnaire.text, ("      power_cut:", "      no_mains:"))
    model = changed(source.model.text(), ("2000000", "3000000"))
    review = answered.do(review_update, read_source(write_study(tmp_path / "new", text, model)))
    assert [each.question for each in (*review.removed, *review.added)] == [POWER, "pump.no_mains"]
    assert change_table(review).rows[-1][:3] == ("Model: scenarios, flooded, damage", "2000000", "3000000")


def test_two_facilitators_cannot_overwrite_each_other(answered):
    desk, mine = answered, edited(answered.source, TYPO)
    files, review = desk.do(files_version), desk.do(review_update, mine)
    update_study(replace(desk.caller, name="colleague"), desk.study, edited(desk.source, REWORDING))
    for version in (files.name, review.version):
        with pytest.raises(ElicitError, match="by colleague") as error:
            desk.do(update_study, mine, based_on=version)
        assert error.value.code is Code.CONFLICT
    review = desk.do(review_update, mine)
    desk.do(rounds.open_round)
    with pytest.raises(ElicitError, match="A round has been opened"):
        desk.do(update_study, mine, based_on=review.version)
    desk.do(update_study, mine, based_on=desk.do(review_update, mine).version)


def test_a_study_that_comes_back_as_its_own_workbook_has_no_changes(caller):
    desk = Desk(caller, "lashfire-ropax", experts=0)
    assert desk.do(review_update, desk.do(read_update, desk.do(workbook_files))).changes == ()


def test_a_colleague_s_paper_is_a_change_of_the_files_too(desk):
    files = desk.do(files_version)
    add_paper(replace(desk.caller, name="colleague"), desk.study, link="https://example.org/a")
    with pytest.raises(ElicitError, match="by colleague"):
        desk.do(update_study, desk.source, based_on=files.name)


def test_an_archive_keeps_the_corrections(answered, tmp_path):
    answered.do(update_study, edited(answered.source, ("Nights and", "Nights or")), correction=True)
    with Database(str(tmp_path / "other.sqlite"), create=True) as database:
        archive.load_archive_bytes(
            other := command_line(database), answered.do(archive.archive_bytes), "a.zip"
        )
        assert corrections(other, answered.study) == answered.do(corrections) != []
        assert rounds.open_round(other, answered.study, [POWER]).carried == 4
    assert NIGHT in answered.round_data().matrix.questions
