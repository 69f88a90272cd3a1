"""A change that was made from an earlier version is merged, or refused with what has changed since."""

from dataclasses import asdict, replace
from datetime import date

import pytest

from elicit.authoring.starting.new_files import as_workbook
from elicit.errors import Code, InputError
from elicit.files.language_sheet import TEXT, Line, read_language_sheet, write_language_sheet
from elicit.study.briefing.letters import LetterKind, Template
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.versions import ChangedSinceError
from elicit.workflow.drafts import drafts
from elicit.workflow.experts.invite import members, set_contact
from elicit.workflow.results import decisions
from elicit.workflow.review.feedback import release_comment
from elicit.workflow.rounds import deadlines, letters, tiers
from elicit.workflow.studies import briefing, translations
from elicit.workflow.studies.studies import files_of, update_and_review, update_study
from elicit.workflow.studies.updates import review_update
from tests.support import BREAKDOWN, POWER, everything
from tests.workflow.studies.changing import PUMP, at, edit, put, rename, retyped, uploaded, workbook

REMINDER = LetterKind.REMINDER


@pytest.fixture
def colleague(desk):
    return replace(desk.caller, name="colleague")


def refused(desk, action, *arguments, **options):
    """What the study holds at each place that the refusal names. Nothing may have changed."""
    before = everything(desk.caller)
    with pytest.raises(ChangedSinceError) as error:
        desk.do(action, *arguments, **options)
    assert everything(desk.caller) == before
    assert all(str(each.theirs or "")[:20] in str(error.value) for each in error.value.clashes)
    return [each.theirs for each in error.value.clashes]


def test_a_letter_is_merged_by_its_fields_and_comes_with_a_copy(desk, colleague):
    seen = desk.do(letters.letter_wording, REMINDER).template
    letters.edit_letter(colleague, desk.study, REMINDER, replace(seen, text="Theirs {link}"))
    for mine in (replace(seen, text="Mine {link}"), None):
        assert refused(desk, letters.edit_letter, REMINDER, mine, seen=asdict(seen)) == ["Theirs {link}"]
    desk.do(letters.edit_letter, REMINDER, replace(seen, subject="Mine"), seen=asdict(seen))
    draft = drafts.start_draft(desk.caller, "copy", desk.do(drafts.content_of_study))
    drafts.create_study(desk.caller, draft, "copy")
    for study in (desk.study, "copy"):
        assert letters.letter_wording(desk.caller, study, REMINDER).template == Template(
            "Mine", "Theirs {link}"
        )


def test_the_other_forms_pass_the_same_check(desk, colleague):
    name = desk.do(briefing.save_practice, {"text": "How many?", "answer": "5"})
    seen = briefing.practice_entries(desk.do(briefing.study_briefing).practice[name])
    briefing.save_practice(colleague, desk.study, {"reasoning": "Theirs"}, name)
    assert refused(desk, briefing.save_practice, seen | {"reasoning": "Mine"}, name, seen) == ["Theirs"]
    assert refused(desk, briefing.remove_practice, name, seen) == ["Theirs"]
    desk.do(briefing.save_practice, seen | {"answer": "7"}, name, seen)
    stored = desk.do(briefing.study_briefing).practice[name]
    assert (stored.answer, stored.reasoning) == (7, "Theirs")

    deadlines.set_deadline(colleague, desk.study, date(2999, 1, 1))
    assert refused(desk, deadlines.set_deadline, date(2999, 2, 2), {"deadline": None}) == ["2999-01-01"]
    tiers.give_tiers(colleague, desk.study, desk.experts[1], ["pump"])
    seen = {"tiers": "Flood gate, Pump"}
    assert refused(desk, tiers.give_tiers, desk.experts[1], ["gate"], seen=seen) == ["Pump"]
    desk.answer(0, POWER, 5, comment="Often")
    release_comment(colleague, desk.study, desk.experts[0], POWER, "Theirs")
    assert refused(desk, release_comment, desk.experts[0], POWER, "Mine", seen={"comment": None}) == [
        "Theirs"
    ]


def test_a_contact_is_merged_and_a_decision_is_replaced_only_knowingly(desk, colleague):
    set_contact(colleague, desk.study, desk.experts[0], "Ann Berg", None)
    desk.do(set_contact, desk.experts[0], "", "ann@example.org", {"name": "", "address": ""})
    assert [each.email for each in desk.do(members, named="Ann Berg")] == ["ann@example.org"]

    seen, override = desk.do(decisions.last_decisions), DecisionKind.OVERRIDE
    decisions.decide(colleague, desk.study, override, POWER, 0.5, "Theirs")
    desk.do(decisions.decide, override, BREAKDOWN, 0.1, "Mine", seen)
    (theirs,) = refused(desk, decisions.decide, override, POWER, 0.1, "Mine", seen)
    assert refused(desk, decisions.take_back, override, POWER, "Mine", seen) == [theirs]
    desk.do(decisions.decide, override, POWER, 0.1, "Mine", {f"override {POWER}": theirs})


def filled(sheet, words, *, versioned=True):
    code, lines, version = read_language_sheet(sheet, "sheet.xlsx")
    lines = [
        Line(TEXT, each.original, words.get(each.original, each.translation))
        for each in lines
        if each.kind == TEXT
    ]
    return write_language_sheet(code, lines, version * versioned, right_to_left=False), "sheet.xlsx"


def test_an_older_language_sheet_keeps_newer_translations(desk, colleague):
    sheet = desk.do(translations.language_sheet, "sv")
    translations.add_language(colleague, desk.study, *filled(sheet, {"Pump": "Pumpen"}))
    assert refused(desk, translations.remove_language, "sv", {}) == ["Pumpen"]
    assert refused(desk, translations.add_language, *filled(sheet, {}, versioned=False)) == ["Pumpen"]
    desk.do(translations.add_language, *filled(sheet, {"Flood gate": "Porten"}))
    assert desk.do(files_of)[0].file.languages["sv"].texts == {"Flood gate": "Porten", "Pump": "Pumpen"}
    assert refused(desk, translations.add_language, *filled(sheet, {"Pump": "En pump"})) == ["Pumpen"]
    desk.do(translations.add_language, *filled(sheet, {"Pump": "En pump"}), replacing=True)
    assert desk.do(files_of)[0].file.languages["sv"].texts == {"Flood gate": "Porten", "Pump": "En pump"}


def test_an_older_workbook_keeps_a_colleague_s_changes(desk, colleague):
    old, was = workbook(desk), desk.questions
    edit(desk, put(at(POWER, "explanation"), "Theirs"), rename(PUMP, "sump"), caller=colleague)
    briefing.add_paper(colleague, desk.study, pdf=("notes.pdf", b"%PDF-1.7 notes"))
    assert desk.do(review_update, uploaded(desk, old)).changes == ()
    mine = uploaded(desk, retyped(old, (was[BREAKDOWN].explanation, "Mine"), (2_000_000, 3_000_000)))
    assert len(desk.do(update_and_review, mine)[1].changes) >= 2
    questionnaire, model = desk.do(files_of)
    assert [questionnaire.questions[each].explanation for each in (POWER, BREAKDOWN)] == ["Theirs", "Mine"]
    assert ("sump.power_cut" in model.nodes, "3000000" in model.text()) == (True, True)
    assert desk.do(briefing.paper_content, "notes.pdf") == b"%PDF-1.7 notes"

    clashing = uploaded(desk, retyped(old, (was[POWER].explanation, "Mine too")))
    assert refused(desk, update_study, clashing) == ["Theirs"]
    desk.do(update_study, clashing, based_on=desk.do(review_update, clashing).version)
    assert [desk.do(files_of)[0].questions[each].explanation for each in (POWER, BREAKDOWN)] == [
        "Mine too",
        "Mine",
    ]


def test_changes_that_do_not_fit_together_are_refused(desk, colleague):
    old = workbook(desk)
    edit(desk, rename((*PUMP, "nodes", "generator_fails"), "diesel"), caller=colleague)
    mine = uploaded(desk, retyped(old, (POWER, f"{POWER}; pump.generator_fails")))
    with pytest.raises(InputError) as error:
        desk.do(update_study, mine)
    assert [each.code for each in error.value.faults] == [Code.CONFLICT, Code.UNKNOWN_NAME]


def test_files_that_name_no_version_show_what_they_would_take_back(desk, colleague):
    edit(desk, put(at(POWER, "explanation"), "Theirs"), put((*PUMP, "label"), "Sump"), caller=colleague)
    old = uploaded(desk, as_workbook(desk.source.questionnaire, desk.source.model, {}))
    assert refused(desk, update_study, desk.source) == ["Theirs", "Sump"]
    assert {"Theirs", "Sump"} <= set(refused(desk, update_study, old))
    desk.do(update_study, old, based_on=desk.do(review_update, old).version)
    assert desk.do(files_of)[0].questions[POWER].explanation == desk.questions[POWER].explanation
