"""Small invented tables, each of a kind that people really have. All their answers are simulated."""

from pathlib import Path

import pytest

TABLES = Path(__file__).parent / "tables"
PLAIN = ([0.22, 0.20, 0.24], -0.124)


@pytest.fixture
def ingest(run, prepared):
    prepared(lambda: (run("study", "add", TABLES / "dam"), run("round", "open", "dam")))

    def ingest(table, *options, code=0):
        if "\n" in table:
            (file := Path("table.csv")).write_text(table, encoding="utf-8")
        else:
            file = TABLES / table
        return run("ingest", "dam", file, "--consent-given", "By mail", *options, code=code)

    return ingest


def analysed(run, subject="dam", *options, code=0):
    if "\n" in subject:
        Path("table.csv").write_text(subject, encoding="utf-8")
    subject = "table.csv" if "\n" in subject else subject if subject == "dam" else TABLES / subject
    return run("analyse", subject, "--json", *options, code=code).json


def means(found):
    return pytest.approx([each["mean"] for each in found["questions"]])


def is_plain(found):
    return (found["experts"], means(found), pytest.approx(found["tiers"][0]["alpha"], abs=5e-4)) == (
        5,
        *PLAIN,
    )


def experts(run):
    return run("experts", "dam", "--json").json["experts"]


@pytest.mark.parametrize(
    "name",
    [
        "plain",
        "lime_codes",
        "lime_min",
        "gforms_numbered",
        "gforms_username",
        "gforms_sheet",
        "gforms_two_comments",
        "smonkey_weblink",
        "qualtrics_tags",
        "msforms_anon_all",
    ],
)
def test_an_export_gives_the_plain_table_s_figures_with_and_without_a_study(run, ingest, name):
    ingest(f"{name}.csv")
    assert is_plain(analysed(run))
    assert is_plain(analysed(run, f"{name}.csv"))
    assert "read before" in ingest(f"{name}.csv").out


@pytest.mark.parametrize("options", [[], ["--column", "expert=Your name"]])
def test_anonymous_is_nobody_s_address(run, ingest, options):
    ingest("msforms_anon_day1.csv", *options), ingest("msforms_anon_day2.csv", *options)
    assert (len(experts(run)), analysed(run)["questions"][0]["mean"]) == (2, pytest.approx(0.2))
    ingest("msforms_anon_all.csv", *options)
    run("round", "close", "dam"), run("round", "open", "dam")
    ingest("msforms_anon_round2.csv", *options)
    assert (len(experts(run)), analysed(run)["questions"][0]["mean"]) == (5, pytest.approx(0.23))


def test_a_serial_number_joins_two_exports_of_one_survey_but_not_two_surveys(run, ingest):
    head = "ID,Start time,Completion time,Email,Name,gate\n"
    ingest(f"{head}1,2026-03-02 14:05:09,,anonymous,,10\n")
    ingest(f"{head}1,3/2/26 2:05 PM,,anonymous,,10\n2,3/2/26 2:30 PM,,anonymous,,20\n")
    ingest(f"{head}1,2026-03-09 08:00:00,,anonymous,,60\n")
    assert (len(experts(run)), analysed(run)["questions"][0]["mean"]) == (3, pytest.approx(0.3))


def test_a_no_is_never_stored(run, ingest):
    assert "B3: None of this expert's answers" in ingest("gforms_consent.csv", code=1).out
    assert (len(experts(run)), analysed(run)["questions"][0]["mean"]) == (4, pytest.approx(0.2))


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("I agree to take part in this study", "I agree", "I don't agree"),
        ("Please read the sheet above", "I consent", "I do not consent"),
        ("Acceptez-vous de participer ?", "J'accepte", "Je n'accepte pas"),
        ("Consentement", "Oui", "Non"),
        ("Einwilligung", "Ich stimme zu", "Ich stimme nicht zu"),
        ("Sind Sie mit der Teilnahme einverstanden?", "Ja", "Nein"),
        ("¿Acepta participar?", "Sí", "No acepto"),
    ],
)
def test_consent_is_read_from_the_form_s_own_question(run, ingest, heading, yes, no):
    Path("a.csv").write_text(f"name,{heading},gate\nAda,{yes},10\nBo,{no},90\n", encoding="utf-8")
    assert run("ingest", "dam", "a.csv", "--json", code=1).json["stored"] == 1
    assert analysed(run)["questions"][0]["mean"] == pytest.approx(0.1)


def test_a_no_under_an_unknown_heading_waits(run, ingest):
    table = "name,Shall we?,gate\nAda,Yes,10\nBo,No,90\n"
    assert "--map B=consent" in ingest(table, code=1).out
    assert len(experts(run)) == 1
    ingest(table, "--skip", "B")
    assert len(experts(run)) == 2


def test_the_scale_is_judged_for_the_table_and_for_each_column(run, ingest):
    assert "--out-of 1" in ingest("one_late_probabilities.csv", code=1).err
    mixed = "expert,gate,road\nAda,10,0.2\nBo,20,0.4\n"
    assert "No value is above 1 for t.road" in ingest(mixed, "--dry-run").out
    assert any("for road" in note and "--out-of" in note for note in analysed(run, mixed)["notes"])
    assert means(analysed(run, mixed.replace("road", "road (out of 1)"))) == [0.15, 0.3]
    ingest(mixed, "--map", "road=t.road out of 1")
    assert analysed(run)["questions"][2]["mean"] == pytest.approx(0.3)


def test_a_column_says_what_the_values_are_out_of(run, ingest):
    ingest("long_out_of.csv")
    alone = analysed(run, "long_out_of.csv")["questions"][0]
    assert (alone["out_of"], alone["mean"], analysed(run)["questions"][0]["mean"]) == pytest.approx(
        (1000, 0.022, 0.022)
    )


@pytest.mark.parametrize(
    "names", [(":low", ":best", ":high"), ("_min", "_best", "_max"), (" (lowest)", "", " (highest)")]
)
def test_parts_as_suffixes(run, names):
    text = (TABLES / "wide_parts.csv").read_text()
    for old, new in zip((":low", ":best", ":high"), names, strict=True):
        text = text.replace(old, new)
    wide, long = analysed(run, text), analysed(run, "long_parts.csv")
    assert (wide["questions"], wide["tiers"]) == (long["questions"], long["tiers"])


def test_a_lone_best_is_one_question_and_a_confidence_makes_an_interval(run, ingest):
    lone = "expert,gate_best\nAda,10\nBo,30\n"
    ingest(lone)
    assert (means(analysed(run, lone)), analysed(run)["questions"][0]["mean"]) == ([0.2], pytest.approx(0.2))
    four = analysed(run, "expert,a_min,a_max,a_best,a_conf\nAda,5,20,10,80\n")["questions"]
    assert [(each["id"], each["kind"]) for each in four] == [("a", "interval")]


def test_hand_made_delphi_sheets(run):
    footer = analysed(run, "delphi_footer.csv")
    assert (footer["experts"], means(footer)) == (5, [0.078, 0.08, 0.028])
    turned = analysed(run, "delphi_items_rows.csv")
    assert (turned["experts"], means(turned), turned["questions"][0]["id"]) == (
        5,
        [0.078, 0.08, 0.028],
        "Sluice",
    )
    two_rows = analysed(run, "idea_two_row.csv")["questions"]
    assert [(each["id"], each["kind"], each["n"]) for each in two_rows] == [
        ("Sluice", "interval", 5),
        ("Siren", "interval", 5),
    ]
    rounds = "Name,Round 1,,Round 2,\n,gate,road,gate,road\nAda,10,20,12,22\nBo,30,40,32,42\n"
    assert [means(analysed(run, rounds, "--round", number)) for number in (1, 2)] == [
        [0.2, 0.3],
        [0.22, 0.32],
    ]


@pytest.mark.parametrize(
    "table",
    [
        "Item,Ada,Bo,Cy,Di,Anna Best,Mean,SD\ngate,10,30,20,15,35,22,10\nsiren,20,10,30,25,15,20,8\n"
        "road,30,20,10,35,25,24,10\n",
        "Item,Ada,Bo,Cy,Di,Ed,Together\ngate,10,30,20,15,35,22\nsiren,20,10,30,25,15,20\nroad,30,20,10,35,25,24\n",
        f"{(TABLES / 'plain.csv').read_text()}Our view,22,20,24\n,10.4,7.9,9.6\n",
        f"{(TABLES / 'plain.csv').read_text()}Together,110,100,120\n",
        "expert,gate,siren,road,Together\nA,10,20,30,60\nB,30,10,20,60\nC,20,30,10,60\nD,15,25,35,75\nE,35,15,25,75\n",
    ],
    ids=[
        "columns by heading",
        "a column by figures",
        "rows by figures",
        "a total",
        "a total for each expert",
    ],
)
def test_summaries_are_left_out_and_named(run, ingest, table):
    assert "Left out" in ingest(table).out
    assert is_plain(analysed(run))
    assert is_plain(analysed(run, table))


@pytest.mark.parametrize("last", ["Flo,20,20,25", "Max,20,10,5", "N,5,6,5"])
def test_an_expert_who_only_looks_like_a_summary_stays(run, last):
    assert analysed(run, f"{(TABLES / 'plain.csv').read_text()}{last}\n")["experts"] == 6


def test_figures_that_chance_may_explain_are_read_with_a_note(run):
    found = analysed(run, "expert,a,b\nAda,10,20\nBo,30,10\nCy,20,30\nDi,15,25\nEd,35,15\nFlo,22,20\n")
    assert (found["experts"], found["notes"][0][:21]) == (6, "Row 7 equals the mean")


def test_previews_and_unfinished_responses_are_named(run, ingest):
    said = " ".join(ingest("qualtrics_tags.csv", "--dry-run").out.split())
    for words in (
        "from Qualtrics",
        "Rows 1 to 3 The header",
        "Row 9 Left out: previews",
        "Row 10 Left out: unfinished",
    ):
        assert words in said
    assert (
        len(
            ingest("qualtrics_tags.csv", "--dry-run", "--skip", "Finished", "--json").json["files"][0][
                "experts"
            ]
        )
        == 6
    )
    ingest("qualtrics_preview_min.csv")
    assert (len(experts(run)), analysed(run)["questions"][0]["mean"]) == (5, pytest.approx(0.22))


def test_questions_are_found_by_the_second_header_row(run, ingest):
    ingest("qualtrics_email_channel.csv")
    assert [(each["n"], each["mean"]) for each in analysed(run)["questions"]] == [
        (3, pytest.approx(0.2)),
        (0, None),
        (3, pytest.approx(0.2)),
    ]


def test_three_boxes_for_one_number_are_a_problem(run, ingest):
    assert "takes one number" in ingest("smonkey_boxes.csv", code=1).out
    assert analysed(run)["questions"][0]["n"] == 0
    ingest("smonkey_boxes.csv", "--map", "C=t.gate", "--skip", "B", "--skip", "D")
    assert analysed(run)["questions"][0]["mean"] == pytest.approx(0.22)


def test_two_rows_of_a_grid_are_not_guessed_to_be_one_question(run, ingest):
    wording = "In how many does the sluice jam?"
    said = ingest(
        f"name,{wording} [By day],{wording} [By night],Floods [{wording.replace('the sluice jam', 'x')}]\nAda,5,,3\n",
        code=1,
    )
    assert ("is one of several that fit t.gate" in said.out, experts(run)) == (True, [])
    ingest(f"name,Out of 100 floods [{wording}],<b>2)</b> In how many is the road cut? *\nAda,5,6\n")
    assert [each["mean"] for each in analysed(run)["questions"]] == [0.05, None, 0.06]


def test_a_roster_with_first_and_last_names(run, ingest):
    run("invite", "dam", "--roster", TABLES / "roster_first_last.csv")
    ingest("by_name.csv")
    assert sorted((each["name"], each["done"]) for each in experts(run)) == [
        ("Ada Quill", 1),
        ("Bo Marsh", 1),
    ]


def test_words_inside_a_heading_do_not_make_it_a_tool_s(run):
    assert len(analysed(run, "dropped_words.csv")["questions"]) == 4


@pytest.mark.parametrize(
    ("table", "ids"),
    [
        ("expert,Score,Item,Spread\nA,5,6,7\nB,8,9,3\n", ["Score", "Item", "Spread"]),
        ("expert,q25,q50,q75\nA,9,5,3\n", ["q25", "q50", "q75"]),
        ("expert,flood_low,flood_high\nA,9,5\n", ["flood_low", "flood_high"]),
        ("expert,question,value,confidence\nA,gate,5,high\nB,gate,6,low\n", ["gate"]),
        ("expert,question,part,value\nA,gate,low,5\nA,gate,best,6\nA,gate,high,9\n", ["gate"]),
        ("Item,Bound,Ada,Bo\ngate,Lowest,5,4\n,Best,6,7\n,Highest,9,9\n", ["gate"]),
        (",Ada,,,Bo,,\nQuestion,Low,Best,High,Low,Best,High\ngate,1,2,3,4,5,6\n", ["gate"]),
    ],
)
def test_what_is_a_question_with_no_study(run, table, ids):
    assert [each["id"] for each in analysed(run, table)["questions"]] == ids


def test_one_byte_of_a_code_page_does_not_split_an_expert_in_two(run):
    name = "Zo\u00eb L\u00e9v\u00eaque"
    content = f"expert,question,value\n{name},a,5\n{name},b,6\n".encode().replace(
        "\u00eb".encode(), b"\xeb", 1
    )
    Path("a.csv").write_bytes(content)
    assert run("analyse", "a.csv", "--json").json["experts"] == 1


def test_events_are_rounds(run, ingest):
    first, second = (analysed(run, "redcap_events.csv", "--round", number) for number in (1, 2))
    assert (means(first), means(second), second["experts"]) == ([0.23, 0.2, 0.24], [0.24, 0.2, 0.24], 5)
    (
        ingest("redcap_events.csv"),
        run("round", "close", "dam"),
        run("round", "open", "dam"),
        ingest("redcap_events.csv"),
    )
    assert (len(experts(run)), means(analysed(run))) == (5, [0.24, 0.2, 0.24])


def test_weights_by_address(run, ingest):
    ingest("gforms_sheet.csv")
    run("decide", "weights", "dam", TABLES / "weights_by_address.csv", "--reason", "By experience")
    assert analysed(run, "dam", "--pooling", "weighted")["questions"][0]["pooled"] == pytest.approx(1.4 / 6)


def test_a_wording_that_ends_at_a_hash_is_warned_of(run):
    (warning,) = run("check", TABLES / "hash", "--json").json["warnings"]
    assert (warning["place"][-2:], 'ends at " #2"' in warning["message"]) == (":8", True)
    Path("meant").mkdir()
    text = (TABLES / "hash" / "questionnaire.yaml").read_text()
    Path("meant/questionnaire.yaml").write_text(text.replace("#2 jam?", "jam?  # as agreed"))
    assert run("check", "meant", "--json").json["warnings"] == []


def test_a_negative_consequence_is_warned_of(run):
    Path("sign").mkdir()
    Path("sign/questionnaire.yaml").write_text("extends: starter\n")
    Path("sign/model.yaml").write_text("extends: starter\nscenarios:\n  wet_floor: {damage: -5000}\n")
    (warning,) = run("check", "sign", "--json").json["warnings"]
    assert warning["place"].endswith("model.yaml:3")
    assert "wet_floor is -5000" in warning["message"]
    Path("sign/model.yaml").write_text("extends: starter\nscenarios:\n  wet_floor: {damage: 0}\n")
    assert run("check", "sign", "--json").json["warnings"] == []
