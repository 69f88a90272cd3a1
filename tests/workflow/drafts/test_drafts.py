"""A draft is stored with its faults, and nobody's change is undone unseen."""

import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from PIL import Image

from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.editing import pictures, questions, renaming, starting
from elicit.authoring.editing.content import FAULT_TREES, QUESTIONNAIRE, TIERS
from elicit.authoring.reading.study_files import read_bundled
from elicit.authoring.starting import new_files as authoring
from elicit.errors import Code, ElicitError
from elicit.pictures import MAX_PICTURE_BYTES
from elicit.store.database import Database
from elicit.store.ledger import find_all
from elicit.store.tables import DraftFile, DraftVersion
from elicit.workflow.core.access import command_line
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.drafts import drafts
from elicit.workflow.experts.invite import Person, invite, members
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import decide
from elicit.workflow.retention import archive
from elicit.workflow.retention.deletion import delete_study
from elicit.workflow.studies import studies
from tests.support import Desk

TITLE = (*QUESTIONNAIRE, "title")
POWER = (*TIERS, "pump", "questions", "power_cut")
OPEN_PSA = b"""<opsa-mef><!-- the analyst's own comment --><define-fault-tree name="cooling">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def put(caller, seen, place, value):
    (content := seen.content.copy()).put(place, value)
    return drafts.change_draft(caller, seen, content, "Changed")


def edited(caller, seen, edit, *arguments):
    edit(content := seen.content.copy(), *arguments)
    return drafts.change_draft(caller, seen, content, "Changed")


def picture(colour="red"):
    Image.new("RGB", (4, 4), colour).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


def update_from_files(desk, old, new):
    files = desk.do(studies.study_files)
    assert old in files["questionnaire.yaml"]
    files["questionnaire.yaml"] = files["questionnaire.yaml"].replace(old, new)
    desk.do(studies.update_study, authoring.read_uploaded(files))


def refusal(action, *arguments):
    with pytest.raises(ElicitError) as caught:
        action(*arguments)
    return caught.value


def test_a_draft_with_faults_is_kept_and_leaves_the_study_alone(desk):
    before = desk.do(studies.study_files)
    assert desk.do(drafts.unapplied) is None
    put(desk.caller, desk.do(drafts.draft_of_study), (*POWER, "text"), None)
    draft = desk.do(drafts.draft_of_study)
    [fault] = drafts.check_draft(desk.caller, draft).faults
    assert str(fault.fault) == 'Tier "Pump", question "Power cut": "Text" is empty. Fill it in.'
    assert refusal(drafts.source_of, desk.caller, draft).code is Code.MISSING
    assert (desk.do(studies.study_files), desk.do(drafts.unapplied)) == (before, draft.version)


def test_two_facilitators_keep_both_changes_unless_they_are_at_one_place(desk):
    fay, bo, seen = desk.caller, replace(desk.caller, name="bo"), desk.do(drafts.draft_of_study)
    put(bo, seen, (*POWER, "text"), "Bo's text?")
    both = put(fay, seen, (*POWER, "title"), "Fay's title").content
    assert (both.get((*POWER, "text")), both.get((*POWER, "title"))) == ("Bo's text?", "Fay's title")
    put(bo, desk.do(drafts.draft_of_study), TITLE, "Bo's")
    put(fay, desk.do(drafts.draft_of_study), (*POWER, "premise"), "Picture 100 storms.")
    for place, value in ((TITLE, "Fay's"), (POWER, None), ((*TIERS, "pump"), None)):
        error = refusal(put, fay, seen, place, value)
        assert (error.code, "since you saw it" in str(error)) == (Code.CONFLICT, True)
    for action in (drafts.discard_draft, drafts.source_of):
        assert refusal(action, fay, seen).code is Code.CONFLICT
    assert refusal(drafts.go_back, fay, seen, 1).code is Code.CONFLICT
    assert desk.do(drafts.draft_of_study).content.get(TITLE) == "Bo's"


def test_changes_at_the_same_moment_are_all_kept(caller):
    seen = drafts.start_draft(caller, "new", starting.from_nothing("New"))
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda number: edited(caller, seen, questions.add_tier, f"Tier {number}"), range(6)))
    draft = drafts.open_draft(caller, seen.id)
    assert (draft.number, sorted(draft.content.entries(TIERS))) == (7, [f"tier_{n}" for n in range(6)])


@pytest.mark.parametrize("draft_wins", [True, False])
def test_a_draft_never_undoes_an_update_from_files_unseen(desk, draft_wins):
    draft = put(desk.caller, desk.do(drafts.draft_of_study), (*POWER, "title"), "From the draft")
    put(desk.caller, draft, TITLE, "A new title")
    update_from_files(desk, b"title: Power cut", b"title: From the files")
    update_from_files(desk, b"near a river", b"near a lake")
    draft = desk.do(drafts.draft_of_study)
    assert draft.changed_in_the_study() == [
        "The system, Text",
        'Tier "Pump", question "From the files", Title',
    ]
    assert draft.clashes_with_the_study() == ['Tier "Pump", question "From the draft", Title']
    assert refusal(drafts.source_of, desk.caller, draft).code is Code.CONFLICT

    joined = drafts.take_in_the_study(desk.caller, draft, draft_wins=draft_wins)
    undone = drafts.go_back(desk.caller, joined, joined.undo_to)
    assert refusal(drafts.source_of, desk.caller, undone).code is Code.CONFLICT
    drafts.take_in_the_study(desk.caller, undone, draft_wins=draft_wins)
    desk.do(studies.update_study, drafts.source_of(desk.caller, desk.do(drafts.draft_of_study)))
    file = desk.do(studies.files_of)[0].file
    assert (file.title, "near a lake" in file.system.text) == ("A new title", True)
    assert file.tiers["pump"].questions["power_cut"].title == f"From the {'draft' if draft_wins else 'files'}"
    assert desk.do(drafts.draft_of_study).version is None


def test_undo_goes_back_step_by_step_and_old_versions_are_let_go(caller, monkeypatch):
    monkeypatch.setattr(drafts, "KEPT_VERSIONS", 6)
    draft, titles = drafts.start_draft(caller, "new", starting.from_nothing("0")), []
    for title in "123":
        draft = put(caller, draft, TITLE, title)
    while draft.undo_to:
        titles.append((draft := drafts.go_back(caller, draft, draft.undo_to)).content.get(TITLE))
    assert titles == ["2", "1", "0"]
    assert [each.number for each in drafts.versions_of(caller, draft.id)] == [7, 6, 5, 4, 3, 2]
    assert refusal(drafts.go_back, caller, draft, 1).code is Code.MISSING
    assert refusal(drafts.start_draft, caller, "new", starting.from_nothing("0")).code is Code.DUPLICATE
    drafts.discard_draft(caller, draft)
    assert (drafts.new_drafts(caller), refusal(put, caller, draft, TITLE, "4").code) == ({}, Code.MISSING)


def test_a_copy_has_every_file_but_no_experts_and_no_answers(caller):
    files = authoring.starter_files() | {"plan.png": picture(), "site.pdf": b"%PDF-1.4 site"}
    files["questionnaire.yaml"] = files["questionnaire.yaml"].replace(
        b"system:\n", b"papers: site.pdf\norganiser: The town\nsystem:\n  pictures: [{file: plan.png}]\n"
    )
    desk = Desk(caller, authoring.read_uploaded(files))
    desk.load([[0.1] * 5] * 6)
    draft = drafts.start_draft(caller, "again", desk.do(drafts.content_of_study))
    info = drafts.create_study(caller, drafts.open_draft(caller, draft.id), "again")
    assert (info.rounds, members(caller, "again"), drafts.new_drafts(caller)) == (0, [], {})
    assert studies.study_files(caller, "again") == desk.do(studies.study_files)

    draft = edited(caller, desk.do(drafts.draft_of_study), pictures.add_picture, "Plan.PNG", picture("blue"))
    desk.do(studies.update_study, drafts.source_of(caller, draft))
    kept = desk.do(studies.study_files)
    assert (kept["plan.png"], kept["site.pdf"]) == (picture(), b"%PDF-1.4 site")
    assert picture("blue") in kept.values()


@pytest.mark.parametrize("name", ["cold-store", "lashfire-ropax"])
def test_what_the_editor_cannot_show_stays_as_it_is(caller, name):
    studies.add_study(caller, read_bundled(name))
    before = studies.study_files(caller, name)
    draft = put(caller, drafts.draft_of_study(caller, name), TITLE, "Another")
    studies.update_study(caller, name, drafts.source_of(caller, draft))
    after, title = studies.study_files(caller, name), read_bundled(name).questionnaire.file.title
    assert after | {"questionnaire.yaml": b""} == before | {"questionnaire.yaml": b""}
    assert (
        after["questionnaire.yaml"].replace(b"title: Another", f"title: {title}".encode())
        == before["questionnaire.yaml"]
    )


def test_open_psa_files_stay_until_their_model_is_edited_on_purpose(caller):
    content = starting.from_model("cooling", {"Cooling.XML": OPEN_PSA})
    tier = questions.add_tier(content, "Cooling", "Picture 100 demands.")
    questions.add_question(content, tier, {"text": "In how many does it fail?", "feeds": "a"})
    drafts.create_study(caller, drafts.start_draft(caller, "cooling", content), "cooling")
    own_files = studies.study_files(caller, "cooling")["model.zip"]
    draft = put(caller, drafts.draft_of_study(caller, "cooling"), TITLE, "Another")
    studies.update_study(caller, "cooling", drafts.source_of(caller, draft))
    assert studies.study_files(caller, "cooling")["model.zip"] == own_files

    draft, value = (
        drafts.draft_of_study(caller, "cooling"),
        (*FAULT_TREES, "cooling", "nodes", "b", "probability"),
    )
    assert refusal(put, caller, draft, value, 0.3).code is Code.WRONG_STATE
    source = drafts.source_of(caller, put(caller, put(caller, draft, ("open_psa",), None), value, 0.3))
    assert (source.model.nodes["b"].probability, source.open_psa_files) == (0.3, {})


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, "No file is chosen"),
        ({"a.yaml": b"format: 1", "b.yaml": b"format: 1"}, "Upload one model"),
        ({"My model.yaml": b"format: 1\nextends: ../../other.yaml"}, "My model.yaml:2: "),
        ({"notes.xml": b"<notes/>"}, "notes.xml"),
    ],
)
def test_an_upload_that_is_no_model_is_refused_in_its_own_name(files, words):
    message = str(refusal(starting.from_model, "name", files))
    assert words in message
    assert "/tmp" not in message


def test_names_that_the_study_has_filed_something_under_stay(caller):
    studies.add_study(caller, read_bundled("starter"))
    invite(caller, "starter", [Person()], tiers=["pump"])
    decide(caller, "starter", DecisionKind.OVERRIDE, "pump.breakdown", 0.1, "From the maker")
    content = drafts.draft_of_study(caller, "starter").content
    assert '"Panel"' in str(refusal(questions.rename, content, POWER[:3], "pumps"))
    assert '"Method"' in str(refusal(renaming.rename_in_model, content, (*FAULT_TREES, "pump"), "pumps"))
    assert questions.rename(content, POWER, "mains")[-1] == "mains"
    assert questions.rename(drafts.content_of_study(caller, "starter"), POWER[:3], "pumps")[-1] == "pumps"


def test_renaming_the_models_parts_after_a_round_changes_no_result(desk):
    def levels():
        return [each.value for each in desk.do(quantify.current, run=QUICK).levels]

    desk.load([[0.4] * 5] * 6)
    before, draft = levels(), desk.do(drafts.draft_of_study)
    for place in ((*FAULT_TREES, "pump", "nodes", "power_cut"), (*FAULT_TREES, "gate")):
        draft = edited(desk.caller, draft, renaming.rename_in_model, place, f"new {place[-1]}")
    desk.do(studies.update_study, drafts.source_of(desk.caller, draft))
    assert "new_gate.alarm_fails@day" in desk.do(studies.files_of)[1].nodes
    assert levels() == before


def test_a_photograph_is_made_small_enough_and_a_broken_picture_is_refused():
    content = starting.from_nothing("New")
    Image.effect_noise((2400, 1200), 60).save(stream := io.BytesIO(), "PNG", compress_level=1)
    pictures.add_picture(content, "C:\\photos\\Deck 3.png", stream.getvalue())
    [(name, kept)] = drafts.check(content).files.items()
    assert stream.tell() > MAX_PICTURE_BYTES >= len(kept)
    assert (name[:7], name[-4:], Image.open(io.BytesIO(kept)).size) == ("deck_3-", ".jpg", (2000, 1000))
    assert refusal(pictures.add_picture, content, "a.png", picture()[:40]).code is Code.UNREADABLE_FILE


def test_a_draft_travels_in_the_archive_and_goes_with_its_study(desk, tmp_path):
    draft = edited(desk.caller, desk.do(drafts.draft_of_study), pictures.add_picture, "plan.png", picture())
    with Database(tmp_path / "other.sqlite", create=True) as database:
        archive.load_archive_bytes(
            there := command_line(database), desk.do(archive.archive_bytes), "a.zip", "moved"
        )
        moved = drafts.draft_of_study(there, "moved")
        assert (moved.content.data, moved.version) == (draft.content.data, draft.version)
        assert list(drafts.source_of(there, moved).pictures.values()) == [picture()]
    desk.do(delete_study)
    with desk.caller.database.read() as session:
        assert find_all(session, DraftVersion) == find_all(session, DraftFile) == []
