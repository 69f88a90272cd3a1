"""Quantities, rates, intervals and ratings: how they are written, read and shown."""

import math

import pytest

from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, InputError
from elicit.files.question_sheet import write_question_sheet
from elicit.study.answers import State, read_answer, write_entries
from elicit.study.guidance import in_words, shows_example, steps
from elicit.study.kinds import kind_of
from elicit.study.loading import parse_questionnaire
from elicit.tables.writing import write_table
from elicit.units import same_unit, singular
from elicit.yamlfile import parse_document
from tests.measures import MEASURES, study_of

QUESTIONS = parse_questionnaire(MEASURES).questions


def written(*wordings):
    lines = "".join(f"      q{number}: {{text: Say., {keys}}}\n" for number, keys in enumerate(wordings))
    return f"format: 1\ntitle: T\ntiers:\n  t:\n    premise: Picture some.\n    questions:\n{lines}"


def question_with(keys):
    return parse_questionnaire(written(keys)).questions["t.q0"]


@pytest.mark.parametrize(
    ("name", "entries", "values", "words"),
    [
        ("leak.large", ["70"], (0.07,), "70 in 1,000 depot-years"),
        ("leak.large", ["2500"], (2.5,), "2500 in 1,000 depot-years"),
        ("leak.large", ["1 in 200 depot-years"], (0.005,), "5 in 1,000 depot-years"),
        ("leak.large", ["0"], (0,), "0 in 1,000 depot-years"),
        ("leak.deaths", ["2,5 People"], (2.5,), "2.5 people"),
        (
            "leak.missed",
            ["20", "10%", "50", "80 %"],
            (0.02, 0.1, 0.05, 80),
            "20 to 100 out of 1,000, best guess 50, 80 % sure",
        ),
        (
            "leak.cold",
            [-9.0, 2.0, -3.0, 100.0],
            (-9, 2, -3, 100),
            "-9 to 2 degrees, best guess -3, 100 % sure",
        ),
        *(
            ("review.drills", [entry], (4,), "4 (Often)")
            for entry in (
                4.0,
                "4",
                "4,0",
                "OFTEN",
                " often ",
                "4 = Often",
                "4 - often",
                "Often (4)",
                "4. Often",
            )
        ),
        ("review.trend", ["\u22123 = Much worse"], (-3,), "-3 (Much worse)"),
        ("review.trend", ["0"], (0,), "0"),
    ],
)
def test_an_answer_is_read_shown_and_written_back(name, entries, values, words):
    question = QUESTIONS[name]
    response = read_answer(question, entries).response
    assert (response.values, in_words(question, response)) == (values, words)
    assert read_answer(question, write_entries(question, response)).response == response


@pytest.mark.parametrize(
    ("name", "entries", "part", "problem"),
    [
        ("leak.large", ["-1"], 0, "Enter one number, 0 or more."),
        ("leak.large", ["5%"], 0, "is a percentage"),
        ("leak.deaths", ["3 hours"], 0, "is not a number"),
        ("leak.missed", ["2", "9", "5", "0.8"], 3, "Enter one number from 50 to 100."),
        ("leak.missed", ["2", "9", "5", "800"], 3, "is above 100."),
        ("leak.missed", ["2", "9", "5", ""], 3, "Fill in every line"),
        ("leak.missed", ["9", "2", "5", "80"], 0, "the lowest above the highest"),
        ("leak.missed", ["2", "5", "9", "80"], 0, "is outside 2 to 5"),
        ("leak.repair", ["0", "9", "5", "80"], 0, "Enter one number above 0, up to 500."),
        ("review.drills", ["3.5"], 0, "between two points"),
        ("review.drills", ["6"], 0, "from 1 to 5, or its label"),
        ("review.drills", ["5 = Often"], 0, "is not a number"),
    ],
)
def test_an_impossible_answer_is_a_problem_at_its_line(name, entries, part, problem):
    reading = read_answer(QUESTIONS[name], entries)
    assert (reading.response.state, reading.part) == (State.UNREADABLE, part)
    assert problem in reading.problem


def test_a_label_comes_before_a_refusal_and_a_decimal_is_no_label():
    question = question_with('kind: rating, points: {1: Unknown, 2: "2", 3: 5 years}')
    read = [
        read_answer(question, [entry]).response for entry in ("unknown", "no opinion", "2.2", "3.5 years")
    ]
    assert read[0].values == (1,)
    assert [each.state for each in read[1:]] == [State.DECLINED, State.UNREADABLE, State.UNREADABLE]


@pytest.mark.parametrize(
    ("name", "values", "stretched", "words"),
    [
        ("leak.cold", (-9, 3, -3, 60), (-12, -3, 6), "90 % sure of, that is -12 to 6 degrees"),
        ("leak.cold", (-13, 7, -3, 100), (-12, -3, 6), "-12 to 6 degrees"),
        ("leak.cold", (1000.01, 1000.05, 1000.03, 60), (1000, 1000.03, 1000.06), "1000 to 1000.06 degrees"),
        ("leak.cold", (0, 0, 0, 50), (0, 0, 0), "0 to 0 degrees"),
        ("leak.missed", (0.1, 0.9, 0.5, 50), (0, 0.5, 1), "0 to 1000 out of 1,000"),
        ("leak.repair", (1, 1e2, 32, 50), (1 / 8, 32, 32 * (100 / 32) ** 1.6), "0.125 to 198.1 hours"),
        ("leak.repair", (1, 400, 32, 50), (1 / 8, 32, 500), "80 % sure of, that is 0.125 to 500 hours"),
    ],
)
def test_an_interval_is_stretched_about_its_best_guess(name, values, stretched, words):
    question = QUESTIONS[name]
    assert kind_of(question).analysed_values(question, values) == pytest.approx(stretched)
    assert words in kind_of(question).show_analysed(question, values)


@pytest.mark.parametrize("values", [(1e-200, 1e100, 1e-200, 50), (1e-200, 1e100, 1e100, 50)])
def test_an_absurd_interval_stays_finite_and_above_zero(values):
    question = question_with("kind: interval, unit: m, scale: log, coverage: 99")
    assert all(math.isfinite(math.log(each)) for each in kind_of(question).analysed_values(question, values))
    assert kind_of(question).show_analysed(question, values)


RATING = "kind: rating, points: {1: Low, 3: High}"


@pytest.mark.parametrize(
    ("wordings", "code", "message"),
    [
        (["kind: rate"], Code.MISSING, 'needs the "unit"'),
        (["kind: rate, unit: years, maximum: 3"], Code.CONFLICT, '"maximum" does not apply'),
        (["kind: quantity, out_of: 10"], Code.CONFLICT, '"out_of" does not apply'),
        (["kind: quantity, minimum: 3, maximum: 3"], Code.CONFLICT, "not below the maximum"),
        (["kind: quantity, scale: log, maximum: 0"], Code.CONFLICT, "above 0"),
        (["kind: interval, coverage: 0.9"], Code.OUT_OF_RANGE, "50"),
        (["kind: interval, minimum: 1"], Code.CONFLICT, "an interval question without a unit"),
        (["kind: rating"], Code.OUT_OF_RANGE, '2 to 21 "points"'),
        (["kind: rating, points: {0: No, 100: Yes}"], Code.OUT_OF_RANGE, '2 to 21 "points"'),
        (["kind: rating, points: {1: Low, 2: LOW}"], Code.DUPLICATE, "same label"),
        (["kind: rating, points: {-1: Low, 2: '-1'}"], Code.AMBIGUOUS, "A label is a number"),
        ([f"{RATING}, values: {{1: 0.1, 3: 0.3}}"], Code.MISSING, "every point from 1 to 3"),
        ([f"{RATING}, consensus: {{at_least: 4}}"], Code.OUT_OF_RANGE, "not a point of the scale"),
        ([f"{RATING}, consensus: {{at_least: 2, share: 75}}"], Code.OUT_OF_RANGE, "less than 1"),
        ([f"{RATING}, feeds: a.b"], Code.WRONG_TYPE, 'Give "values"'),
        (["at_most: q0"], Code.UNKNOWN_NAME, "no other question"),
        (["at_most: q11", "out_of: 10"], Code.UNKNOWN_NAME, 'Did you mean "t.q1"?'),
        (["at_most: q1", "kind: quantity, unit: m"], Code.CONFLICT, "same unit"),
        (["at_most: q1", "kind: shares, options: {a: A, b: B}"], Code.CONFLICT, "not one number"),
        (
            [f"{RATING}, at_most: q1", "kind: rating, points: {1: Low, 7: High}"],
            Code.CONFLICT,
            "another scale",
        ),
        ([f"{RATING}, at_most: q1", "kind: quantity"], Code.CONFLICT, "another scale"),
    ],
)
def test_a_fault_in_the_questionnaire_names_its_line(tmp_path, wordings, code, message):
    with pytest.raises(InputError) as error:
        study_of(tmp_path, written(*wordings))
    (fault,) = error.value.faults
    assert (fault.place.rpartition(":")[2], fault.code) == ("7", code)
    assert message in fault.message


def test_at_most_finds_the_question_in_the_same_context():
    questions = parse_questionnaire("""
format: 1
title: T
contexts: {day: Day, night: Night, dry: Dry, wet: Wet}
tiers:
  a:
    contexts: [day, night]
    conditions: {dry: Picture dry ones., wet: Picture wet ones.}
    questions:
      most: {text: Say., same: {night/wet: day/wet}}
      near: {text: Say., at_most: most}
      plain: {text: Say., at_most: c.one}
      turned: {text: Say., at_most: b.one}
      fixed: {text: Say., at_most: most@night}
  b:
    premise: Picture some.
    contexts: [dry, wet]
    questions: {one: {text: Say.}}
  c:
    premise: Picture some.
    questions: {one: {text: Say., at_most: a.most@night/dry}}
""").questions
    expected = {
        "a.near@night/dry": "a.most@night/dry",
        "a.near@night/wet": "a.most@day/wet",
        "a.plain@night/wet": "c.one",
        "a.turned@night/wet": "b.one@wet",
        "a.fixed@day/dry": "a.most@night/dry",
        "c.one": "a.most@night/dry",
    }
    assert {name: questions[name].at_most for name in expected} == expected


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("per station-year", "Leaks/station years", True),
        ("1/yr", "per year", True),
        ("yr\u207b\u00b9", "/a", True),
        ("h", "Hours", True),
        ("people", "persons", True),
        ("fatalities", "fatality", True),
        ("per approach", "per approaches", True),
        ("per cent", "%", True),
        ("", "hours", True),
        ("hours", "minutes", False),
        ("per hour", "per year", False),
        ("years", "per year", False),
        ("m", "ms", False),
        ("per 1000 years", "per year", False),
        ("leaks per year", "fires per year", False),
    ],
)
def test_units_are_compared_as_people_write_them(first, second, same):
    assert same_unit(first, second) is same_unit(second, first) is same


def test_a_rate_is_stored_per_one_of_its_unit():
    units = ["ship-years", "hours of work", "deliveries", "approaches", "days", "km", "bus", "passes"]
    expected = ["ship-year", "hour of work", "delivery", "approach", "day", "km", "bus", "pass"]
    assert list(map(singular, units)) == expected
    rate = question_with("kind: rate, unit: years, out_of: 1")
    assert (rate.unit_label, rate.stored_unit) == ("in 1 year", "per year")


def test_the_training_speaks_only_of_the_kinds_that_the_study_has():
    counts, mixed, others = (
        parse_questionnaire(text)
        for text in (written("kind: range"), MEASURES, written(RATING, "kind: quantity"))
    )
    assert "Enter one number. 0 means never" in " ".join(steps(counts))
    assert all(
        word in " ".join(steps(mixed)) for word in ("100 fires", "no upper limit", "stretched", "scale,")
    )
    assert not any(word in " ".join(steps(others)) for word in ("100", "no upper limit", "stretched"))
    assert list(map(shows_example, (counts, mixed, others))) == [True, True, False]


def test_every_key_goes_to_a_spreadsheet_and_back(tmp_path):
    text = MEASURES.replace("tiers:", "show_own_result: true\ntiers:") + (
        "      chance:\n        text: Say.\n        kind: rating\n"
        "        points: {0: 'Rare; under 1 %', 1: null, 2: 'a = b'}\n        values: {0: 1e-6, 1: 0.125, 2: 1.125}\n"
        "        consensus: {at_least: 1, share: 0.667, declined: counted}\n"
    )
    (tmp_path / "questionnaire.xlsx").write_bytes(
        write_question_sheet(parse_document(text, "x", "questionnaire").data)
    )
    read = read_source(tmp_path).questionnaire
    assert read.questions == parse_questionnaire(text).questions
    assert read.file.show_own_result


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ("Never; Often\nAlways", ((1, "Never"), (2, "Often"), (3, "Always"))),
        ("-1 = Worse; 1", ((-1, "Worse"), (0, ""), (1, ""))),
        ("1=Never; 1=Always; 2", "given twice"),
        ("0: Never; 1: Always", "numbers of their own"),
    ],
)
def test_points_as_an_author_types_them_in_a_spreadsheet(tmp_path, points, expected):
    header = ["tier", "id", "question", "kind", "points"]
    write_table(tmp_path / "questionnaire.xlsx", header, [["t", "q", "Say.", "Rating", points]])
    if isinstance(expected, str):
        with pytest.raises(InputError, match=f"E2.*{expected}"):
            read_source(tmp_path)
    else:
        assert read_source(tmp_path).questionnaire.questions["t.q"].points == expected
