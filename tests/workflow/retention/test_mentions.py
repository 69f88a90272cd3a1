"""An erasure takes out what is surely a name, lists what may be one, and leaves the rest. The people are invented."""

import json

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.errors import Code, ElicitError
from elicit.files.roster import Person
from elicit.report.document import render_report
from elicit.store.tables import Contact, Expert
from elicit.workflow.core.access import reading
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.identities import Certainty, Names, alias
from elicit.workflow.experts import invite
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.report_data import report_data
from elicit.workflow.retention import erase, mentions
from elicit.workflow.retention.renaming import rename_quantification
from elicit.workflow.review import exclusions, feedback
from elicit.workflow.rounds import rounds
from tests.support import ALARM, DAY, POWER, Desk, found_in, rows_of

PEOPLE = [
    Person("Captain Ivar Berg", "ib@example.org", "Captain"),
    Person("May Okafor", "mo@example.org", "Captain"),
    Person("Wei Li", "wl@example.org", "Captain"),
    Person("王伟", "ww@example.org", "Berg Shipping"),
    Person("Ann Lindqvist", "al@example.org", "Engineer"),
    Person("Bo Lindqvist", "bl@example.org", "Engineer"),
]
# The roster's name, and a text in which <<a sure match>> and <a doubtful one> are marked.
CASES = [
    (
        "Captain Ivar Berg",
        "The captain, Captain <<Berg>>, told <<IVAR BERG>> and <<berg, ivar>> of the iceberg.",
    ),
    ("May Okafor", "In <May> it <may> fail, said <OKAFOR> to <<May  Okafor>>."),
    ("Will Power", "It takes <will power>, says <<Will Power>>."),
    ("Wei Li", "<Li> and Dr <<LI>> saw lithium. 是<Li>说的"),
    ("王伟", "据<<王伟>>说 <王>船长 王伟明"),
    ("山田 太郎", "<<山田太郎>>さんと<山田>さん"),
    ("김민준", "<<김민준>>은 말했다"),
    ("Иван Кузнецов", "<<КУЗНЕЦОВ>> сказал <Кузнецову>"),
    ("अनिल शर्मा", "<<अनिल शर्मा>> ने कहा"),
    ("Müller-Lüdenscheid, Jörg (DNV)", "<<Joerg Mueller-Luedenscheid>>, <<Lu\u0308denscheid>>'s and DNV"),
    ("Ann Lindqvist", "Bo Lindqvist, <<Ann Lindqvist>> or Mr <Lindqvist>"),
    ("Tom Carpenter", "<Carpenter> and welder; <<tom.carpenter>>@example.com; bo.lindqvist@example.org"),
    ("Jan van der Meer", "A van, der Mann, <<Jan Meer>>, <<OWN@example.org>>."),
    ("Ada Link", "Open {link}, <Ada>."),
]


@pytest.fixture
def desk(caller):
    desk = Desk(caller, experts=PEOPLE)
    desk.load([[value] * 5 for value in (0.03, 0.02, 0.05, 0.06, 0.1, 0.2)])
    return desk


def comments(desk):
    return [row.comment for row in desk.rows() if row.comment]


def marked(names, text):
    for each in reversed(names.find(text)):
        depth = 1 + (each.certainty is Certainty.SURE)
        text = (
            f"{text[: each.start]}{'<' * depth}{text[each.start : each.end]}{'>' * depth}{text[each.end :]}"
        )
    return text


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_names_are_found_in_any_case_and_script(desk):
    others = [Contact(name="Bo Lindqvist", email="bo.lindqvist@example.org"), Contact(name="王伟明")]
    with reading(desk.caller, desk.study) as ledger:
        for name, expected in CASES:
            names = Names(ledger, [Contact(name=name, email="own@example.org")], others)
            assert marked(names, expected.replace("<", "").replace(">", "")) == expected
        hashed = [Contact(alias=alias(ledger, name)) for name in ("Ada O'Neil", "张伟", "May", "17")]
        found = marked(Names(ledger, hashed), "ADA O'NEIL's 17 tests in May 是张伟做的")
        assert found == "<<ADA O'NEIL>>'s 17 tests in <May> 是<<张伟>>做的"


def test_a_withdrawal_leaves_the_other_experts_data_alone(desk):
    def roles():
        with reading(desk.caller, desk.study) as ledger:
            return {each.pseudonym: each.background for each in ledger.all(Expert)}

    desk.answer(1, ALARM, comment="Any Captain knows. Ask Ivar Berg.")
    before = roles()
    (ahead,) = desk.do(erase.mentions_ahead, desk.experts[0])
    assert desk.do(erase.withdraw, desk.experts[0]).mentions == [ahead]
    del before[desk.experts[0]]
    assert (roles(), ahead.context) == (before, "«Berg» Shipping")
    assert comments(desk) == ["Any Captain knows. Ask [erased]."]
    desk.do(mentions.decide_mentions, keep=[ahead.id])
    assert (roles(), desk.do(mentions.list_mentions)) == (before, [])


def test_doubtful_matches_wait_for_the_facilitator(desk, run, location, monkeypatch):
    def listed(*words):
        return json.loads(run("study", *words, "--db", location, "--json").out)["mentions"]

    monkeypatch.setenv("ELICIT_SECRET", desk.caller.database.secret.decode())
    desk.answer(2, ALARM, comment="private words of May")
    desk.do(feedback.release_comment, desk.experts[2], ALARM, "Worst in May, as May knows")
    desk.do(exclusions.exclude, desk.experts[2], DAY, "LI and 王伟 misread it")
    desk.do(rounds.close_round)
    decide(desk.analyst, desk.study, DecisionKind.OVERRIDE, POWER, 0.3, "As OKAFOR measured")
    desk.do(quantify.freeze, "first", run=QUICK)
    found = listed("finish", desk.study, "--yes")
    assert [each["word"] for each in found] == ["LI", "May", "May", "OKAFOR"]
    report = render_report(report_data(desk.caller, desk.do(quantify.frozen_quantification, "first")))
    assert "Worst in May, as May knows" in report
    assert "[erased] and [erased] misread it" in report
    left = listed("mentions", desk.study, "--erase", found[2]["id"], "--erase", found[3]["id"])
    assert [each["word"] for each in left] == ["LI", "May"]
    with pytest.raises(ElicitError) as refusal:  # its text has changed since
        desk.do(mentions.decide_mentions, [found[1]["id"]])
    assert refusal.value.code is Code.UNKNOWN_NAME
    assert listed("mentions", desk.study, "--erase", left[0]["id"], "--keep-rest") == []
    rows = rows_of(desk.caller)
    assert rows["released_comment"][0]["text"] == "Worst in May, as [erased] knows"
    assert rows["study"][0]["doubtful_names"] == {}
    assert found_in(desk.caller, ["OKAFOR", "okafor", "LI and", "王伟"]) == []
    assert desk.do(quantify.confirm, "first") == []


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_no_surname_gets_into_the_report(desk):
    desk.answer(4, ALARM, comment="words")
    for text in ("As Li said", "As OKAFOR said", "as okafor said", "据王伟说", "after_okafor"):
        for attempt in (
            (feedback.release_comment, desk.experts[4], ALARM, text),
            (decide, DecisionKind.OVERRIDE, POWER, 0.3, text),
            (quantify.freeze, text),
        ):
            with pytest.raises(ElicitError) as refusal:
                desk.do(*attempt)
            assert refusal.value.code is Code.CONFLICT
    desk.do(feedback.release_comment, desk.experts[4], ALARM, "A Captain may ask NG in May")
    desk.do(invite.invite, [Person("Tom Ng", "tn@example.org")])
    record = report_data(desk.caller, desk.do(quantify.current))
    assert "A Captain may ask [erased] in May" in render_report(record)


def test_a_quantification_that_is_named_after_a_person_can_be_renamed(desk):
    desk.do(rounds.close_round)
    for name in ("Without May Okafor", "Without Wei Li", "Without [erased]"):
        quantify.freeze(desk.analyst, desk.study, name, run=QUICK)
    before = desk.do(quantify.frozen_quantification, "Without May Okafor").plain()
    for refused, code in (("Without Wei Li", Code.CONFLICT), ("Without [erased]", Code.DUPLICATE)):
        with pytest.raises(ElicitError) as refusal:
            desk.do(rename_quantification, "Without May Okafor", refused)
        assert refusal.value.code is code
    assert [each.word for each in desk.do(erase.finish).mentions] == ["May Okafor", "Wei Li"]
    assert desk.do(rename_quantification, "Without May Okafor", "Second")
    assert found_in(desk.caller, ["Okafor", "okafor"]) == []
    assert desk.do(quantify.frozen_quantification, "Second").plain() == {**before, "name": "Second"}
    assert desk.do(quantify.confirm, "Second") == []
    desk.do(mentions.decide_mentions, [each.id for each in desk.do(mentions.list_mentions)])
    names = {each.name for each in desk.do(quantify.quantifications)}
    assert names == {"Second", "Without [erased]", "Without [erased] 2"}


def test_a_doubtful_word_is_forgotten_with_the_last_text_that_holds_it(desk):
    desk.do(erase.withdraw, desk.experts[0])
    assert rows_of(desk.caller)["study"][0]["doubtful_names"] == {"berg": True}
    answering.save_detail(desk.online(3), "role", "Engineer")
    assert desk.do(mentions.list_mentions) == []
    assert rows_of(desk.caller)["study"][0]["doubtful_names"] == {}
