"""A refusal tells people what to do in the channel that they are using."""

import re
from dataclasses import replace

import pytest

from elicit.authoring.starting.new_files import read_uploaded
from elicit.errors import Channel, Code, ElicitError, Fault, InputError, Remedy
from elicit.files.batch import from_bytes
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.intake import problems
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.results.decisions import decide, take_back
from elicit.workflow.review import exclusions, follow_up
from tests.support import ALARM

COMMAND = re.compile(r'--[a-z]|"elicit ')
FRACTIONS = "".join(f"e{number},0.{number + 1}\n" for number in range(6))


@pytest.mark.parametrize(
    ("table", "consent", "code", "flag"),
    [
        (f"who,{ALARM}\nAda,5\n", "By mail", Code.NO_HEADER, "--column expert=NAME"),
        ("expert,value\nAda,5\n", "By mail", Code.MISSING, "--column question=NAME"),
        (f"expert,question,guess\nAda,{ALARM},5\n", "By mail", Code.MISSING, "--column value=NAME"),
        (f"expert,{ALARM}\n{FRACTIONS}", "By mail", Code.AMBIGUOUS, "--out-of 1"),
        (f"expert,{ALARM}\nAda,5\n", None, Code.NO_CONSENT, "--consent-given"),
    ],
)
def test_a_refused_table_names_a_flag_only_in_the_terminal(desk, table, consent, code, flag):
    def reason(channel):
        caller = replace(desk.caller, channel=channel)
        (report,) = ingest(caller, desk.study, from_bytes("t.csv", table.encode()), Intake(consent=consent))
        return report.problems[0]

    terminal, app = reason(Channel.TERMINAL), reason(Channel.APP)
    assert (terminal.code, app.code) == (code, code)
    assert flag in terminal.message
    assert not COMMAND.search(app.message)
    assert re.search(r'under "', app.message, re.IGNORECASE)


def test_refused_steps_name_a_command_only_in_the_terminal(desk):
    desk.load([[0.1] * 5] * 6)
    for step in (
        lambda: desk.do(problems.settle, 9, "Why"),
        lambda: desk.do(exclusions.undo_exclusion, 9, "Why"),
        lambda: desk.do(exclusions.exclude, "E-NOBODY", None, "Why"),
        lambda: desk.do(follow_up.record_reply, 9),
        lambda: desk.do(take_back, DecisionKind.FIT, ALARM, "Why"),
        lambda: desk.do(decide, DecisionKind.POOLING, "", "weighted", "Why"),
        lambda: read_uploaded({"picture.png": b""}),
    ):
        with pytest.raises(ElicitError) as error:
            step()
        assert COMMAND.search(error.value.on(Channel.TERMINAL))
        assert not COMMAND.search(error.value.on(Channel.APP))
        assert error.value.code is not Code.INVALID


def test_a_fault_keeps_its_remedies_when_it_is_wrapped():
    refusal = ElicitError("No file.", code=Code.NO_FILE, remedy=Remedy("Pass one.", "Upload one."))
    wrapped = InputError(refusal.faults_at("a.csv")[0].reworded(lambda text: f"Stopped. {text}"))
    assert (wrapped.code, str(wrapped)) == (Code.NO_FILE, "a.csv: Stopped. No file. Pass one.")
    assert wrapped.on(Channel.APP) == "a.csv: Stopped. No file. Upload one."
    assert str(InputError(Fault("here", "As programs have always made them."))).startswith("here: As")
