import contextlib

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from elicit import ElicitError, InputError
from elicit.files.excalibur import read_excalibur
from elicit.stats import classical_model
from tests.suite import scaled

# A made-up study, whose ids hold spaces, digits and the names of the scales.
DTT = """\
* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95
    1    Exp 7    1  log 2 uni 300 UNI -1.00000E+0000  2.00000E+0000  3.00000E+0001 20 ships at 5 °C?
    1    Exp 7    2          leaks LOG  1.00000E-0003  2.00000E-0002  3.00000E-0001
    2        B    1  log 2 uni 300 UNI  4.00000E+0000  5.00000E+0000  6.00000E+0000
    2        B    2          leaks LOG -9.99500E+0002 -9.99500E+0002 -9.99600E+0002
"""
RLS = """\
    1  log 2 uni 300  4.50000E+0000 UNI
    2          leaks -9.99500E+0002 LOG      How many leaks?
"""
QUANTILES = [[[-1, 2, 30], [0.001, 0.02, 0.3]], [[4, 5, 6], [np.nan] * 3]]


@pytest.fixture
def read(tmp_path):
    def read(dtt=DTT, rls=RLS, encoding="utf-8"):
        (tmp_path / "study.dtt").write_bytes(dtt.encode(encoding))
        (tmp_path / "study.rls").write_bytes(rls.encode(encoding))
        return read_excalibur(tmp_path / "study.dtt")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.replace("\n", "\r\n\r\n") + "\x1a",
        lambda text: text.replace("\n", "\r").rstrip(),
        lambda text: text.replace(".", ",").replace("UNI", "uni"),
    ],
)
def test_a_study_is_read(read, change, encoding):
    study = read(change(DTT), change(RLS), encoding)
    assert (study.experts, study.questions) == (("Exp 7", "B"), ("log 2 uni 300", "leaks"))
    assert (study.wordings, study.notes) == (("20 ships at 5 °C?", "How many leaks?"), ())
    np.testing.assert_equal(
        vars(study.assessments),
        {
            "levels": [0.05, 0.5, 0.95],
            "quantiles": QUANTILES,
            "true_values": [4.5, np.nan],
            "logarithmic": [0, 1],
        },
    )


def test_typed_lines_and_a_list_of_seeds_only(read):
    study = read(
        "NQ= 2 QU= 10 90\n1\tA\t2\tgas leaks\tLOG\t1\t2.5\n1 A 1 fires UNI 0 .5\n", "1 gas leaks 2 LOG"
    )
    assert study.questions == ("fires", "gas leaks")
    assert study.assessments.quantiles.tolist() == [[[0, 0.5], [1, 2.5]]]
    np.testing.assert_equal(study.assessments.true_values, [np.nan, 2])
    assert "taken as target questions (1 in all)" in study.notes[0]


def test_ids_that_are_alike_are_told_apart_by_number(read):
    study = read("NQ= 1 QU= 50\n1 A 1 x UNI 1\n1 A 2 x UNI 2\n", "2 x 7 UNI\n1 x 3 UNI")
    assert study.questions == ("x (1)", "x (2)")
    assert study.assessments.true_values.tolist() == [3, 7]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NQ=   3", "", "dtt:1: This is not an EXCALIBUR header"),
        ("NQ=   3", "NQ=   4", "dtt:1: The percentiles are wrong"),
        ("5  50  95", ".05 .5 .95", "dtt:1: The percentiles look like fractions"),
        ("LOG  1.0", "EXP  1.0", "dtt:3: This line cannot be read as an answer"),
        ("LOG  1.0", "LOG -1.0", "dtt:3: A LOG scale cannot take"),
        ("2.00000E-0002", "1,000", 'dtt:3: "1,000" is not a usable number'),
        ("2.00000E-0002", "nan", 'dtt:3: "nan" is not a usable number'),
        ("3.00000E-0001", "1E999", 'dtt:3: "1E999" is not a usable number'),
        ("3.00000E-0001", "3.00000E-000", "dtt:3: .* looks cut short"),
        ("3.00000E-0001", "3.0", "dtt:3: .* looks cut short"),
        ("  3.00000E-0001", "", "dtt:3: The header promises 3"),
        ("3.00000E-0001", "3.00000E-0001 4.00000E-0001", "dtt:3: The header promises 3"),
        ("2.00000E-0002", "2.00000E+0002", "dtt:3: The quantiles are out of order"),
        ("-9.99600E+0002", "1.00000E+0000", "dtt:5: Some quantiles"),
        ("B    2", "C    2", 'dtt:5: Expert 2 is "C" here but "B" above'),
        ("LOG -9", "UNI -9", "dtt:5: The scale of item 2"),
        ("    2        B", "    1    Exp 7", "dtt:4: Expert 1 has already answered"),
        (DTT.splitlines()[-1], "", "dtt: Expert 2 has no line for item 2"),
        (DTT.split("\n", 1)[1], "", "dtt: The file holds no answer"),
    ],
)
def test_a_fault_in_the_answers_is_placed(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(dtt=DTT.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("leaks -", "licks -", 'rls:2: The .dtt file has no item "licks"'),
        ("LOG", "UNI", "rls:2: .* the scale LOG"),
        ("4.50000E+0000", "4 500", "rls:1: The .dtt file has no item"),
        ("4.50000E+0000", "", "rls:1: "),
        ("4.50000E+0000", "-9.9950E+0002", "rls: The file holds no true value"),
        (RLS, RLS * 2, "rls:3: .* listed twice"),
    ],
)
def test_a_fault_in_the_true_values_is_placed(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(rls=RLS.replace(old, new))


def test_the_true_values_can_be_elsewhere(tmp_path):
    (tmp_path / "a.dtt").write_text(DTT, "utf-8")
    (tmp_path / "b.txt").write_text(RLS, "utf-8")
    with pytest.raises(InputError, match=r"a\.rls: There is no such file"):
        read_excalibur(tmp_path / "a.dtt")
    assert read_excalibur(tmp_path / "a.dtt", tmp_path / "b.txt").assessments.true_values[0] == 4.5


PIECES = st.sampled_from(["", " ", "\n", "-", "0", "9", "E", "E+99", "1e-320", "LOG", "\0", "²"]) | st.text(
    max_size=4
)


@given(
    st.lists(st.tuples(st.integers(0, len(DTT + RLS)), st.integers(0, 15), PIECES), min_size=1, max_size=3)
)
@settings(
    max_examples=scaled(400),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
def test_damaged_files_give_scores_or_one_of_our_errors(read, edits):
    text = f"{DTT}<>{RLS}"
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    dtt, _, rls = text.partition("<>")
    with contextlib.suppress(ElicitError):
        assert 0 <= classical_model(read(dtt, rls).assessments).pools["equal"].calibration <= 1
