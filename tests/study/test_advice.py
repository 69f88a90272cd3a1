"""Wording checks, and the time to answer."""

import pytest

from elicit.bundled import bundled_files
from elicit.study.advice import Check, wording_advice
from elicit.study.duration import minutes_to_answer
from elicit.study.loading import build
from elicit.yamlfile import Document, read_document
from tests.support import bundled, write_study

CHANCE, TWO, NEGATIVE, NO_CLASS = Check
OPTIONS = {"options": {"a": "A", "b": "B"}}
RATING = {"kind": "rating", "points": {1: "Never", 5: "Always"}}


def study(text, premise="Picture 100 fires.", **keys):
    wording = {"text": text, "premise": premise, **keys}
    made, faults = build(
        Document("q", {"format": 1, "title": "T", "tiers": {"t": {"questions": {"q": wording}}}}, {})
    )
    assert faults == []
    return made


def checks(*arguments, **keys):
    return [each.check for each in wording_advice(study(*arguments, **keys))]


@pytest.mark.parametrize(
    ("text", "check"),
    [
        ("What is the probability that the pump fails?", CHANCE),
        ("How likely is it that the pump fails?", CHANCE),
        ("Suppose a leak. What are the chances of ignition?", CHANCE),
        ("What percentage of the fires spread?", CHANCE),
        ("In how many percent of the fires does the pump fail?", CHANCE),
        ("Failure probability of the pump", CHANCE),
        ("Pump failures (%)", CHANCE),
        ("Estimate the proportion of fires that spread.", CHANCE),
        ("In how many does the alarm fail and the pump stop?", TWO),
        ("In how many does the detector fail or the crew miss the alarm?", TWO),
        ("In how many does the door jam, and is the key lost?", TWO),
        ("How many are detected and extinguished in time?", TWO),
        ("How many spread, and how many kill?", TWO),
        ("How many spread? How many kill?", TWO),
        ("In how many is the pump and/or the valve out of order?", TWO),
        ("In how many does the pump not fail?", NEGATIVE),
        ("How many do not go undetected?", NEGATIVE),
        ("In how many is nobody unable to escape?", NEGATIVE),
        ("In how many doesn't the crew never respond?", NEGATIVE),
    ],
)
def test_a_poor_wording_gets_its_advice(text, check):
    assert checks(text) == [check]


@pytest.mark.parametrize(
    "text",
    [
        "In how many does the level fall below 50 %?",
        "In how many is less than 20% of the foam left?",
        "In how many is the fire found by chance?",
        "In how many does the crew have no chance to act?",
        "In how many does the pump fail without warning?",
        "In how many does the crew not notice that the pump has failed?",
        "In how many does nobody report the failure?",
        "In how many does the patrol fail through not paying attention?",
        "In how many do neither the crew nor the passengers see smoke?",
        "In how many does the link between the bridge and the engine room fail?",
        "In how many does the search and rescue team arrive late?",
        "In how many does the pump fail because the motor stops or the pipe bursts?",
        "Suppose the alarm fails and the crew is asleep. In how many does the fire spread?",
        "If the alarm fails and the pump stops, in how many does the fire spread?",
    ],
)
def test_a_sound_wording_gets_none(text):
    assert checks(text) == []


def test_the_checks_suit_the_kind():
    assert checks("What percentage of the air is gas?", "", kind="quantity", unit="%") == []
    assert checks("What is the probability of a leak?", "", kind="quantity") == [CHANCE]
    assert checks("How likely is a leak?", "", **RATING) == []
    assert checks("Do you agree that it is not unsafe?", "", **RATING) == [NEGATIVE]
    assert checks("Which has the highest probability?", "", kind="ranking", **OPTIONS) == []
    assert checks("How many ignite or explode?", kind="shares", **OPTIONS) == []
    assert checks("How many leaks are there?", "", kind="rate", unit="ship-years") == [NO_CLASS]
    assert checks("How many leaks are there in 100 years?", "", kind="rate", unit="years") == []


@pytest.mark.parametrize(
    ("premise", "keys", "expected"),
    [
        ("Think of a fire.", {}, [NO_CLASS]),
        ("Picture 100 cases.", {}, [NO_CLASS]),
        ("Picture 50 fires.", {}, [NO_CLASS]),
        ("", {"kind": "quantiles", "premise": "It is night."}, [NO_CLASS]),
        ("Picture a hundred fires.", {}, []),
        ("Picture ten thousand fires.", {"out_of": 10_000}, []),
        ("Tänk dig 1 000 bränder.", {"out_of": 1000}, []),
        ("Picture 1 million starts.", {"out_of": 10**6}, []),
    ],
)
def test_the_reference_class(premise, keys, expected):
    assert checks("How many spread?", **{"premise": premise, **keys}) == expected


def test_the_bundled_studies_raise_no_alarm():
    for name, file in bundled_files("questionnaire.yaml").items():
        assert wording_advice(build(read_document(file, "questionnaire"))[0]) == [], name


def test_the_time_follows_what_is_asked():
    starter = bundled("starter").questionnaire
    gate = starter.tiers[0]
    # Two wordings of 45 s and a further context of 20 s, and 83 words at 150 to the minute.
    assert (minutes_to_answer([gate]), minutes_to_answer(gate.questions[:1]), minutes_to_answer([])) == (
        3,
        1,
        0,
    )
    assert minutes_to_answer(starter.tiers) + 4 <= minutes_to_answer(starter.tiers, starter) <= 15
    assert minutes_to_answer(study("How many?", kind="interval").tiers) == 2


def test_check_gives_advice_and_still_passes(run):
    write_study("s", study("What is the probability that it does not fail?").text)
    assert "Advice: T, Q: It asks for a probability" in run("check", "s").out
    found = run("check", "s", "--json").json
    assert [(each["question"], each["check"]) for each in found["advice"]] == [
        ("t.q", CHANCE),
        ("t.q", NEGATIVE),
    ]
    assert (found["minutes"], found["warnings"]) == (6, [])
