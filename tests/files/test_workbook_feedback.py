"""A later round's workbook: its pictures, and "Keep my answer". Also the premise over each question."""

import io

import pytest
from openpyxl import load_workbook
from PIL import Image

from elicit.files.workbook.marks import Field
from elicit.study.spread import spread_of
from elicit.workflow.intake import answering, problems
from elicit.workflow.intake.replacing import Choice
from elicit.workflow.review import follow_up
from elicit.workflow.rounds import rounds
from tests.measures import MEASURES, study_of
from tests.support import ALARM, DAY, KINDS, NIGHT, Desk, kinds_answers

ORANGE, LIGHT_BLUE = (0xC8, 0x50, 0x1A), (0xA9, 0xC6, 0xD9)


def next_round(desk):
    desk.do(rounds.close_round), desk.do(rounds.open_round)


def keeping(book, *names, mark="x"):
    for name in names:
        book.cell(name, Field.KEEP).value = mark
    return book


def pictures(book):
    return [
        each
        for sheet in book.book
        for each in sheet._images
        if each.anchor.pic.nvPicPr.cNvPr.descr != "Picture"
    ]


@pytest.fixture
def later(desk):
    """Five answered the first question, and four the second."""
    for expert, count in enumerate([30, 2, 5, 10, 20]):
        desk.answer(expert, ALARM, count)
    for expert in range(4):
        desk.answer(expert, DAY, 7 + expert)
    desk.answer(0, NIGHT, "", declined=True)
    next_round(desk)
    return desk


def test_the_picture_is_drawn_from_five_answers_and_shows_no_extreme(later):
    (picture,) = pictures(book := later.book(0))
    assert picture.anchor.pic.nvPicPr.cNvPr.descr == (
        "The middle half of the panel is from 5 to 20, and its median is 10. Your last answer is 30."
    )
    assert book.cell(ALARM).row <= picture.anchor._from.row < book.cell(ALARM, Field.KEEP).row
    drawn = Image.open(io.BytesIO(content := picture._data())).convert("RGB")

    def numbers(colour):
        """Read off the scale from 0 to 40, which has a margin of 24 pixels."""
        found = [x for x in range(drawn.width) if drawn.getpixel((x, 28)) == colour]
        return [(x - 24) / (drawn.width - 48) * 40 for x in (found[0], found[-1])]

    assert numbers(LIGHT_BLUE) == pytest.approx([5, 20], abs=0.2)
    assert sum(numbers(ORANGE)) / 2 == pytest.approx(30, abs=0.2)
    assert len(content) < 1500
    others = spread_of(later.questions[ALARM], answering.my_assignment(later.online(2)).feedback[ALARM])
    assert others.scale.ticks[-1] == (1, "25")  # it does not reach to the 30 of another expert


def test_keeping_is_a_reply_for_every_kind_and_outlasts_an_office_program(caller, office, tmp_path):
    desk = Desk(caller, study_of(tmp_path / "s", KINDS), 5)
    for expert in range(5):
        desk.hand_in(desk.book(expert).fill(kinds_answers(expert)))
    next_round(desk)
    book = keeping(desk.book(1), *desk.questions)
    assert len(pictures(book)) == sum(len(each.parts) for each in desk.questions.values())
    (file,) = office("xlsx", book.save(tmp_path / "kept.xlsx"))
    assert load_workbook(file, data_only=True)["T"]["B2"].value == "0 of 8 left to answer on this sheet"
    report = desk.hand_in(office("xls", file)[0].read_bytes(), "kept.xls")
    assert (report.stored, report.problems, desk.stored(1, 2)) == (8, [], desk.stored(1, 1))
    assert {expert for expert, _ in desk.round_data().matrix.carried} == {*desk.experts} - {desk.experts[1]}


def test_a_kept_answer_is_checked_against_its_pair(caller, office, tmp_path):
    desk = Desk(caller, study_of(tmp_path / "s", f"{MEASURES}analysis: {{dropouts: omit}}\n"), 1)
    desk.answer(0, "leak.all", 7)
    next_round(desk)
    books = [keeping(desk.book(0), *names).fill({"leak.large": 80}) for names in ([], ["leak.all"])]
    files = office("xlsx", *(book.save(tmp_path / f"{number}.xlsx") for number, book in enumerate(books)))
    shown = (
        [cell.value for cell in load_workbook(file, data_only=True)["The depot's leaks"]["A"]]
        for file in files
    )
    assert ["should not be higher" in str(each) for each in shown] == [False, True]


def test_the_tick_is_offered_only_where_it_has_one_meaning(later):
    later.answer(0, DAY, 9, number=2)
    assert {name for field, name, _ in later.book(0).found.entries if field is Field.KEEP} == {ALARM, NIGHT}
    later.hand_in(keeping(later.book(0), ALARM, NIGHT))
    assert later.stored(0, 2) == {ALARM: "30", DAY: "9", NIGHT: "declined"}
    later.do(follow_up.request_follow_up, later.experts[0], ALARM)
    for book in (later.book(5), later.book(0, follow_up=True)):
        assert not any(field is Field.KEEP for field, _, _ in book.found.entries)


def test_a_tick_that_something_speaks_against_is_a_problem(later):
    later.hand_in(keeping(later.book(0), ALARM, DAY).fill({ALARM: 12, DAY: 7}))
    later.hand_in(keeping(later.book(1), ALARM, mark=4))
    book = keeping(later.book(2), ALARM)
    later.answer(2, ALARM, 6, number=2)
    later.hand_in(book)
    assert [later.stored(expert, 2) for expert in range(3)] == [{DAY: "7"}, {}, {ALARM: "6"}]
    said = " ".join(each.message for each in later.do(problems.problems))
    for words in ('is ticked too, which means "30"', "where only an x belongs", "also answered 6 online"):
        assert words in said


def test_a_colleague_cannot_keep_the_owner_s_answer(later):
    book = keeping(later.book(0), ALARM).fill({DAY: 3})
    later.online(5)
    later.hand_in(book, choice=Choice(expert=later.experts[5]))
    assert (later.stored(5, 2), later.stored(0, 2)) == ({DAY: "3"}, {})


def test_each_question_stands_under_its_own_premise_even_if_it_only_repeats_an_answer(caller):
    desk = Desk(caller, "lashfire-ropax", 1)
    tier = desk.source.questionnaire.file.tiers["evacuation"]
    expected = [
        (wording.premise or premise, wording.text)
        for premise in tier.conditions.values()
        for wording in tier.questions.values()
    ]
    premises, texts = ({each[side] for each in expected} for side in (0, 1))
    above, found = None, []
    for cell in desk.book(0).book["Evacuation"]["A"]:
        above = cell.value if cell.value in premises else above
        found += [(above, cell.value)] * (cell.value in texts)
    assert found == expected
