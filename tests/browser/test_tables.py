"""A facilitator takes a survey tool's export to stored answers, with no terminal."""

from pathlib import Path

from playwright.sync_api import expect

from elicit.authoring.reading.study_files import read_source
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from tests.browser.driving import PASSWORD, choose, menu, press, see, sign_in, upload
from tests.support import Desk

HEADER = (
    "Timestamp,Email Address,Do you agree to take part?,1. How often would the sluice get stuck?,"
    "2. In how many does the siren stay silent?,3. How often is the road <b>really</b> closed?,"
    "Favourite dam,Years at the dam\n"
)


def test_an_export_with_reworded_headings(caller, url, visitor, tmp_path):
    desk = Desk(caller, read_source(Path(__file__).parents[1] / "files" / "tables" / "dam"), 0)
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    (first := tmp_path / "responses.csv").write_text(
        f"{HEADER}2026/03/02 9:00:00,ada@example.org,I agree,10,20,30,Ours,4\n"
        "2026/03/02 9:10:00,bo@example.org,No,99,99,99,Theirs,7\n"
    )
    sign_in(fay := visitor(), url, "fay")
    menu(fay, "Workbooks")
    upload(fay, first)
    see(fay, "An export from Google Forms")
    expect(fay.get_by_role("button", name="Store the answers")).to_be_disabled()
    choose(fay, "get stuck?", "Gate: In how many does the sluice jam? [t.gate]")
    choose(fay, "closed?", "Road: In how many is the road cut? [t.road]")
    press(fay, "Leave out the rest")
    see(fay, "Answers to t.road (as chosen)")
    assert desk.rows() == []
    press(fay, "Store the answers")
    see(fay, "3 answers stored")
    see(fay, "has not said Yes")

    (second := tmp_path / "later.csv").write_text(
        f"{HEADER}2026/03/03 9:00:00,cy@example.org,Yes,15,25,35,Ours,9\n"
    )
    upload(fay, second)
    see(fay, "Answers to t.gate (as chosen in round 1)")
    choose(fay, "Correct another column", "Column E: 2. In how many does the siren stay silent?")
    choose(fay, "stay silent?", "Leave it out")
    press(fay, "Store the answers")
    see(fay, "2 answers stored")
    assert [(row.question, *row.response.values) for row in desk.rows()] == [
        *[("t.gate", 0.1), ("t.siren", 0.2), ("t.road", 0.3)],
        *[("t.gate", 0.15), ("t.road", 0.35)],
    ]
