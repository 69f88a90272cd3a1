"""One simulated panel in many hand-made and exported forms. Each gives the panel's numbers, or asks."""

import pytest

from elicit.errors import Code, InputError
from elicit.files.answer_table import TableOptions, read_answer_table, reading
from elicit.study.question import Question

WORDINGS = {"A": "How many sluices jam?", "B": "How many sirens stay silent?", "C": "How many roads are cut?"}
KNOWN = {
    f"t.{code}": Question(f"t.{code}", "t", text=text)
    for code, text in zip(("gate", "siren", "road"), WORDINGS.values(), strict=True)
}
PANEL = {"Ada": [10, 20, 30], "Bo": [30, 10, 20], "Cy": [20, 30, 10], "Di": [15, 25, 35], "Ed": [35, 15, 25]}
ALL = "{A},{B},{C}"
TURNED = "gate,10,30,20,15,35{}\nsiren,20,10,30,25,15{}\nroad,30,20,10,35,25{}\n"
QUALTRICS = (
    f"StartDate,Status,ResponseId,Q9,Q1,Q2,Q3\nStart Date,Response Type,Response ID,Do you consent?,{ALL}"
)


def table(header, row="{name},{a},{b},{c}", last=""):
    lines = [
        row.format(name=name, mail=f"{name}@example.org", n=n, time=f"2026-03-02 09:0{n}", a=a, b=b, c=c)
        for n, (name, (a, b, c)) in enumerate(PANEL.items(), 1)
    ]
    return "\n".join([header.format(**WORDINGS), *lines, last])


def read(text, known=None, **mapped):
    return read_answer_table(text.encode(), "a.csv", TableOptions(mapped=mapped), known)


def numbers(found):
    return sorted(
        [each.question.shown(value) for each in own.values() for value in each.response.values]
        for name, own in found.answers.items()
        if found.respondents[name].consent is not False
    )


FORMS = {
    "a quiz in Google Sheets": table(f"Timestamp,Email Address,Score,{ALL}", "{time},{mail},0,{a},{b},{c}"),
    "a Spanish quiz": table(f"Marca temporal,Puntuación,{ALL}", "{time},3,{a},{b},{c}"),
    "Microsoft Forms in Spanish": table(
        "ID,Hora de inicio,Hora de finalización,Nombre,Total de puntos,Nombre2,{A},Puntos: {A},{B},{C}",
        "{n},{time},{time},,2,{name},{a},1,{b},{c}",
    ),
    "a grid of Microsoft Forms": table(
        "Id,Start time,Completion time,Of 100 floods.{A},Of 100 floods.{B},Of 100 floods.{C}",
        "{n},{time},{time},{a},{b},{c}",
    ),
    "LimeSurvey in German": table(
        f"Antwort ID,Datum Abgeschickt,IP-Adresse,{ALL}",
        "{n},{time},192.0.2.{n},{a},{b},{c}",
        "9,N,,99,99,99",
    ),
    "Qualtrics in German": table(
        f"StartDate,Status,ResponseId,Q1,Q2,Q3\nStartdatum,Antworttyp,Antwort-ID,{ALL}",
        "{time},0,R_{n},{a},{b},{c}",
        "2026-01-01,Survey Preview Spam,R_9,99,99,99",
    ),
    "REDCap with its own first field": table(
        "study_id,gate,siren,road,delphi_complete", "{n},{a},{b},{c},2", "9,99,99,99,0"
    ),
    "all give consent as 1": table(QUALTRICS, "{time},0,R_{n},1,{a},{b},{c}", "2026-01-01,0,R_9,2,,,"),
    "consent as 1 and 0": table("Name,Consent,gate,siren,road", "{name},1,{a},{b},{c}", "Zed,0,99,99,99"),
    "a box for each reply": table(
        f"Record ID,Consent (choice=Yes),Consent (choice=No),{ALL}",
        "{n},Checked,Unchecked,{a},{b},{c}",
        "9,Unchecked,Checked,99,99,99",
    ),
    "numbered boxes, with No first": table(
        f"Respondent ID,Collector ID,Do you agree to take part?,,{ALL}\n,,No,Yes,Response,Response,Response",
        "{n},5,,2,{a},{b},{c}",
        "9,5,1,,99,99,99",
    ),
    "a box to refuse": table(f"Name,I do not consent,{ALL}", "{name},,{a},{b},{c}", "Zed,x,99,99,99"),
    "a question on withdrawing": table(
        f"Name,Do you wish to withdraw your consent?,{ALL}", "{name},No,{a},{b},{c}", "Zed,Yes,99,99,99"
    ),
    "a text that speaks of refusing": table(
        f"Name,If you do not consent choose No (Yes/No),{ALL}", "{name},Yes,{a},{b},{c}", "Zed,No,99,99,99"
    ),
    "a Yes with a but": table(
        f"Name,Consent,{ALL}",
        "{name},Yes and I have no doubts,{a},{b},{c}",
        "Zed,Yes but I do not consent,9,9,9",
    ),
    "consent in other words": table(
        f"Name,Consent,Date of consent,{ALL}",
        "{name},I agree and have no questions,2026-01-01,{a},{b},{c}",
        "Zed,Consent withdrawn,,99,99,99\nYan,I withhold consent,,99,99,99\nXi,I agree not to take part,,99,99,99",
    ),
    "consent saved as decimals": table(
        f"Evaluator,consent_given,{ALL}", "{name},1.0,{a},{b},{c}", "Zed,0.0,9,9,9"
    ),
    "summaries in other words": table(
        f"Name of expert,{ALL}\nSeafarers (mean),21,22,23",
        last="Trimmed mean,21,20,25\n% rating 7-9,80,60,20",
    ),
    "a geometric mean with no such heading": table(f"Name,{ALL}", last="Our view,19.9,18.6,22.1"),
    "a row of consent": "Question,Ada,Bo,Cy,Di,Ed,Zed\nConsent,Yes,Yes,Yes,Yes,Yes,No\nAge,40,41,52,63,34,45\n"
    + TURNED.format(*[",99"] * 3),
    "numbered rows": table(f"#,Name,{ALL}", "{n},{name},{a},{b},{c}"),
    "numbered questions": "#,Question,Ada,Bo,Cy,Di,Ed\n"
    + "".join(f"{n},{line}\n" for n, line in enumerate(TURNED.format("", "", "").split(), 1)),
    "a column of counts": "Event,Ada,Bo,Cy,Di,Ed,n\n" + TURNED.format(*[",5"] * 3),
    "extremes alone": table(f"Name,{ALL}", last="Lowest,10,10,10\nMax,35,30,35"),
    "quartiles alone": table(f"Name,{ALL}", last="Q1,15,15,20\nQ3,30,25,30"),
    "a count above a spread": table(f"Name,{ALL}", last="N,5,5,5\nSD,10.4,7.9,9.6"),
    "an expert N above a spread": table(f"Name,{ALL}", last="SD,10.4,7.9,9.6").replace("Ed", "N"),
    "an expert Max above the mean": table(f"Name,{ALL}", last="Mean,22,20,24").replace("Ed", "Max"),
    "an expert SD": table(f"Name,{ALL}").replace("Cy", "SD"),
    "an example and a remark": table(f"Name,{ALL}\nExample,50,50,50", last="Note: out of 100,,,"),
    "wordings under numbers": table(f"Name,Q1,Q2,Q3\nName,{ALL}"),
    "a long table in Spanish": table(
        "Experto,Pregunta,Respuesta", "{name},gate,{a}\n{name},siren,{b}\n{name},road,{c}"
    ),
    "a melted frame": table("expert,variable,value", "{name},gate,{a}\n{name},siren,{b}\n{name},road,{c}"),
}


@pytest.mark.parametrize("known", [KNOWN, None], ids=["study", "alone"])
@pytest.mark.parametrize("form", FORMS)
def test_the_panel_s_numbers(form, known):
    found = read(FORMS[form], known)
    assert (numbers(found), found.strays, found.doubt) == (sorted(PANEL.values()), [], None)


@pytest.mark.parametrize(("yes", "no"), [("2", "1"), ("1", "2"), ("4", "5"), ("AO02", "AO01")])
def test_which_code_is_yes_is_asked(yes, no):
    text = table(QUALTRICS, f"{{time}},0,R_{{n}},{yes},{{a}},{{b}},{{c}}", f"2026-01-01,0,R_9,{no},99,99,99")
    for mapped in ({}, {"D": "consent"}):
        with pytest.raises(InputError, match='"D": "consent:CODE"'):
            read(text, KNOWN, **mapped)
    assert numbers(read(text, KNOWN, D=f"consent:{yes}")) == sorted(PANEL.values())


def test_a_lone_first_choice_may_be_a_no():
    with pytest.raises(InputError, match="which is Yes"):
        read(f"{QUALTRICS.format(**WORDINGS)}\n2026-01-01,0,R_9,1,99,99,99\n", KNOWN)


def test_what_the_first_release_read_rightly():
    long = "expert,question,value\n"
    assert list(read(f"{long}A,a,5\nN,a,6\nSD,a,0.7\n").answers) == ["A", "N"]
    assert list(read(f"{long}A,a,5\nB,a,6\nN,a,2\nSD,a,0.7\n").answers) == ["A", "B"]
    assert list(read(f"{long}A,a,5\nA,a:comment,7\n").questions) == ["a", "a:comment"]
    assert read(f"{long}A,a,5\nA,a:comment,Rust\n").answers["A"]["a"].comment == "Rust"
    assert list(read("expert,a,a_reason\nA,5,7\n").questions) == ["a", "a_reason"]
    assert list(read("pseudonym,expert,a\nx,A,5\n").answers) == ["A"]


@pytest.mark.parametrize(
    "text",
    [
        ",,Siren,,,Sluice,\nHigh,Best,Low,High,Best,Low,Name\n6,5,4,3,2,1,Ada\n",
        ",,Sluice,,,Siren,\nName,Low,Best,High,Low,Best,High\nAda,1,2,3,4,5,6\n",
    ],
    ids=["turned round", "in the middle"],
)
def test_a_merged_heading_need_not_stand_over_its_first_column(text):
    answers = read(text).answers["Ada"]
    assert {name: each.response.values for name, each in answers.items()} == {
        "Sluice": (0.01, 0.02, 0.03),
        "Siren": (0.04, 0.05, 0.06),
    }


@pytest.mark.parametrize(
    "text",
    [
        ",,,,Siren,Sluice,\nHigh,Best,Low,High,Best,Low,Name\n6,5,4,3,2,1,Ada\n",
        "Siren,,,Sluice,Respondent ID\nResponse,High,Best,Low,\n5,3,2,1,77\n",
    ],
)
def test_merged_headings_that_could_belong_to_either_side_are_refused(text):
    with pytest.raises(InputError, match="above every one of its columns"):
        read(text)


def test_a_column_max_is_a_summary_by_its_figures_and_is_otherwise_asked_about():
    header = "Item,Ada,Bo,Cy,Di,Ed,Max\n"
    assert read(header + TURNED.format(",35", ",30", ",35")).strays == []
    other = header + TURNED.format(",5", ",6", ",7")
    assert "may be a limit or a name" in read(other).strays[0].fault.message
    assert numbers(read(other, G="expert"))[0] == [5, 6, 7]


@pytest.mark.parametrize(("corner", "known"), [("Question", None), ("Question", KNOWN), ("", KNOWN)])
def test_an_oddly_headed_column_can_be_mapped_to_one_more_expert(corner, known):
    text = f"{corner},Expert 1,Expert 2,Expert 3,Expert 4,Chair\n" + TURNED.format("", "", "")
    assert "not headed like the other experts" in read(text, known).strays[0].fault.message
    assert numbers(read(text, known, F="expert")) == sorted(PANEL.values())


def test_a_heading_may_say_per_thousand():
    assert read("Name,gate (per 1000)\nAda,200\n", KNOWN).answers["Ada"]["t.gate"].response.values == (0.2,)


def test_too_many_answers_are_refused_before_they_are_parsed(monkeypatch):
    monkeypatch.setattr(reading, "MAX_ENTRIES", 14)
    with pytest.raises(InputError) as error:
        read(table(f"Name,{ALL}"))
    assert error.value.code is Code.TOO_LARGE


CENTRAL = [
    "Małgorzata",
    "Dvořák",
    "Jiří Novák",
    "Věra",
    "Kamiński",
    "Wiśniewski",
    "Petrović",
    "Černý",
    "Mureşan",
]


@pytest.mark.parametrize("name", CENTRAL)
@pytest.mark.parametrize(
    "form", ["Name,gate\nAda,10\n{},20\n", "question,Ada,{},Bo\ngate,10,20,30\nsiren,5,6,9\n"]
)
def test_a_name_in_another_code_page_does_not_become_a_second_expert(name, form):
    content = form.format(name).encode("cp1250")
    with pytest.raises(InputError, match=r'a\.csv:[13]: .*encoding="cp1250"'):
        read_answer_table(content, "a.csv", TableOptions(), KNOWN)
    assert name in read_answer_table(content, "a.csv", TableOptions(encoding="cp1250"), KNOWN).answers
    # With no study, no name is stored or matched.
    assert len(read_answer_table(content, "a.csv", TableOptions()).answers) > 1


@pytest.mark.parametrize(
    "name",
    [
        *(
            "Søren Kjærgård",
            "Bjørn Sæther",
            "Ève Lecœur",
            "Geneviève Lefèvre",
            "Niccolò Mamelì",
            "Íñigo Muñoz",
        ),
        *("Guðþór Þórðarson", "Tórbjørn á Steig", "Mª José", "João Simões", "Jürgen Weiß", "Tõnu Šein"),
    ],
)
def test_a_western_name_needs_no_option(name):
    content = f"Name,gate\nAda,10\n{name},20\n".encode("cp1252")
    assert name in read_answer_table(content, "a.csv", TableOptions(), KNOWN).answers
