import io
import threading
import tracemalloc
import zipfile

import pytest

from elicit.analysis.levels.quantify import QUICK, Run
from elicit.errors import Code, ElicitError
from elicit.files.roster import Person
from elicit.store.database import Database
from elicit.store.dumping import KINDS
from elicit.store.tables import Stored
from elicit.workflow import accounts
from elicit.workflow.core.access import Role, command_line, reading
from elicit.workflow.results import quantify
from elicit.workflow.retention import archive, backup
from elicit.workflow.review import follow_up
from tests.support import ALARM, DAY, Desk, everything


@pytest.fixture
def desk(caller):
    desk = Desk(caller, "lashfire-ropax", [Person("Åsa Öberg", "asa@example.org"), *[Person()] * 4])
    desk.load([[(10 + 2 * expert) / 100] * len(desk.questions) for expert in range(5)])
    desk.first = next(iter(desk.questions))
    desk.answer(0, desk.first, "5-10", comment="Två\nrader")
    desk.do(follow_up.request_follow_up, desk.experts[0], None)
    desk.do(quantify.freeze, "first", run=Run(1, 50, 50))
    return desk


def content(caller, but=()):
    """Every row but for its counted id, and with times in one zone."""
    with caller.database.read() as session:
        return {
            table.name: sorted(
                repr({key: value for key, value in row.items() if key != "id"})
                for row in session.connection().execute(table.select()).mappings()
            )
            for table in Stored.metadata.sorted_tables
            if table.name not in ("event", "copy", *but)
        }


@pytest.fixture(params=["sqlite", "postgresql"])
def elsewhere(request, tmp_path, monkeypatch, desk):
    monkeypatch.setenv("ELICIT_SECRET", desk.caller.database.secret.decode())
    with Database(
        tmp_path / "new.sqlite" if request.param == "sqlite" else request.getfixturevalue("postgres")(),
        create=True,
    ) as database:
        yield command_line(database)


@pytest.mark.slow
def test_a_restored_backup_is_the_same_study_and_takes_the_workbooks_already_sent(desk, elsewhere, tmp_path):
    accounts.add_user(desk.caller, "fay", Role.FACILITATOR, "correct horse battery")
    book = desk.book(1).fill({desk.first: 42})
    backup.back_up_database(desk.caller, file := tmp_path / "backup.sqlite")
    with pytest.raises(ElicitError, match="exists already"):
        backup.back_up_database(desk.caller, file)
    before = file.read_bytes()
    backup.restore_database(elsewhere, file)
    assert (content(elsewhere), file.read_bytes()) == (content(desk.caller), before)
    with pytest.raises(ElicitError, match="not empty"):
        backup.restore_database(elsewhere, file)
    desk.caller = elsewhere
    assert (desk.hand_in(book).stored, desk.online(2).name, desk.do(quantify.confirm, "first")) == (
        1,
        desk.experts[2],
        [],
    )


def test_an_archive_carries_a_whole_study_and_no_other(desk, elsewhere, tmp_path):
    expected = content(desk.caller)
    Desk(desk.caller, name="another")
    desk.do(archive.write_archive, file := tmp_path / "study.zip")
    archive.load_archive(elsewhere, file)
    assert content(elsewhere) == expected
    assert quantify.confirm(elsewhere, desk.study, "first") == []
    with pytest.raises(ElicitError, match="in the database already"):
        archive.load_archive(elsewhere, file, "again")
    of_a_study = {table.name for table in Stored.metadata.sorted_tables if "study_id" in table.c}
    assert {kind.__tablename__ for kind in KINDS} == {"study", *of_a_study}


@pytest.mark.parametrize(
    ("member", "old", "new", "words"),
    [
        ("elicit-archive.json", b'"format": ', b'"format": 9', "newer release"),
        ("answer.jsonl", b'"value": 0.1', b'"value": 7', "damaged"),
        ("study_text.jsonl", b"In how many", b"In how few", "damaged"),
        ("expert.jsonl", b"pseudonym", b"nym", "damaged"),
        ("answer.jsonl", b'"tick": ', b'"tick": 99999999999999999999', "damaged"),
        ("study.jsonl", b'"consent_version": ', b'"consent_version": 9', "damaged"),
        ("quantification.jsonl", b"seed", b"sead", "damaged"),
    ],
)
def test_a_damaged_or_newer_archive_loads_nothing(caller, tmp_path, member, old, new, words):
    with Database(tmp_path / "source.sqlite", create=True) as source:
        desk = Desk(command_line(source))
        desk.answer(0, ALARM, 10)
        if member == "quantification.jsonl":
            desk.do(quantify.freeze, "first", run=QUICK)
        good = zipfile.ZipFile(io.BytesIO(desk.do(archive.archive_bytes)))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(old, new) if name == member else good.read(name))
    with pytest.raises(ElicitError, match=words):
        archive.load_archive_bytes(caller, stream.getvalue(), "study.zip")
    assert not any(everything(caller).values())


def test_a_backup_made_during_writes_holds_only_whole_transactions(caller, tmp_path):
    desk, stop = Desk(caller, experts=1), threading.Event()

    def write():
        for _ in range(5000):
            if not stop.is_set():
                desk.load([[0.1, 0.2]], [ALARM, DAY])

    (writer := threading.Thread(target=write)).start()
    try:
        for number in range(5):
            backup.back_up_database(caller, tmp_path / f"{number}.sqlite")
    finally:
        stop.set()
        writer.join()
    counts = []
    for number in range(5):
        with (
            Database(tmp_path / f"{number}.sqlite") as copy,
            reading(command_line(copy), desk.study) as ledger,
        ):
            counts.append(len(ledger.answers()))
            assert counts[-1] == 2 * ledger.study.tick
    assert counts[-1] > counts[0]


@pytest.mark.parametrize(
    ("start", "repeated"), [(b"", b"{}\n"), (b"", b'{"actor": "", "action": ""}\n'), (b"[", b"[],")]
)
def test_a_small_archive_that_unpacks_to_millions_of_rows_is_refused_unparsed(caller, start, repeated):
    good = zipfile.ZipFile(io.BytesIO(Desk(caller).do(archive.archive_bytes)))
    swollen = start + repeated * (30_000_000 // len(repeated))
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as bad:
        for name in good.namelist():
            bad.writestr(name, swollen if name == "event.jsonl" else good.read(name))
    tracemalloc.start()
    try:
        with pytest.raises(ElicitError) as refusal:
            archive.load_archive_bytes(caller, stream.getvalue(), "study.zip")
        assert tracemalloc.get_traced_memory()[1] < 4 * len(swollen)
    finally:
        tracemalloc.stop()
    assert refusal.value.code is Code.TOO_LARGE


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_the_most_uniform_answers_use_at_most_half_of_what_an_archive_may_unpack_to(caller, monkeypatch):
    desk = Desk(caller, experts=400)
    desk.load([[0.5] * 5] * 400)
    content = desk.do(archive.archive_bytes)
    for name in ("_MOST_BYTES", "_MOST_ROWS", "_MOST_VALUES"):
        monkeypatch.setattr(archive, name, (0, getattr(archive, name)[1] / 2))
    with pytest.raises(ElicitError) as refusal:
        archive.load_archive_bytes(caller, content, "study.zip")
    assert refusal.value.code is Code.DUPLICATE
