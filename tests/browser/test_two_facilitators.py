"""Two facilitators work on one study at once, and nothing that one of them does is lost unseen."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from elicit.risk import parse_model
from elicit.study.briefing.letters import LetterKind, Template
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.drafts import drafts
from elicit.workflow.intake import problems
from elicit.workflow.rounds import letters
from elicit.workflow.studies import briefing, translations
from elicit.workflow.studies.studies import files_of, update_study
from tests.browser.driving import (
    PASSWORD,
    choose,
    click,
    field,
    menu,
    press,
    see,
    settle,
    sign_in,
    tab,
    upload,
)
from tests.browser.hydrogen import CLIPBOARD, line, part, paste
from tests.support import BREAKDOWN, POWER
from tests.workflow.studies.changing import at, edit, put, retyped, workbook
from tests.workflow.studies.test_two_facilitators import filled


@pytest.fixture
def facilitator(desk, url, visitor):
    def signed_in(name):
        accounts.add_user(desk.caller, name, Role.FACILITATOR, PASSWORD)
        sign_in(page := visitor(permissions=CLIPBOARD), url, name)
        return page

    return signed_in


def save(page, label, text, button):
    field(page, label).fill(text), field(page, label).blur(), settle(page)
    press(page, button)


def test_neither_erases_the_other_s_work(desk, facilitator, tmp_path):
    desk.do(briefing.save_practice, {"text": "How many?", "answer": "5"})
    sheet, old = desk.do(translations.language_sheet, "sv"), workbook(desk)
    both = fay, gus = facilitator("fay"), facilitator("gus")
    for page in both:
        menu(page, "Briefing")
    save(fay, "Organiser", "The town", "Save the organiser")
    save(gus, "Contact", "Gus", "Save the organiser")
    expect(field(gus, "Organiser")).to_have_value("The town")
    save(fay, "Contact", "Fay", "Save the organiser")
    see(fay, "gus has changed this"), see(fay, 'It now reads "Gus"')
    assert desk.do(files_of)[0].file.contact == "Gus"
    press(fay, "Save the organiser")

    for page in both:
        tab(page, "Practice"), choose(page, "Edit", "p1: How many?")
    save(fay, "Question", "How many of them?", "Save the question")
    save(gus, "Known answer", "7", "Save the question")

    for page in both:
        tab(page, "Letters")
    field(gus, "Text").fill("From Gus {link}")
    save(fay, "Text", "From Fay {link}", "Save the letter")
    save(gus, "Subject", "Welcome", "Save the letter")
    see(gus, 'It now reads "From Fay {link}"')
    expect(field(gus, "Text")).to_have_value("From Gus {link}")
    save(gus, "Text", "From both {link}", "Save the letter")
    assert desk.do(letters.letter_wording, LetterKind.INVITATION).template == Template(
        "Welcome", "From both {link}"
    )

    for page, words in ((fay, {"Pump": "Pumpen", "Flood gate": "Porten"}), (gus, {"Pump": "En pump"})):
        (file := tmp_path / "sheet.xlsx").write_bytes(filled(sheet, words)[0])
        tab(page, "Languages"), upload(page, file)
    see(gus, 'It now reads "Pumpen"'), press(gus, "Replace them with the sheet's")

    edit(desk, put(at(POWER, "explanation"), "Theirs"))
    changes = [(desk.questions[each].explanation, "Mine") for each in (POWER, BREAKDOWN)]
    (file := tmp_path / "study.xlsx").write_bytes(retyped(old, *changes))
    menu(fay, "Study"), tab(fay, "Files"), upload(fay, file), press(fay, "Check and compare")
    click(fay, "New wording"), see(fay, "Your files would take back changes")
    expect(fay.get_by_role("button", name="Apply the changes")).to_be_disabled()
    (fay.get_by_role("button", name="Apply the changes").scroll_into_view_if_needed(),)
    click(fay, "Replace those changes with my version"), press(fay, "Apply the changes")

    questionnaire = desk.do(files_of)[0]
    file, practice = questionnaire.file, questionnaire.file.practice["p1"]
    assert (file.organiser, file.contact, practice.text, practice.answer) == (
        "The town",
        "Fay",
        "How many of them?",
        7,
    )
    assert file.languages["sv"].texts == {"Flood gate": "Porten", "Pump": "En pump"}
    assert questionnaire.questions[BREAKDOWN].explanation == "Mine"


def test_no_entry_event_or_frequency_is_lost_or_doubled_unseen(desk, facilitator):
    text = desk.source.model.text().replace(
        "- caretaker_late\n", "- caretaker_late\n      - pump.power_cut\n"
    )
    text = text.replace("    per:\n    - time\n    frequency: storms", "    frequency: 0.2")
    text = text.replace("unless: gate\n", "unless: gate@day\n").replace("when: gate\n", "when: gate@day\n")
    desk.do(update_study, replace(desk.source, model=parse_model(text)))
    desk.answer(0, POWER, "5-10")
    menu(fay := facilitator("fay"), "Workbooks")
    save(fay, "Reason", "No reply", "Settle")
    see(fay, '"5-10" would be lost')
    assert len(desk.do(problems.problems)) == 1
    click(fay, "Drop this entry, so the question stays unanswered"), press(fay, "Settle")
    see(fay, "No entry is waiting")

    menu(fay, "Editor"), part(fay, "Fault trees"), line(fay, "Power cut"), press(fay, "Remove")
    see(fay, '"Power cut" is a cause of "Flood gate".')
    press(fay, "Remove it there")
    trees = desk.do(drafts.draft_of_study).content.data["model"]["fault_trees"]
    assert trees["gate"]["top"]["or"] == ["alarm_fails", "caretaker_late"]
    assert trees["pump"]["gates"]["no_power"]["and"] == ["power_cut", "generator_fails"]

    part(fay, "Event trees"), choose(fay, "Differs by", "time"), fay.keyboard.press("Escape")
    see(fay, "the same frequency counts more than once")
    paste(fay, "frequency", [["0.05"], ["0.15"]], keys=["ArrowRight"])
    expect(fay.get_by_text("counts more than once")).to_have_count(0)
    tree = desk.do(drafts.draft_of_study).content.data["model"]["event_trees"]["storm"]
    assert tree["frequency"] == {"day": 0.05, "night": 0.15}
