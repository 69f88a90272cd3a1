"""A message is worded for each channel, and a user's text in it comes back letter for letter."""

import copy
import io
import pickle
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elicit import open_study
from elicit.authoring.editing import starting
from elicit.authoring.editing.checking import check
from elicit.authoring.editing.content import Content
from elicit.authoring.reading.study_files import read_uploaded
from elicit.errors import (
    Channel,
    Code,
    ElicitError,
    Entry,
    Fault,
    InputError,
    Key,
    Location,
    Message,
    Remedy,
    for_a_workbook,
    option,
    placed,
    relocated,
    with_fields,
)
from elicit.files.batch import from_bytes
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import add_study
from tests.rewriting import rewritings
from tests.suite import ROOT, scaled
from tests.support import ALARM, POWER, bundled

# Each looks like an option, a key, a path, a gap in a template or one of our sentences.
LOOKALIKES = [
    *(
        "--out-of 7 or so",
        "--skip B",
        "--map A=expert",
        "--sheet NAME",
        "unit",
        "premise",
        "see (model.yaml:3)",
    ),
    *(
        "{text}",
        "{}",
        "take the remainder",
        "cannot be an id",
        "is missing. Add it.",
        "such as [first, second]",
    ),
]
TEXTS = st.lists(st.sampled_from(LOOKALIKES) | st.text(min_size=1, max_size=8), min_size=1, max_size=4).map(
    "".join
)


def example(text):
    return Message(
        "{text} is wrong under {key} ({where}). Use {scale}.",
        app="{text} is wrong under {key} ({where}). Choose 7.",
        workbook="{text} is wrong in the column {key}. Use {scale}.",
        text=text,
        key=Key("unit"),
        where=Location("/tmp/a/model.yaml:3"),
        scale=option("out_of", 7),
    )


@settings(max_examples=scaled(100), derandomize=True, deadline=None, database=None)
@given(TEXTS)
def test_a_field_is_never_altered(text):
    fault = placed(ElicitError(example(text)), "/tmp/a/model.yaml:9", before=text)
    fault = pickle.loads(pickle.dumps(relocated(fault, lambda place: place.removeprefix("/tmp/a/"))))
    start = f"{text} {text} is wrong"
    assert {channel: InputError(fault).on(channel) for channel in Channel} == {
        Channel.TERMINAL: f'model.yaml:9: {start} under "unit" (model.yaml:3). Use --out-of 7.',
        Channel.PYTHON: f'model.yaml:9: {start} under "unit" (model.yaml:3). Use out_of=7.',
        Channel.APP: f'model.yaml:9: {start} under "unit" (model.yaml:3). Choose 7.',
        Channel.EDITOR: f'model.yaml:9: {start} under "unit" (model.yaml:3). Choose 7.',
    }
    in_cells = with_fields(for_a_workbook(fault.message), Entry, lambda entry: entry.name.upper())
    assert in_cells.on(Channel.TERMINAL) == f"{start} in the column UNIT. Use --out-of 7."


def test_a_fault_is_still_a_value_with_two_texts():
    fault = Fault("here", example("It"), Code.SYNTAX)
    same = Fault("here", str(fault.message), Code.SYNTAX, str(fault.app_message))
    assert fault.app_message.endswith("Choose 7.")
    assert {fault, same, copy.deepcopy(fault), replace(fault)} == {fault}
    assert same.on(Channel.APP) == fault.on(Channel.APP) != fault.on(Channel.PYTHON)
    assert fault.reworded(str.upper).on(Channel.TERMINAL).message.endswith("USE --OUT-OF 7.")


def test_an_error_keeps_its_channels_in_another_process():
    error = ElicitError(
        "No file.", code=Code.NO_FILE, remedy=Remedy("Use --file.", "Upload one.", "Give file.")
    )
    for each in (error, InputError(*error.faults_at(""))):
        again = pickle.loads(pickle.dumps(each))
        assert (again.code, str(again)) == (Code.NO_FILE, "No file. Give file.")
        assert again.on(Channel.TERMINAL) == "No file. Use --file."


def test_many_faults_of_one_kind_are_summed_up_in_each_channel_s_words():
    error = InputError(*(Fault(f"row {number}", option("out_of", 7)) for number in range(30)))
    assert (str(error).count("out_of=7"), error.on(Channel.TERMINAL).count("--out-of 7")) == (3, 3)


@pytest.fixture
def study(caller):
    add_study(caller, bundled("starter"), "new")
    rounds.open_round(caller, "new")
    return "new"


def lookalike_answers():
    return pd.DataFrame(
        {"expert": [f"e{each}" for each in range(len(LOOKALIKES))], POWER: LOOKALIKES, ALARM: 5}
    )


@pytest.mark.parametrize("channel", [Channel.TERMINAL, Channel.APP])
def test_an_entry_is_quoted_as_it_was_typed(caller, study, channel):
    files = from_bytes("t.csv", lookalike_answers().to_csv(index=False).encode())
    (report,) = ingest(replace(caller, channel=channel), study, files, Intake(consent="By mail"))
    assert [each.message.split('"')[1] for each in report.problems] == LOOKALIKES


def test_python_quotes_an_entry_as_it_was_typed(study, location):
    report = open_study(study, location).ingest(lookalike_answers(), True)
    assert [each.message.split('"')[1] for each in report.problems] == LOOKALIKES


@pytest.mark.parametrize(
    ("table", "consent", "code", "argument"),
    [
        ({"expert": ["Ada"], ALARM: [5]}, None, Code.NO_CONSENT, 'consent_given="on the'),
        ({"expert": ["Ada", "Bo"], ALARM: [0.1, 0.2]}, True, Code.AMBIGUOUS, "out_of=1; if not, out_of=100."),
        ({"expert": ["Ada"], "value": [5]}, True, Code.MISSING, 'columns={"NAME": "question"}'),
        (
            {"expert": ["Ada"], "question": ['Bo\'s "pump"'], "value": [5]},
            True,
            Code.AMBIGUOUS,
            r"""columns={"Bo's \"pump\"": "QUESTION"}, or leave it out with skip=["Bo's \"pump\""].""",
        ),
    ],
)
def test_python_names_arguments_and_no_flags(study, location, table, consent, code, argument):
    with pytest.raises(InputError) as error:
        open_study(study, location).ingest(pd.DataFrame(table), consent)
    assert error.value.code is code
    assert argument in error.value.faults[0].message
    assert "--" not in str(error.value)


def test_python_names_the_argument_for_a_database_that_is_missing(tmp_path):
    with pytest.raises(ElicitError, match="the argument db") as error:
        open_study("any", tmp_path / "absent.sqlite")
    assert "--db" in error.value.on(Channel.TERMINAL)
    assert "--db" not in str(error.value)


def one_question(**keys):
    question = {"text": "How many fail?", "premise": "Picture 100 pumps."} | keys
    return {"format": 1, "title": "Pumps", "tiers": {"t": {"questions": {"q": question}}}}


def in_the_editor(**keys):
    (finding,) = check(Content({"questionnaire": one_question(**keys)})).faults
    return finding.fault


@pytest.mark.parametrize("text", LOOKALIKES)
def test_the_editor_labels_a_key_and_leaves_its_value(text):
    fault = in_the_editor(minimum=text)
    assert fault.code is Code.WRONG_TYPE
    assert fault.message.startswith(f'"Minimum" is "{text}"')


def test_the_editor_labels_a_key_that_a_remedy_names():
    assert '"Unit"' in in_the_editor(kind="rate").message


def test_the_editor_leaves_a_name_that_looks_like_a_key():
    assert in_the_editor(only=["unit"]).message.startswith('"unit" is not among the contexts.')
    questionnaire = one_question() | {"contexts": {"unit": ["Day"]}}
    (finding,) = check(Content({"questionnaire": questionnaire})).faults
    assert finding.fault.message.startswith('"unit" is')


def test_a_workbook_s_cell_is_not_taken_for_our_words():
    book = openpyxl.Workbook()
    book.active.title = "Questions"
    book.active.append(["Tier", "Id", "Question", "Premise", "Scale"])
    texts = [each.lower() for each in LOOKALIKES]  # a choice is read in small letters
    for number, text in enumerate(texts):
        book.active.append(["t", f"q{number}", "How many fail?", "Picture 100 pumps.", text])
    book.save(content := io.BytesIO())
    with pytest.raises(InputError) as error:
        read_uploaded({"questionnaire.xlsx": content.getvalue()})
    assert [each.message.split('"')[1:4:2] for each in error.value.faults] == [
        ["scale", each] for each in texts
    ]


TWICE = {
    "my model.yaml": "format: 1\nfault_trees: {t: {gates: {a: {or: [b]}},\n  nodes: {a: 0.1, b: 0.1}}}\n",
    "mine.xml": (
        "<opsa-mef><model-data>\n"
        + '<define-basic-event name="a"><float value="0.1"/></define-basic-event>\n' * 2
        + "</model-data></opsa-mef>"
    ),
}


@pytest.mark.parametrize("name", TWICE)
def test_a_message_calls_a_file_as_it_was_uploaded(name):
    model = {name: TWICE[name].encode()}
    questionnaire = b"format: 1\ntitle: Pumps\nextends: starter\n"
    for step in (
        lambda: starting.from_model("Pumps", model),
        lambda: read_uploaded(model | {"questionnaire.yaml": questionnaire}),
    ):
        with pytest.raises(InputError) as error:
            step()
        (fault,) = error.value.faults
        assert (fault.code, fault.place.partition(":")[0]) == (Code.DUPLICATE, name)
        assert f"({name}:2)" in fault.message


def test_no_code_rewrites_a_message():
    """If this fails, make the message a `Message`, with a template for each channel that needs its own."""
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "elicit").rglob("*.py")}
    assert len(sources) > 100
    assert [f"{path}:{line}" for path, source in sources.items() for line in rewritings(source)] == []


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("re.sub(flag, argument, message)", True),
        ("KEY.sub(label, remark.message)", True),
        ("str(error).replace(copy, file)", True),
        ("error.on(Channel.APP).removeprefix(folder)", True),
        ("fault.reworded(shown)", True),
        ('"is missing" in fault.message', True),
        ('Message(f"{name} is wrong.")', True),
        ('Message("It is wrong.", editor="It is " + how)', True),
        ('Message("{name} is wrong.", name=f"{tier}.{name}")', False),
        ("replace(fault, message=message)", False),
    ],
)
def test_the_search_for_rewriting_finds_what_it_should(source, found):
    assert bool(rewritings(source)) is found
