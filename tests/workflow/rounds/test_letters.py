"""Edited letters, deadlines, and the papers that go with a letter or a workbook."""

import io
import zipfile
from datetime import date, timedelta
from email import message_from_bytes, policy

import pytest

from elicit.errors import ElicitError
from elicit.files.batch import from_paths
from elicit.store.tables import now
from elicit.study.briefing.letters import LetterKind, Template, standard_letter
from elicit.workflow.experts import invite
from elicit.workflow.intake import answering
from elicit.workflow.results import status
from elicit.workflow.rounds import assignments, deadlines, handing_out, letters, messages, rounds
from elicit.workflow.rounds.messages import Purpose
from elicit.workflow.rounds.tiers import give_tiers
from elicit.workflow.studies import briefing
from tests.panels import FIRE, PDFS, briefed_desk
from tests.support import everything

DAY = date(2999, 3, 4)


@pytest.fixture
def desk(caller, tmp_path):
    return briefed_desk(caller, tmp_path)


def mail(desk, purpose=Purpose.INVITATION):
    ((_, content),) = desk.do(messages.drafts, purpose, desk.experts[:1])
    return message_from_bytes(content, policy=policy.default)


def text_of(message):
    return message.get_body().get_content().replace("\r\n", "\n")


def test_a_letter_says_who_asks_by_when_and_brings_the_expert_s_papers(desk, monkeypatch):
    assert "Deadline" not in text_of(mail(desk))
    desk.do(deadlines.set_deadline, DAY), desk.do(give_tiers, desk.experts[0], ["engine"])
    message = mail(desk)
    said = [
        "Dear Åsa Öberg,",
        "Questions for you: 2",
        "Deadline: 4 March 2999",
        "The Ferry <i>Safety</i> Office",
    ]
    said += ["Fay Lund, fay@example.org", desk.links[0], "- https://example.org/rules?a=1&b=2"]
    assert [each for each in said if each not in text_of(message)] == []
    minutes = [answering.my_assignment(desk.online(each)).briefing.minutes for each in (0, 1)]
    assert (0 < minutes[0] < minutes[1], f"about {minutes[0]} min." in text_of(message)) == (True, True)
    attached = {each.get_filename(): each.get_content() for each in list(message.iter_attachments())[1:]}
    assert attached == {name: PDFS[name] for name in ("ship.pdf", "Läckor 1.pdf")}
    monkeypatch.setattr(letters, "MAX_ATTACHED_BYTES", len(PDFS["ship.pdf"]))
    message = mail(desk)
    assert "Läckor 1.pdf (too large for a mail" in text_of(message)
    assert len(list(message.iter_attachments())) == 2
    assert "too large to attach" in desk.do(messages.letter_notes, Purpose.INVITATION, desk.experts[:1])[0]


def test_users_text_stays_text_in_the_subject_and_the_body(desk):
    desk.do(invite.set_contact, desk.experts[0], "{link} {0.x} \\1", None)
    desk.do(briefing.set_organiser, "=?utf-8?q?=0ABcc:_eve@example.org?=")
    wording = Template("Hi\r\nBcc: eve@example.org {organiser}", "{name}\r\n{ link }.\r\n{} {{ <b> %s\x00")
    desk.do(letters.edit_letter, LetterKind.INVITATION, wording)
    message = mail(desk)
    assert (message["Bcc"], "\n" in message["Subject"], message["Subject"][:7]) == (None, False, "Hi Bcc:")
    assert text_of(message).startswith(f"{{link}} {{0.x}} \\1\n{desk.links[0]}.\n{{}} {{{{ <b> %s\n")
    assert message.get_body().get_content_type() == "text/plain"


@pytest.mark.parametrize(
    ("subject", "text", "words"),
    [
        ("Hi", "Please answer.", "has no {link}"),
        ("Hi", "{Link}", 'Did you mean "{link}"'),
        ("Hi", "{link} by {dedline}", 'Did you mean "{deadline}"'),
        ("Hi", "{link}now", "touches"),
        ("Hi", "https://example.org/{link}", "touches"),
        ("Hi {link}", "{link}", "Put it in the text"),
        ("Hi", "{link} or http://127.0.0.1:8501/?t=0123456789abcdefabc", "one expert's own link"),
        (" ", "{link}", "no subject"),
        ("Hi", "{link} " + "x" * 10_000, "Shorten"),
    ],
)
def test_a_letter_that_would_not_work_is_refused(desk, subject, text, words):
    before = everything(desk.caller)
    with pytest.raises(ElicitError) as error:
        desk.do(letters.edit_letter, LetterKind.REMINDER, Template(subject, text))
    assert (words in str(error.value), everything(desk.caller)) == (True, before)


def test_a_line_with_no_value_is_named_and_never_takes_the_link_with_it(desk):
    kind = LetterKind.INVITATION
    preview = desk.do(letters.preview_letter, kind, Template("Hi", "By {deadline}\n{link}"))
    assert ("By" in preview.text, preview.notes) == (
        False,
        ['This line is left out, because a name in braces in it has no value: "By {deadline}"'],
    )
    desk.do(letters.edit_letter, kind, Template("Hi", "By {deadline}: {link}"))
    with pytest.raises(ElicitError, match="Set the deadline"):
        mail(desk)
    desk.do(deadlines.set_deadline, DAY)
    assert text_of(mail(desk)).startswith(f"By 4 March 2999: {desk.links[0]}")


def test_an_edit_holds_for_its_own_letter_and_language(desk):
    desk.do(letters.edit_letter, LetterKind.INVITATION, Template("Salut", "{link}"), "fr")
    desk.do(letters.edit_letter, LetterKind.NEXT_ROUND, Template("Again, {round}", "{link}"))
    assert mail(desk)["Subject"] == "Invitation: Fires on a ferry"
    desk.answer(0, FIRE, 1), desk.do(rounds.close_round), desk.do(rounds.open_round)
    assert mail(desk)["Subject"] == "Again, 2"
    desk.do(letters.edit_letter, LetterKind.NEXT_ROUND, None)
    assert desk.do(letters.letter_wording, LetterKind.NEXT_ROUND).template == standard_letter(
        LetterKind.NEXT_ROUND
    )
    assert desk.do(letters.letter_wording, LetterKind.INVITATION, "fr").template.subject == "Salut"


def test_passing_the_deadline_loses_no_answer(desk, monkeypatch):
    with pytest.raises(ElicitError, match="has passed"):
        desk.do(deadlines.set_deadline, now().date() - timedelta(days=2))
    desk.do(rounds.close_round)
    with pytest.raises(ElicitError, match="has passed"):
        desk.do(rounds.open_round, deadline=date(2000, 1, 1))
    assert desk.do(rounds.open_round, deadline=now().date()).number == 2
    assert "Please answer by" in answering.my_assignment(desk.online(0)).briefing.due
    for module in (briefing, status):
        monkeypatch.setattr(module, "now", lambda: now() + timedelta(days=1))
    assert "You can still answer" in answering.my_assignment(desk.online(0)).briefing.due
    assert desk.answer(0, FIRE, 5, number=2).done
    assert desk.hand_in(desk.book(1).fill({FIRE: 6})).stored == 1
    assert any("has passed" in each.text for each in desk.do(status.status).tasks)


def test_the_papers_go_with_the_workbooks_and_are_not_taken_for_replies(desk, tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(desk.do(handing_out.zipped_workbooks)))
    assert {name: archive.read(f"papers/{name}") for name in PDFS} == PDFS
    prepared = desk.do(assignments.workbooks, desk.experts[:1])
    for _ in range(2):
        files = desk.do(handing_out.save_workbooks, prepared, out := tmp_path / "out")
    assert {each.name: each.read_bytes() for each in (out / "papers").iterdir()} == PDFS
    assert [each.name for each in from_paths([out])] == [str(files[0])]
    (out / "papers" / "ship.pdf").write_bytes(b"Someone's own file")
    with pytest.raises(ElicitError, match="not the study's paper"):
        desk.do(handing_out.save_workbooks, prepared, out)
