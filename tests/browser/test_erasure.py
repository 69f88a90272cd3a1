"""A facilitator sees the doubtful matches of a name before an erasure, and decides on them after it."""

from playwright.sync_api import expect

from elicit.analysis.levels.quantify import QUICK
from elicit.files.roster import Person
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.results import quantify
from elicit.workflow.review import feedback
from tests.browser.driving import PASSWORD, click, download, field, menu, press, see, sign_in, tab
from tests.support import ALARM, Desk, rows_of


def test_deciding_on_doubtful_matches_and_renaming(caller, url, visitor, tmp_path):
    desk = Desk(caller, experts=[Person("May Okafor"), *[Person()] * 4])
    desk.load([[0.02 * expert] * 5 for expert in range(1, 6)])
    for expert, text in ((1, "It fails most in May."), (2, "I agree with May.")):
        desk.answer(expert, ALARM, comment=text)
        desk.do(feedback.release_comment, desk.experts[expert], ALARM, text)
    desk.do(quantify.freeze, "Without May", run=QUICK)
    accounts.add_user(desk.caller, "fay", Role.FACILITATOR, PASSWORD)
    sign_in(fay := visitor(), url, "fay")
    menu(fay, "Study"), tab(fay, "Finish"), click(fay, "No expert needs to be reached again")
    see(fay, "I agree with «May».")
    press(fay, "Finish the study"), fay.get_by_text("I agree with «May». (Released").click()
    press(fay, "Erase the ticked words")
    expect(fay.get_by_text("may be an erased expert's name")).to_have_count(0)
    texts = {row["text"] for row in rows_of(caller)["released_comment"]}
    assert texts == {"It fails most in May.", "I agree with [erased]."}
    menu(fay, "Export"), download(fay, "JSON", tmp_path), tab(fay, "Quantifications")
    field(fay, "New name").fill("Final")
    press(fay, "Rename"), see(fay, "is renamed")
    assert [each.name for each in desk.do(quantify.quantifications)] == ["Final"]
