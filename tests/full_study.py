"""An invented study that has a row in every table, with personal data wherever it can go. Its answers are simulated."""

from datetime import date

from elicit.analysis.levels.quantify import Run
from elicit.authoring.editing import pictures
from elicit.authoring.reading.study_files import read_source
from elicit.files.answer_table import TableOptions
from elicit.files.roster import Person
from elicit.files.workbook.marks import Field
from elicit.store.tables import Message
from elicit.study.briefing.letters import LetterKind, Template
from elicit.workflow.core.access import changing
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.drafts import drafts
from elicit.workflow.experts.activity import note_visit
from elicit.workflow.experts.languages import choose_language
from elicit.workflow.intake import answering, problems
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.single_answers import answers_bytes
from elicit.workflow.results.workshop_consensus import record_consensus
from elicit.workflow.review import exclusions, feedback, follow_up
from elicit.workflow.rounds import deadlines, letters, rounds, tiers
from elicit.workflow.studies.studies import update_study
from elicit.workflow.workshops import cards, screen, taking_part
from tests.files.questionnaires import picture
from tests.support import Desk, write_study

QUESTIONNAIRE = """\
# Invented.
format: 1
title: Leaks at a depot
organiser: The Safety Office
workshop: true
show_own_result: true
papers: [depot.pdf]
system: {text: A depot with two tanks., pictures: [{file: depot.png, caption: The depot}]}
practice: {days: {premise: Imagine 100 days., text: "How many are Mondays?", answer: 14}}
tiers:
  leak:
    premise: Imagine 100 leaks.
    questions:
      often: {text: "How many leaks are there?", kind: rate, out_of: 1000, unit: depot-years, feeds: leaks}
      missed: {text: "How many are not noticed?", kind: interval, feeds: fire.missed}
      ignites: {text: "How many ignite?", feeds: fire.ignites}
  harm:
    questions:
      deaths: {text: "How many peple die in a fire?", kind: quantity, unit: people, minimum: 0, feeds: deaths}
      drills: {text: "How often are drills held?", kind: rating, points: {1: Never, 5: Always}, feeds: nothing}
languages: {fr: {texts: {"How many ignite?": "Combien s'enflamment ?"}}}
"""
MODEL = """\
# Invented.
format: 1
parameters: {leaks: 0.01, deaths: 1}
fault_trees:
  fire:
    top: {and: [missed, ignites]}
    nodes:
      missed: {probability: 0.1, source: expert}
      ignites: {probability: 0.1, source: expert}
event_trees:
  leak:
    frequency: leaks
    branches:
      burns: {when: fire, scenario: fire}
      safe: {unless: fire, scenario: none}
scenarios: {none: {killed: 0}, fire: {killed: deaths}}
metrics: {PLL: {sum: killed, unit: deaths per year}}
"""
OFTEN, MISSED, IGNITES, DEATHS, DRILLS = (
    "leak.often",
    "leak.missed",
    "leak.ignites",
    "harm.deaths",
    "harm.drills",
)
PEOPLE = [
    Person("Zebulon Quackenbush", "zq@example.org", "Master of the Aurora"),
    Person("Yolanda Xanthopoulos", "yx@example.org", "Engineer"),
    *(Person(f"Number{number} Somebody", f"n{number}@example.org", "Engineer") for number in range(4)),
]
# The first expert's: who he is, what he wrote, and what the facilitator wrote to him and about him.
HIS_NAMES = ["Zebulon", "Quackenbush", "zq@example.org"]
HIS_WORDS = ["Aurora", "first thoughts", "offline words", "ask my wife", "a guess at best", "by phone only"]
TO_HIM = ["please look again", "his remark as released"]
ABOUT_HIM = ["settled on a call", "retracted in writing", "signed on paper"]
OTHERS = ["Yolanda", "Xanthopoulos", "yx@example.org", "n3@example.org", "her own words", "her own entry"]
LETTER, DRAFT, HER_REMARK = "our own letter", "an unfinished thought", "her remark as released"


def answers_of(expert):
    """What the expert of this number types."""
    return {
        OFTEN: [20 + 10 * expert],
        MISSED: [2, 30 + expert, 10 + expert, 80],
        IGNITES: [5 + 2 * expert],
        DEATHS: [1.5 + expert],
        DRILLS: [1 + expert % 5],
    }


def write_files(folder, questionnaire=QUESTIONNAIRE):
    folder = write_study(folder, questionnaire, MODEL)
    (folder / "depot.png").write_bytes(picture())
    (folder / "depot.pdf").write_bytes(b"%PDF-1.4\n% An invented paper \x00\xff\n")
    return folder


def full_study(caller, folder, name="study"):
    """Round 1 is closed and frozen as "first". Round 2 is open, with answers on a workshop's screen."""
    desk = Desk(caller, read_source(write_files(folder)), PEOPLE, name, simulated=True)
    desk.do(deadlines.set_deadline, date(2999, 3, 4))
    _answer(desk)
    _review(desk)
    corrected = write_files(folder, QUESTIONNAIRE.replace("peple", "people"))
    desk.do(update_study, read_source(corrected), correction=True)
    desk.do(rounds.close_round)
    desk.do(quantify.freeze, "first", run=Run(1, 50, 50))
    desk.do(rounds.open_round, [IGNITES])
    _hold_a_workshop(desk)
    _write(desk)
    return desk


def _answer(desk):
    book = desk.book(0).fill({**answers_of(0), DEATHS: "ask my wife", OFTEN: "5-10"}, consent=None)
    book.cell(MISSED, Field.COMMENT).value = "offline words"
    book.cell(DEATHS, Field.COMMENT).value = "a guess at best"
    desk.hand_in(book, consent="signed on paper")
    for expert in range(1, 5):
        desk.hand_in(desk.book(expert).fill(answers_of(expert)))
    table = f"email,Fires,Zebulon Quackenbush,{DRILLS}\nn3@example.org,9,1,2\n"
    mapped = {"Fires": IGNITES, "Zebulon Quackenbush": "skip"}
    desk.hand_in(table, "survey.csv", consent="Quackenbush saw her sign", table=TableOptions(mapped=mapped))
    desk.answer(0, IGNITES, comment="first thoughts")
    desk.answer(1, IGNITES, comment="her own words, unlike Quackenbush's")
    desk.answer(1, DRILLS, "her own entry: as Quackenbush")
    answering.save_detail(desk.online(2), "role", "Deputy of Quackenbush")
    choose_language(desk.online(0), "fr"), note_visit(desk.online(0)), answering.submit(desk.online(0))
    desk.do(tiers.give_tiers, desk.experts[0], ["leak"], tiers.EarlierAnswers.KEEP)


def _review(desk):
    first = desk.experts[0]
    desk.do(problems.settle, 1, "settled on a call with Zebulon", ["7"])
    request = desk.do(follow_up.request_follow_up, first, IGNITES, "Dear Zebulon, please look again")
    desk.do(follow_up.record_reply, request, "by phone only")
    desk.do(exclusions.exclude, first, DRILLS, "retracted in writing from zq@example.org")
    desk.do(feedback.release_comment, first, IGNITES, "his remark as released")
    desk.do(feedback.release_comment, desk.experts[1], IGNITES, HER_REMARK)
    desk.do(decide, DecisionKind.WEIGHTS, "", dict.fromkeys(desk.experts, 1) | {first: 1.25}, "By experience")
    # A facilitator is refused a surname in a reason, but not a first name.
    desk.do(record_consensus, DEATHS, ["3"], "Zebulon convinced the group")
    decide(desk.analyst, desk.study, DecisionKind.FIT, IGNITES, "beta", "As Quackenbush suggested")


def _hold_a_workshop(desk):
    for expert in range(6):
        taking_part.consent_to_screen(desk.online(expert), True)
        desk.answer(expert, IGNITES, 8 + expert, number=2)
    desk.do(screen.put_on_screen, IGNITES), desk.do(screen.show_answers, IGNITES)


def _write(desk):
    letter = Template("Round {round}", f"This is {LETTER}. Like Quackenbush, please open {{link}}")
    desk.do(letters.edit_letter, LetterKind.REMINDER, letter, "fr")
    with changing(desk.caller, desk.study) as ledger:  # as sending does, which needs a mail server
        ledger.add(Message(pseudonym=desk.experts[0], round=2, kind="invitation", state="sent"))
    desk.do(cards.cards_file), desk.do(answers_bytes, ".csv")
    draft = desk.do(drafts.draft_of_study)
    content = draft.content.copy()
    content.put(("questionnaire", "instructions"), f"This is {DRAFT}.")
    pictures.add_picture(content, "sketch.png", picture("blue"))
    drafts.change_draft(desk.caller, draft, content, "Added a sketch")
