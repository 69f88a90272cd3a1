"""Two experts who are one person."""

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.errors import Code, ElicitError
from elicit.files.roster import Person
from elicit.report.document import render_report
from elicit.store.database import Database
from elicit.workflow.core.access import command_line
from elicit.workflow.experts.invite import invite, members
from elicit.workflow.experts.merge import merge_experts, preview_merge
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.report_data import report_data
from elicit.workflow.retention import archive, erase
from elicit.workflow.review.exclusions import exclude, undo_exclusion
from tests.full_study import full_study
from tests.support import DAY, NIGHT, Desk, found_in, rows_of

CONSENT = {"consent": "On paper"}


def pooled(desk, name):
    (found,) = (each for each in desk.do(analyse).questions if each.question.id == name)
    return len(found.answers), pytest.approx(found.value)


def test_the_person_counts_once_under_either_name(caller):
    desk = Desk(caller, experts=0)
    desk.hand_in(f"expert,{DAY},{NIGHT}\nAda Old,10,40\nBo,20,50\nAda Twin,90,\n", "a.csv", **CONSENT)
    desk.hand_in(f"expert,{DAY}\nAda New,30\n", "b.csv", **CONSENT)
    old, twin, new = (desk.do(members, named=f"Ada {name}")[0].pseudonym for name in ("Old", "Twin", "New"))
    before = [each[1:] for each in desk.rows()]
    assert desk.do(preview_merge, twin, old) == desk.do(merge_experts, twin, old)
    assert pooled(desk, DAY) == (3, (0.9 + 0.2 + 0.3) / 3)
    desk.do(merge_experts, new, old)
    assert [each[1:] for each in desk.rows()][: len(before)] == before
    assert (pooled(desk, DAY), pooled(desk, NIGHT)) == ((2, 0.25), (2, 0.45))
    desk.hand_in(f"expert,{NIGHT}\nAda Twin,60\n", "c.csv", **CONSENT)
    assert (len(desk.do(members)), pooled(desk, NIGHT)) == (2, (2, 0.55))
    with pytest.raises(ElicitError) as refusal:
        desk.do(merge_experts, twin, new)
    assert refusal.value.code is Code.DUPLICATE


def test_a_comment_replaces_no_answer_and_an_old_workbook_still_counts(caller):
    desk = Desk(caller, experts=2)
    book = desk.book(0).fill({NIGHT: 30})
    desk.answer(1, DAY, 20), desk.answer(0, DAY, comment="I will think about it")
    assert desk.do(merge_experts, *desk.experts).differences == []
    assert desk.hand_in(book).experts == desk.experts[1:]
    assert (pooled(desk, DAY), pooled(desk, NIGHT)) == ((1, 0.2), (1, 0.3))


def test_an_exclusion_never_spreads_and_frozen_results_confirm(caller, tmp_path):
    desk = Desk(caller)
    desk.load([[(3 + each + place) / 50 for place in range(len(desk.questions))] for each in range(6)])
    first, second, third = desk.experts[:3]
    number = desk.do(exclude, first, DAY, "Misread")
    desk.do(quantify.freeze, "apart", run=QUICK)
    with pytest.raises(ElicitError) as refusal:
        desk.do(merge_experts, first, second)
    assert refusal.value.code is Code.CONFLICT
    desk.do(undo_exclusion, number, "The same person")
    desk.do(merge_experts, first, second)
    desk.do(quantify.freeze, "between", run=QUICK)
    assert len(desk.do(merge_experts, second, third).differences) == len(desk.questions)
    assert pooled(desk, DAY)[0] == 4
    apart = desk.do(quantify.frozen_quantification, "apart")
    assert "6 experts answered" in render_report(report_data(caller, apart))
    desk.do(archive.write_archive, tmp_path / "study.zip")
    with Database(tmp_path / "other.db", create=True) as database:
        archive.load_archive(other := command_line(database), tmp_path / "study.zip")
        for name in ("apart", "between"):
            assert desk.do(quantify.confirm, name) == quantify.confirm(other, desk.study, name) == []


def test_no_row_is_lost_and_a_withdrawal_erases_both(caller, tmp_path):
    desk = full_study(caller, tmp_path / "files")
    first, second = desk.experts[:2]
    before = rows_of(caller)
    for each in before["exclusion"]:
        if each["undone_tick"] is None:
            desk.do(undo_exclusion, each["number"], "To merge")
    nobody = desk.do(invite, [Person()])[0].pseudonym
    desk.do(merge_experts, first, nobody)
    after = rows_of(caller)
    assert [name for name in before if len(after[name]) < len(before[name])] in ([], ["given_tiers"])
    assert not [name for name in after for row in after[name] if row.get("pseudonym") == first]
    assert desk.do(quantify.confirm, "first") == []
    desk.do(erase.withdraw, nobody)
    assert found_in(caller, [first, nobody, second, "zq@example.org"]) == [second]
