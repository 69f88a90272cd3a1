"""An invented study with an organiser, background papers and practice questions."""

from elicit.authoring.reading.study_files import read_source
from elicit.files.roster import Person
from elicit.workflow.experts import invite
from tests.support import Desk, write_study

FIRE, SPREAD, LEAK, STOP = "deck.fire", "deck.spread", "engine.leak", "engine.stop"
PDFS = {name: f"%PDF-1.4\n% {name}\n%%EOF\n".encode() for name in ("ship.pdf", "deck.pdf", "Läckor 1.pdf")}
BRIEFED = """
format: 1
title: Fires on a ferry
organiser: The Ferry <i>Safety</i> Office
contact: Fay Lund, fay@example.org
papers:
  - {title: The ship <b>, file: ship.pdf}
  - https://example.org/rules?a=1&b=2
practice:
  weekday:
    premise: Imagine 100 working days.
    text: How many of them are a Monday?
    answer: 20
    reasoning: =One working day in five is a Monday.
  length: {text: "How long was the Titanic?", kind: interval, unit: m, minimum: 0, answer: 269}
tiers:
  deck:
    premise: Imagine 100 fires on deck.
    papers: {title: Deck plan, file: deck.pdf}
    questions:
      fire: {text: "How many are seen late?"}
      spread: {text: "How many spread?"}
  engine:
    premise: Imagine 100 leaks in the engine room.
    questions:
      leak: {text: "How many ignite?", papers: [Läckor 1.pdf]}
      stop: {text: "How many stop the ship?"}
"""


def briefed_folder(folder, questionnaire=BRIEFED):
    folder = write_study(folder, questionnaire)
    for name, content in PDFS.items():
        (folder / name).write_bytes(content)
    return folder


def briefed_desk(caller, tmp_path):
    """Six experts, of whom the first has a name and an address."""
    people = [Person("Åsa Öberg", "asa@example.org"), *[Person()] * 5]
    return Desk(caller, read_source(briefed_folder(tmp_path / "briefed")), people)


def member(desk, expert):
    return next(each for each in desk.do(invite.members) if each.pseudonym == desk.experts[expert])
