"""When a returned file finishes an expert's round, and what the expert then sees of it."""

from elicit.errors import Code
from elicit.files.workbook.marks import Field
from elicit.study.answers import DECLINED
from elicit.workflow.experts.invite import members
from elicit.workflow.intake import answering, problems
from elicit.workflow.review import follow_up
from elicit.workflow.rounds import rounds, tiers
from tests.forks import BRIGADE, CREW, SELF, fork_desk

EARLY = {SELF: 5, CREW: [1, 2, 3]}


def finished(desk):
    by_name = {each.pseudonym: each.submitted for each in desk.do(members)}
    return [by_name[each] for each in desk.experts]


def test_a_workbook_finishes_its_expert_only_when_nothing_is_left(caller, tmp_path):
    desk = fork_desk(caller, tmp_path, experts=5)
    books = [desk.book(expert) for expert in range(5)]
    desk.answer(3, BRIGADE, 9)
    desk.do(tiers.give_tiers, desk.experts[4], ["early"])
    reports = [
        desk.hand_in(book.fill(EARLY | {BRIGADE: last}))
        for book, last in zip(books, [None, "5-10", "n/a", None, None], strict=True)
    ]
    assert finished(desk) == [False, False, True, True, True]
    assert [Code.MISSING in [note.code for note in each.notes] for each in reports] == [True] * 2 + [
        False
    ] * 3
    desk.hand_in(books[0].fill({BRIGADE: 0}))
    desk.do(problems.settle, desk.do(problems.problems)[0].number, "Asked by phone", ["7"])
    assert all(finished(desk))


def test_a_carried_answer_is_no_reply_but_a_kept_one_is(caller, tmp_path):
    desk = fork_desk(caller, tmp_path)
    desk.hand_in(desk.book(0).fill(EARLY | {BRIGADE: 9}))
    desk.do(rounds.close_round)
    desk.do(rounds.open_round, [SELF, BRIGADE])
    desk.hand_in(book := desk.book(0).fill({SELF: 6}))
    assert finished(desk) == [False]
    book.cell(BRIGADE, Field.KEEP).value = "x"
    desk.hand_in(book)
    assert finished(desk) == [True]


def test_an_unreadable_entry_in_place_of_the_tick_lets_the_earlier_answer_stand(caller, tmp_path):
    desk = fork_desk(caller, tmp_path)
    first = desk.answer(0, SELF, 12).response
    desk.answer(0, SELF, "", declined=True)
    entry = desk.answer(0, SELF, comment="Not my field")
    assert (entry.response, entry.set_aside) == (DECLINED, first)
    assert desk.answer(0, SELF, "5-10").response == first


def test_reasons_that_were_begun_online_go_on_in_the_workbook(caller, tmp_path):
    desk = fork_desk(caller, tmp_path, experts=2)
    for expert, written in enumerate(["I saw it", None]):
        desk.answer(expert, SELF, 12)
        number = desk.do(follow_up.request_follow_up, desk.experts[expert], SELF)
        answering.save_reasons(desk.online(expert), number, "I saw it")
        book = desk.book(expert, follow_up=True)
        assert book.cell(str(number), Field.REPLY).value == "I saw it"
        book.cell(str(number), Field.REPLY).value = written
        book.cell(str(number), Field.CHOICE).value = "I keep my answer"
        desk.hand_in(book)
    replies = [(each.outcome, each.reply) for each in desk.do(follow_up.follow_ups)]
    assert replies == [("clarified", "I saw it"), ("kept", "")]
