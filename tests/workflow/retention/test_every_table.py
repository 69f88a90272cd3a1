"""Erasure, deletion, backups, archives and the roles' limits, for a study that has a row in every table."""

import json
from dataclasses import asdict

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.report.tables.panel import own_answer_table, own_data_table
from elicit.store.database import Database
from elicit.store.ledger import table_of
from elicit.store.tables import Answer, Problem, Stored
from elicit.workflow.core.access import changing, command_line
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.decisions import decisions
from elicit.workflow.results.downloads import note_download
from elicit.workflow.results.export import export_bytes
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.workshop_consensus import consensuses
from elicit.workflow.retention import archive, backup, deletion, erase, mentions
from elicit.workflow.workshops import screen, taking_part
from tests.full_study import (
    ABOUT_HIM,
    DRAFT,
    HER_REMARK,
    HIS_NAMES,
    HIS_WORDS,
    LETTER,
    OTHERS,
    TO_HIM,
    full_study,
)
from tests.support import Desk, everything, found_in, rows_of

HIS = [*HIS_NAMES, *HIS_WORDS, *TO_HIM, *ABOUT_HIM]
OF_THE_STAFF = {"account", "sign_in", "failed_sign_in"}
# Every column that outlives finishing. Decide on a new one here, and say so in docs/privacy.md if it is personal.
KEPT = {
    "study": "id name signing_key questionnaire model simulated tick erased_tick created finished roles "
    "consent_version doubtful_names",
    "study_text": "digest text",
    "picture": "name content",
    "paper_file": "name size content",
    "round": "number questionnaire corrections kept_settings asked dropouts opened closed deadline showings "
    "records",
    "expert": "pseudonym consented workshop_consent workshop_tick merges",
    "given_tiers": "pseudonym round tiers",
    "answer": "pseudonym round question state value parts channel edition first_pseudonym tick time",
    "submission": "pseudonym round time",
    "problem": "number pseudonym round question channel cell message time settled reason",
    "follow_up": "number pseudonym round question request tick time outcome channel replied",
    "exclusion": "number pseudonym round question reason tick undone_tick undo_reason first_pseudonym",
    "released_comment": "pseudonym round question text",
    "decision": "number kind subject value reason actor tick time",
    "quantification": "name tick content time after_withdrawal",
    "copy": "pseudonym kind place outdated time",
    "event": "actor action pseudonym time",
}
ERASED = {
    "study": "withdrawn",
    "round": "on_screen revealed",
    "expert": "link_id consent_note background visited language",
    "answer": "comment",
    "problem": "sheet entries comment",
    "follow_up": "reply",
}
EMPTIED = {"contact", "column_meaning", "receipt", "message", "edited_letter", "draft_version", "draft_file"}


@pytest.fixture
def desk(caller, tmp_path):
    return full_study(caller, tmp_path / "files")


def filled(caller):
    return {name for name, rows in everything(caller).items() if rows}


def test_every_table_and_column_is_decided_on():
    tables = Stored.metadata.tables
    assert set(tables) == {*KEPT, *EMPTIED, *OF_THE_STAFF}
    for name in KEPT:
        decided = {*KEPT[name].split(), *ERASED.get(name, "").split()}
        assert decided | {"id", "study_id"} == {*tables[name].c.keys(), "id", "study_id"}, name


def test_finishing_erases_what_is_personal_from_every_table(desk):
    private = [
        *HIS_NAMES,
        *HIS_WORDS,
        *OTHERS,
        "please look again",
        "signed on paper",
        "Deputy",
        LETTER,
        DRAFT,
    ]
    kept = [HER_REMARK, "his remark as released", "convinced the group", "An invented paper"]
    assert filled(desk.caller) == {*KEPT, *EMPTIED}
    assert found_in(desk.caller, private) == private
    assert desk.do(erase.finish).scrubbed
    assert found_in(desk.caller, [*private, *kept]) == kept
    assert filled(desk.caller) == set(KEPT)
    rows = rows_of(desk.caller)
    left = [
        (name, each) for name in ERASED for each in ERASED[name].split() for row in rows[name] if row[each]
    ]
    assert left == []
    assert desk.do(quantify.confirm, "first") == []


def test_a_withdrawal_leaves_nothing_of_the_expert_in_any_table(desk):
    first, before = desk.experts[0], rows_of(desk.caller)
    his_tables = {name for name, rows in before.items() if any(row.get("pseudonym") == first for row in rows)}
    assert his_tables == {name for name, each in Stored.metadata.tables.items() if "pseudonym" in each.c}
    assert found_in(desk.caller, HIS) == HIS
    erased = erase.withdraw(desk.online(0), desk.study)
    assert {each.kind for each in erased.leftovers} == {"card", "answers"}
    # Another expert's role is hers, and changes only by a facilitator's decision.
    (doubtful,) = desk.do(mentions.list_mentions)
    assert (erased.mentions, doubtful.context) == ([], "Deputy of «Quackenbush»")
    desk.do(mentions.decide_mentions, [doubtful.id])
    kept = [*OTHERS, HER_REMARK, LETTER, DRAFT]
    assert (
        found_in(desk.caller, [*HIS, "quackenbush", first, desk.links[0].partition("=")[2][:16], *kept])
        == kept
    )
    after = rows_of(desk.caller)
    assert len(after["column_meaning"]) == len(before["column_meaning"]) - 1
    # A dot that vanished from the screen would be known as his.
    assert [[row["revealed"] for row in rows["round"]] for rows in (before, after)] == [[0, 1], [0, 0]]


def test_a_deleted_study_leaves_no_row(desk):
    with changing(desk.caller, desk.study) as ledger:
        for kind in (Answer, Problem):
            ledger.session.connection().execute(table_of(kind).delete())
    assert desk.do(deletion.delete_study).scrubbed
    assert filled(desk.caller) == {"event"}
    assert found_in(desk.caller, [*HIS, *OTHERS, *desk.experts, LETTER, DRAFT, "An invented paper"]) == []


@pytest.mark.parametrize("target", ["sqlite", "postgresql"])
def test_a_backup_and_an_archive_hold_every_row(desk, target, tmp_path, request, monkeypatch):
    monkeypatch.setenv("ELICIT_SECRET", desk.caller.database.secret.decode())
    ways = {
        "backup.sqlite": (lambda file: backup.back_up_database(desk.caller, file), backup.restore_database),
        "study.zip": (lambda file: desk.do(archive.write_archive, file), archive.load_archive),
    }
    for name, (write, read) in ways.items():
        before = rows_of(desk.caller)
        before["event"] = [row for row in before["event"] if row["study_id"] or name == "backup.sqlite"]
        write(tmp_path / name)
        place = tmp_path / f"{name}.db" if target == "sqlite" else request.getfixturevalue("postgres")(True)
        with Database(place, create=True) as database:
            read(command_line(database), tmp_path / name)
            after = rows_of(command_line(database))
            assert quantify.confirm(command_line(database), desk.study, "first") == []
        for growing in ("event", "copy"):  # they also tell of the loading
            del after[growing][len(before[growing]) :]
        assert after == before


def tables_of(held):
    return repr((own_data_table(held), own_answer_table(held.answers)))


def test_each_role_sees_only_its_own_part(desk):
    first, visitor = desk.experts[0], desk.online(0)
    own = answering.my_data(visitor)
    for shown in (json.dumps(asdict(own), default=str), tables_of(own)):
        assert [text for text in [*HIS, *OTHERS] if text in shown] == [*HIS_NAMES, *HIS_WORDS, *TO_HIM]
    assert (own.language, list(own.tiers), len(own.letters), list(own.submitted)) == ("fr", [1], 1, [1])
    asked_for = tables_of(desk.do(answering.expert_data, first))
    assert [text for text in [*HIS, "1.25"] if text not in asked_for] == []

    his = repr((answering.my_assignment(visitor), taking_part.my_workshop(visitor)))
    assert [text for text in [*OTHERS, *ABOUT_HIM, *desk.experts[1:], HER_REMARK] if text in his] == [
        HER_REMARK
    ]

    frozen = quantify.frozen_quantification(desk.analyst, desk.study, "first")
    results = [action(desk.analyst, desk.study) for action in (analyse, decisions, consensuses)]
    results += [quantify.current(desk.analyst, desk.study, run=QUICK), report_data(desk.analyst, frozen)]
    results += [export_bytes(desk.analyst, frozen, suffix) for suffix in (".csv", ".json")]
    private = [*HIS_WORDS, *OTHERS, *desk.experts, "please look again", "zq@example.org"]
    assert [text for text in [*private, HER_REMARK] if text in repr(results)] == [HER_REMARK]
    assert not any(text in repr(desk.do(screen.screen_of)) for text in [*private, *HIS_NAMES])


@pytest.mark.parametrize(
    "download", [archive.archive_bytes, lambda *study: note_download(*study, "Panel.csv", personal=True)]
)
def test_a_new_download_does_not_hide_an_earlier_one(caller, download):
    desk = Desk(caller)
    desk.do(download)
    before = desk.do(erase.withdraw, desk.experts[0]).leftovers
    desk.do(download)
    assert desk.do(erase.leftovers) == before != []
