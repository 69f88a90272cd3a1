"""Workbooks as they really come back: untouched, forwarded, in a mail, or with numbers in the wrong cells."""

import io
import zipfile
from email.message import EmailMessage

import pytest

from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError
from elicit.files.batch import from_bytes, from_paths, from_uploads
from elicit.files.workbook.marks import Field
from elicit.store.tables import Expert
from elicit.workflow.core.access import AccessError, reading
from elicit.workflow.intake import problems
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.intake.replacing import Choice
from tests.support import ALARM, DAY, KINDS, NIGHT, POWER, Desk, everything, plain_study, write_study

OWN = {ALARM: "1", DAY: "2", NIGHT: "3", POWER: "4"}
OTHER = {ALARM: "10", DAY: "20", NIGHT: "30", POWER: "4"}
NEW = Choice(new_expert=True)


@pytest.fixture
def blank(desk):
    """The first expert's workbook, whose filled copy has come in."""
    book = desk.book(0)
    desk.hand_in(desk.book(0).fill(OWN))
    return book


def stored_for(desk, report):
    desk.experts.append(report.experts[0])
    return desk.stored(-1)


@pytest.mark.parametrize("consent", [None, "Yes"])
def test_the_untouched_original_is_a_question(desk, blank, consent):
    content, before = blank.fill(consent=consent).bytes(), everything(desk.caller)
    report = desk.hand_in(content)
    assert (report.held_back, report.problems[0].code) == (True, Code.UNTOUCHED)
    assert "undo 4 answers" in report.problems[0].message
    assert desk.hand_in(content, choice=NEW).refused
    assert everything(desk.caller) == before
    report = desk.hand_in(content, choice=Choice(replace=True))
    assert (report.stored, len(report.changes), set(desk.stored(0).values())) == (0, 4, {"unanswered"})


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_both_are_still_told_after_a_spreadsheet_program_has_saved_them(
    desk, blank, office, tmp_path, suffix
):
    files = office(suffix, blank.save(tmp_path / "a.xlsx"), blank.fill(OTHER).save(tmp_path / "b.xlsx"))
    original, forwarded = desk.do(ingest, from_paths(files), Intake(choice=NEW))
    assert (original.refused, stored_for(desk, forwarded), desk.stored(0)) == (True, OTHER, OWN)


def test_an_untouched_prefilled_original_does_not_undo_one_change_or_a_comment(desk):
    desk.answer(0, ALARM, 1), desk.answer(1, ALARM, 1)
    originals, commented = [desk.book(0).bytes(), desk.book(1).bytes()], desk.book(1)
    commented.cell(ALARM, Field.COMMENT).value = "Ours is old"
    desk.hand_in(desk.book(0).fill({ALARM: 5})), desk.hand_in(commented)
    assert [desk.hand_in(each).problems[0].code for each in originals] == [Code.UNTOUCHED] * 2
    assert not desk.hand_in(desk.book(0)).refused  # a fresh one undoes nothing


def test_a_forwarded_workbook_can_become_a_new_expert(desk, blank):
    content, before = blank.fill(OTHER).bytes(), everything(desk.caller)
    report = desk.hand_in(content)
    assert report.problems[0].code is Code.REPLACES_MOST
    assert "3 of the 4 answers" in report.problems[0].message
    assert desk.hand_in(content, choice=NEW, dry_run=True).stored == 4
    assert everything(desk.caller) == before
    assert (stored_for(desk, desk.hand_in(content, choice=NEW)), desk.stored(0)) == (OTHER, OWN)
    after = everything(desk.caller)
    assert not desk.hand_in(content, choice=NEW).refused
    assert everything(desk.caller) == after


def test_the_answer_to_a_single_question_is_guarded_too(caller, tmp_path):
    desk = Desk(caller, plain_study(tmp_path / "one", 1), 1)
    book = desk.book(0)
    desk.hand_in(book.fill({"t.q0": 5}))
    assert "would replace the only answer of" in desk.hand_in(book.fill({"t.q0": 50})).problems[0].message
    assert desk.stored(0) == {"t.q0": "5"}


def test_or_it_counts_for_a_member_of_the_panel_whose_answers_are_guarded_too(desk, blank):
    choice = Choice(expert=desk.experts[1])
    desk.hand_in(blank.fill(OTHER), choice=choice)
    assert (desk.stored(0), desk.stored(1)) == (OWN, OTHER)
    assert desk.hand_in(blank.fill(dict.fromkeys(OWN, 50)), choice=choice).held_back


def test_an_expert_who_has_thought_again_gets_through_but_cannot_add_experts(desk, blank):
    visitor, content = desk.online(0), blank.fill(OTHER).bytes()

    def upload(choice):
        return next(ingest(visitor, desk.study, from_bytes("a.xlsx", content), Intake(choice=choice)))

    assert upload(Choice()).held_back
    for choice in (NEW, Choice(expert=desk.experts[1])):
        with pytest.raises(AccessError):
            upload(choice)
    assert (upload(Choice(replace=True)).stored, desk.stored(0), len(desk.rows())) == (3, OTHER, 7)


def test_among_several_files_only_the_held_one_becomes_a_new_expert(desk, blank):
    files = [("a.xlsx", blank.fill(OTHER).bytes()), ("b.xlsx", desk.book(1).fill(OWN).bytes())]
    first, second = desk.do(ingest, from_uploads(files), Intake(choice=NEW))
    assert first.experts[0] not in desk.experts
    assert second.experts == [desk.experts[1]]


def test_a_colleague_inherits_neither_the_owner_s_prefilled_answers_nor_their_consent(desk, blank):
    forwarded = desk.book(0).fill({ALARM: 10, DAY: 20, NIGHT: 30})
    before = everything(desk.caller)
    assert desk.hand_in(forwarded, choice=NEW).problems[0].code is Code.NO_CONSENT
    assert everything(desk.caller) == before
    report = desk.hand_in(forwarded, choice=NEW, consent="By mail")
    assert stored_for(desk, report) == {ALARM: "10", DAY: "20", NIGHT: "30"}
    assert "prefilled for the workbook's owner: 1 answer" in " ".join(report.note_lines())


def test_another_background_is_a_question_even_with_the_same_answers(desk):
    book, details = desk.book(0).fill(OWN), desk.source.questionnaire.file.background

    def with_background(text):
        for name in details:
            book.cell(name, Field.BACKGROUND).value = text
        return book.bytes()

    desk.hand_in(with_background("Master"))
    content = with_background("Surveyor")
    assert "background detail" in desk.hand_in(content).problems[0].message
    new = desk.hand_in(content, choice=NEW).experts[0]
    with reading(desk.caller, desk.study) as ledger:
        told = [
            set(ledger.one(Expert, pseudonym=each).background.values()) for each in (desk.experts[0], new)
        ]
    assert told == [{"Master"}, {"Surveyor"}]


def test_numbers_in_comment_cells_are_no_answers_and_are_pointed_out(desk):
    book = desk.book(0).fill({POWER: 4})
    for question, comment in {ALARM: 12, DAY: "5-10", NIGHT: "Not on our 2 sites", POWER: 40}.items():
        book.cell(question, Field.COMMENT).value = comment
    report = desk.hand_in(book)
    assert (report.stored, report.comments) == (1, 3)
    assert {(each.cell, each.code) for each in report.problems} == {
        (book.cell(each, Field.COMMENT).coordinate, Code.MISPLACED) for each in (ALARM, DAY)
    }
    assert '"40" stands in the comment cell' in report.note_lines()[0]
    first = next(each for each in desk.do(problems.problems) if each.question.id == ALARM)
    desk.do(problems.settle, first.number, "Phoned", ["12"])
    assert desk.stored(0)[ALARM] == "12"


def mail(*attached, day=1):
    message = EmailMessage()
    message["From"], message["Subject"] = "Zelda Sender <zelda@example.org>", "Zelda replies"
    message["Date"] = f"{day} Dec 2026 10:00:00 +0100"
    message.set_content("Greetings from Zelda")
    message.add_attachment(b"\x89PNG", "image", "png", filename="logo.png")
    for name, content in attached:
        if isinstance(content, EmailMessage):
            message.add_attachment(content)
        else:
            message.add_attachment(content, "application", "octet-stream", filename=name)
    return message


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize("way", ["folder", "zip", "upload"])
def test_mails_are_read_in_the_order_of_sending_and_only_their_answers_are_kept(desk, tmp_path, way):
    book = desk.book(0)
    newer, older = (book.fill({ALARM: value}).bytes() for value in (2, 1))
    files = [
        ("a.eml", mail(("Zelda's frågor.xlsx", newer), day=9).as_bytes()),
        ("b.EML", mail(("", mail(("Zelda.zip", zipped([("Zelda.xlsx", older)]))))).as_bytes()),
    ]
    (folder := tmp_path / "mails").mkdir()
    for name, content in files:
        (folder / name).write_bytes(content)
    ways = {
        "folder": from_paths([folder]),
        "zip": from_bytes("m.zip", zipped(files)),
        "upload": from_uploads(files),
    }
    reports = list(desk.do(ingest, ways[way]))
    assert [(each.file.rpartition("/")[2], each.stored) for each in reports] == [
        ("Zelda.xlsx", 1),
        ("Zelda's frågor.xlsx", 1),
    ]
    assert desk.stored(0) == {ALARM: "2"}
    assert "zelda" not in str(everything(desk.caller)).lower()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.eml", mail().as_bytes(), "No workbook is attached"),
        ("a.eml", b"\xff\0" * 99, "No workbook is attached"),
        ("a.eml", b"\n" * 800_000, "too long"),
        ("a.eml", b"Content-Type: message/rfc822\n\n" * 3000, "damaged"),
        ("a.msg", b"\xd0\xcf\x11\xe0", "Save it as .eml"),
        ("a.zip", zipped([("b.zip", zipped([("c.csv", "")]))]), "zip inside a zip"),
    ],
    ids=range(6),
)
def test_what_holds_no_workbook_says_why(desk, name, content, words):
    assert words in desk.hand_in(content, name).problems[0].message


def test_progress_counts_the_files_inside_zips():
    told = []
    files = [("a.csv", b""), ("b.zip", zipped([("c.csv", ""), ("d.csv", "")]))]
    list(from_uploads(files, lambda *state: told.append(state)))
    assert told == [(0, 2), (1, 3), (2, 3)]


def test_one_part_is_settled_without_typing_the_others(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path, KINDS)), 1)
    typed = {
        "t.spreads": [1, "5-10", 20],
        "t.hours": [2.125, "x", 90],
        "t.fails": [9, 5, 20],
        "t.age": ["a", "b", 9],
    }
    desk.hand_in(desk.book(0).fill({**typed, "t.size": [50, "30?", 20], "t.height": [1, "x", 3]}))
    number = {each.question.id: each.number for each in desk.do(problems.problems)}

    def settle(question, *entries, **parts):
        desk.do(problems.settle, number[question], "Phoned", entries, parts=parts)
        return desk.stored(0)[question]

    for question, entries, parts, words in (
        ("t.fails", ["7"], {}, "not clear which"),
        ("t.age", ["7"], {}, "not clear which"),
        ("t.age", ["", "7", ""], {}, "has no number"),
        ("t.spreads", [], {"bets": "7"}, 'Did you mean "best"'),
    ):
        with pytest.raises(ElicitError, match=words):
            settle(question, *entries, **parts)
    with pytest.raises(ElicitError):
        settle("t.spreads", "70")
    assert settle("t.spreads", "7") == "1 / 7 / 20"
    assert settle("t.hours", "", "10", "") == "2.125 / 10 / 90"
    assert settle("t.fails", "2", "", "") == "2 / 5 / 20"
    assert settle("t.age", "1", "2") == "1 / 2 / 9"
    assert settle("t.size", Medium="30") == "50 / 30 / 20"
    assert settle("t.height", "", "n/a", "") == "declined"
