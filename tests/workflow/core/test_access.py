"""Each role gets what is theirs and nothing else, whatever a page might offer."""

import inspect
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from importlib import import_module
from pkgutil import walk_packages

import pytest

import elicit.workflow
from elicit.analysis.levels.earlier_rows import EarlierResult
from elicit.analysis.levels.quantify import QUICK
from elicit.errors import ElicitError
from elicit.files.answer_table import TableOptions
from elicit.files.batch import from_bytes
from elicit.store.database import Database
from elicit.store.tables import now
from elicit.workflow import accounts
from elicit.workflow.core.access import AccessError, Role, StudyFinishedError
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.links import follow_link
from elicit.workflow.experts import invite
from elicit.workflow.intake import answering
from elicit.workflow.intake.collect import ingest
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.decisions import decide
from elicit.workflow.retention import erase
from elicit.workflow.rounds import rounds
from tests.support import ALARM, DAY, NIGHT, Desk, everything

PASSWORD = "correct horse battery"
FOR_ANALYSTS = {
    "note_download",
    "consensuses",
    "families_by_question",
    "last_decisions",
    *(
        "analyse",
        "question_shares",
        "worth_asking",
        "decide",
        "take_back",
        "decisions",
        "files_of",
        "list_studies",
    ),
    *(
        "current",
        "freeze",
        "frozen_quantification",
        "quantifications",
        "confirm",
        "results_version",
        "sign_out",
    ),
    *("weigh_options", "questions_by_verdict", "chosen_results", "compare_frozen"),
    *("paper_content", "report_data", "export", "export_bytes", "model_behind", "has_own_files"),
    *("with_updating", "updated_rows", "updated_bytes", "export_updated", "ranking_content"),
    *("compare_studies", "from_study", "model_to_fill", "reuse", "inputs_reused"),
}
FOR_EXPERTS = {
    "choose_language",
    "consent",
    "consent_to_screen",
    "save_reasons",
    "ingest",
    "my_assignment",
    "my_briefing",
    "my_data",
    "my_entries",
    "my_language",
    "my_workbook",
    "note_visit",
    "paper_content",
    "my_workshop",
    "reply",
    "save_answer",
    "save_detail",
    "submit",
}


def use_cases():
    """Every function that takes a caller first, so that a new one is closed until it is listed above."""
    for module in walk_packages(elicit.workflow.__path__, "elicit.workflow."):
        if module.name != "elicit.workflow.core.access":
            for name, function in vars(import_module(module.name)).items():
                if (
                    inspect.isfunction(function)
                    and function.__module__ == module.name
                    and not name.startswith("_")
                ):
                    parameters = inspect.signature(function).parameters
                    if next(iter(parameters), None) == "caller" and "ledger" not in parameters:
                        yield name, function


@pytest.mark.parametrize(("role", "allowed"), [(Role.ANALYST, FOR_ANALYSTS), (Role.EXPERT, FOR_EXPERTS)])
def test_every_use_case_checks_the_role(desk, tmp_path, monkeypatch, role, allowed):
    monkeypatch.setenv("ELICIT_SMTP", "smtp://127.0.0.1:1")
    monkeypatch.setenv("ELICIT_MAIL_FROM", "a@example.org")
    desk.load([[0.1] * 5] * 6), desk.do(rounds.close_round)
    quantification = desk.do(quantify.current)
    (file := tmp_path / "file.csv").write_bytes(b"x")
    caller = desk.analyst if role is Role.ANALYST else desk.online(0)
    given = {
        "caller": caller,
        "study": desk.study,
        "quantification": quantification,
        "source": desk.source,
        "pseudonym": desk.experts[1],
        "password": PASSWORD,
    }
    given |= {
        "file": file,
        "path": file,
        "folder": tmp_path,
        "number": 1,
        "kind": DecisionKind.FIT,
        "suffix": ".csv",
        "role": Role.ANALYST,
        "options": TableOptions(),
        "earlier": EarlierResult("earlier", "earlier", "2024-03-31", [], []),
    }
    given |= dict.fromkeys(["people", "files", "prepared", "places"], ())
    open_to_role = set()
    for name, function in use_cases():
        needed = [
            each.name
            for each in inspect.signature(function).parameters.values()
            if each.default is each.empty
        ]
        extra = {"pseudonym": desk.experts[1]} if name == "withdraw" else {}
        arguments = {key: given.get(key, "x") for key in needed} | extra
        if name == "write_archive":
            arguments["file"] = tmp_path / "new.zip"
        try:
            result = function(**arguments)
            list(result) if inspect.isgenerator(result) else None
        except AccessError:
            continue
        except ElicitError:
            pass
        open_to_role.add(name)
    assert len(list(use_cases())) > 70
    assert open_to_role == allowed


def test_links(desk):
    database, token = desk.caller.database, desk.links[0].partition("=")[2]
    assert (len(token), follow_link(database, token).name) == (48, desk.experts[0])
    other = desk.links[1].partition("=")[2]
    for wrong in (
        "",
        token[:-1],
        token[:16],
        token[:16] + other[16:],
        token + "a",
        "é" * 48,
        "\0",
        desk.experts[0],
    ):
        with pytest.raises(AccessError):
            follow_link(database, wrong)
    visitor = desk.online(0)
    renewed = desk.do(invite.replace_link, desk.experts[0], renew=True)
    for action in (
        lambda: follow_link(database, token),
        lambda: answering.save_answer(visitor, 1, ALARM, ["1"]),
    ):
        with pytest.raises(AccessError):
            action()
    assert follow_link(database, renewed.partition("=")[2]).name == desk.experts[0]
    assert desk.do(invite.replace_link, desk.experts[0], renew=False) is None


def test_the_database_alone_yields_no_link(desk, location, monkeypatch):
    token = desk.links[0].partition("=")[2]
    assert token[16:] not in str(everything(desk.caller))
    monkeypatch.setenv("ELICIT_SECRET", "the guess of someone who has only the database")
    with Database(location) as copy, pytest.raises(AccessError):
        follow_link(copy, token)


def test_an_expert_reaches_nothing_of_another_s(desk):
    other = Desk(desk.caller, name="other")
    desk.answer(1, ALARM, 77, comment="Private words")
    visitor = desk.online(0)
    assert not any(
        text in repr((answering.my_assignment(visitor), answering.my_data(visitor)))
        for text in ("0.77", "Private", desk.experts[1])
    )
    files = {
        "a.xlsx": desk.book(1).fill({DAY: 1}).bytes(),
        "b.csv": f"expert,{DAY}\n{desk.experts[1]},1\n".encode(),
    }
    assert all(
        report.refused
        for name, content in files.items()
        for report in ingest(visitor, desk.study, from_bytes(name, content))
    )
    with pytest.raises(AccessError):
        list(ingest(visitor, other.study, []))
    with pytest.raises(AccessError):
        erase.withdraw(visitor, desk.study, desk.experts[1])


def test_nothing_is_stored_online_without_consent(desk):
    with pytest.raises(ElicitError, match="consent"):
        answering.save_answer(
            follow_link(desk.caller.database, desk.links[0].partition("=")[2]), 1, ALARM, ["1"]
        )


def test_an_analyst_sees_nothing_of_an_open_round(desk):
    desk.load([[0.1] * 5] * 6)
    desk.do(quantify.freeze, "early", run=QUICK)
    for action in (analyse, quantify.current):
        with pytest.raises(AccessError, match="still open"):
            action(desk.analyst, desk.study)
    assert quantify.quantifications(desk.analyst, desk.study) == []
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    desk.load([[0.9] * 5] * 6, number=2)
    assert analyse(desk.analyst, desk.study).questions[0].main.pooled == pytest.approx(0.1)
    with pytest.raises(AccessError):
        analyse(desk.analyst, desk.study, 2)


def test_an_analyst_gets_no_single_answer_and_no_figure_from_a_few(desk):
    for question, answers in {ALARM: (11, 13), DAY: (21, 23, 27, 29), NIGHT: (1, 33, 35, 37, 38, 97)}.items():
        for expert, value in enumerate(answers):
            desk.answer(expert, question, value, comment="Private words")
    desk.do(rounds.close_round)
    found = analyse(desk.analyst, desk.study)
    two, four, six = found.questions[:3]
    assert (two.n, two.main.pooled, two.main.summary.mean, two.main.summary.median) == (2, None, None, None)
    assert (
        four.main.summary.mean,
        four.main.summary.q1,
        four.main.summary.sd,
        four.fits,
        four.main.spread,
    ) == (pytest.approx(0.25), None, None, None, None)
    assert six.main.summary.q1 is not None
    assert (found.flags, bool(desk.do(analyse).flags)) == ([], True)
    seen = repr((found, quantify.current(desk.analyst, desk.study)))
    assert not any(
        text in seen for text in (*desk.experts, "Private", "=0.11,", "=0.12,", "=0.21,", "=0.97,")
    )


def test_weights_that_single_out_an_expert_give_no_figure(desk):
    desk.load([[0.77] * 5] + [[0.1] * 5] * 5), desk.do(rounds.close_round)
    weights = {name: int(name == desk.experts[0]) for name in desk.experts}
    with pytest.raises(AccessError):
        decide(desk.analyst, desk.study, DecisionKind.WEIGHTS, "", weights, "To see")
    desk.do(decide, DecisionKind.WEIGHTS, "", weights, "To see")
    decide(desk.analyst, desk.study, DecisionKind.POOLING, "", "weighted", "To see")
    quantification = quantify.current(desk.analyst, desk.study)
    assert {row.pooled for row in quantification.questions} == {None}
    assert quantification.levels[0].value == quantification.levels[0].model


def test_the_set_up_link_works_once(caller):
    stale, token = (accounts.setup_link(caller).partition("=")[2] for _ in range(2))
    for wrong in (stale, "guess"):
        with pytest.raises(AccessError):
            accounts.set_up(caller.database, wrong, "eve", PASSWORD)
    assert accounts.signed_in(caller.database, token) is None
    with pytest.raises(ElicitError, match="12 to"):
        accounts.set_up(caller.database, token, "fay", "short")
    assert (
        accounts.signed_in(caller.database, accounts.set_up(caller.database, token, "Fay", PASSWORD)).role
        is Role.FACILITATOR
    )
    with pytest.raises(AccessError):
        accounts.set_up(caller.database, token, "eve", PASSWORD)
    assert accounts.setup_link(caller) is None


@pytest.mark.parametrize("name", ["ann", "nobody"])
def test_wrong_passwords_back_off_whether_or_not_the_name_exists(caller, monkeypatch, name):
    accounts.add_user(caller, "ann", Role.ANALYST, PASSWORD)
    clock = [now()]
    monkeypatch.setattr(accounts, "now", lambda: clock[0])
    for wait in (0, 0, 5, 10, 20):
        with pytest.raises(AccessError, match="is wrong"):
            accounts.sign_in(caller.database, name, "guess")
        if wait:
            with pytest.raises(AccessError, match=f"Wait {wait} seconds"):
                accounts.sign_in(caller.database, name, PASSWORD)
        clock[0] += timedelta(seconds=wait)
    assert accounts.sign_in(caller.database, "ann", PASSWORD)


@pytest.mark.usefixtures("real_hashing")
def test_a_sign_in_ends_and_is_stored_only_as_a_hash(desk, monkeypatch):
    caller, database = desk.caller, desk.caller.database
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    for end in (
        accounts.sign_out,
        lambda _: accounts.set_password(caller, "fay", PASSWORD),
        lambda _: accounts.remove_user(caller, "fay"),
    ):
        token = accounts.sign_in(database, "fay", PASSWORD)
        stored, fay = str(everything(caller)), accounts.signed_in(database, token)
        assert ("$argon2id$" in stored, PASSWORD in stored, token in stored) == (True, False, False)
        with monkeypatch.context() as later:
            later.setattr(accounts, "now", lambda: now() + timedelta(hours=13))
            assert accounts.signed_in(database, token) is None
        end(fay)
        assert accounts.signed_in(database, token) is None
        with pytest.raises(AccessError, match="signed out"):
            invite.members(fay, desk.study)


def test_the_order_of_a_roster_leaves_no_trace(caller):
    desk = Desk(caller, experts=12)
    with caller.database.read() as session:
        stored = session.connection().exec_driver_sql("SELECT pseudonym FROM expert").scalars().all()
    assert stored == sorted(desk.experts) != desk.experts


@pytest.mark.usefixtures("real_hashing")
def test_many_guesses_at_once_do_not_outrun_the_count(caller):
    accounts.add_user(caller, "ann", Role.ANALYST, PASSWORD)

    def guess(_):
        with pytest.raises(AccessError) as error:
            accounts.sign_in(caller.database, "ann", "guess")
        return "is wrong" in str(error.value)

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(guess, range(8))) == accounts.FREE_TRIES


def test_a_link_outlasts_a_mail_program_and_tells_when_its_study_is_finished(desk):
    database, token, visitor = desk.caller.database, desk.links[0].partition("=")[2], desk.online(0)
    for added in (".", ")", ">", "].", "\u3002", '"', "\u00a0", ".Thanks"):
        assert follow_link(database, token + added).name == desk.experts[0]
    desk.do(erase.finish)
    for action in (lambda: follow_link(database, f"{token}."), lambda: answering.my_entries(visitor, 1)):
        with pytest.raises(StudyFinishedError):
            action()
    with pytest.raises(AccessError, match="does not work"):
        follow_link(database, token[:16] + "a" * 32)
