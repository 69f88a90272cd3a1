import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elicit.errors import InputError
from elicit.yamlfile import Document, confined_to, parse_document, read_document
from tests.suite import scaled


def parse(text):
    return parse_document(text, "file.yaml", "questionnaire")


def test_plain_values_follow_yaml_1_2():
    data = parse("a: no\nb: 1e-3\nc: 010\nd: 1:10\ne: '12'\nf: true\n7: 2026-01-02").data
    assert data == {"a": "no", "b": 0.001, "c": 10, "d": "1:10", "e": "12", "f": True, "7": "2026-01-02"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: 1\nb: 2\na: 3", 'file.yaml:3: "a" is already given on line 1'),
        ("a: 1\nb: [1, 2\nc: 3", "file.yaml:3: This is not valid YAML"),
        ("a: !!python/object:os.system x", "not supported"),
        ("- 1", "key: value"),
        ("a: 1\n---\nb: 2", "second document"),
        ("a: " + "[" * 120 + "]" * 120, "nested more than"),
        ("a: \x00", "control character"),
        (
            "a0: &a0 [1]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1},' * 9}]\n" for n in range(1, 12)),
            "aliases written out",
        ),
    ],
    ids=range(8),
)
def test_a_fault_names_its_place_and_cause(text, words):
    with pytest.raises(InputError) as error:
        parse(text)
    assert words in str(error.value)


def test_extends_merges_and_keeps_each_line_s_own_file(tmp_path):
    (tmp_path / "base.yaml").write_text("a: {x: 1, y: 2, z: 3}\nb: [1, 2]")
    (tmp_path / "own.yaml").write_text("extends: base.yaml\na: {y: 5, z: null}\nb: [9]")
    document = read_document(tmp_path / "own.yaml", "model")
    assert document.data == {"a": {"x": 1, "y": 5}, "b": [9]}
    assert document.place(["a", "x"]).endswith("base.yaml:1")
    assert document.place(["a", "y"]).endswith("own.yaml:2")


def test_a_circle_of_extends_is_refused(tmp_path):
    (tmp_path / "a.yaml").write_text("extends: a.yaml")
    with pytest.raises(InputError, match="circle"):
        read_document(tmp_path / "a.yaml", "model")


def test_a_confined_file_cannot_extend_one_outside(tmp_path):
    (tmp_path / "outside.yaml").write_text("a: 1")
    (inner := tmp_path / "in").mkdir()
    (inner / "own.yaml").write_text("extends: ../outside.yaml")
    assert read_document(inner / "own.yaml", "model").data == {"a": 1}
    with confined_to(inner), pytest.raises(InputError, match="neither a bundled study nor a YAML file"):
        read_document(inner / "own.yaml", "model")


VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-(10**9), 10**9)
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text(max_size=12)
    | st.sampled_from(["1e3", "no", "NULL", "010", "True"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.text("ab1", min_size=1, max_size=3), inner, max_size=3)
    ),
    max_leaves=8,
)


@settings(max_examples=scaled(100), derandomize=True, deadline=None, database=None)
@given(VALUES)
def test_the_stored_text_reads_back_the_same(value):
    assert parse(Document("x", {"key": value}, {}).text()).data == {"key": value}
