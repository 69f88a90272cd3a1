import pytest

from elicit.errors import ElicitError
from elicit.files.roster import Person, parse_weights, read_roster
from elicit.store.tables import Decision
from elicit.workflow.core.access import reading
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.experts.invite import members
from elicit.workflow.results.decisions import decide
from tests.support import POWER, Desk, everything


@pytest.fixture
def panel(caller):
    invited = [
        Person("Ada Quill", "ada@example.org"),
        Person("Al", "a@example.org"),
        Person("Al", "b@example.org"),
    ]
    desk = Desk(caller, experts=invited)
    desk.hand_in(f"name,email,{POWER}\nBo Marsh,,5\nCy Fenn,cy@example.org,6\n", "a.csv", consent="By mail")
    return desk


def weigh(desk, text):
    desk.do(decide, DecisionKind.WEIGHTS, "", parse_weights(text.encode(), "w.csv")[0], "By experience")
    with reading(desk.caller, desk.study) as ledger:
        return ledger.all(Decision)[-1].value["choice"]


def test_weights_go_by_pseudonym_address_or_name_and_no_name_is_stored(panel):
    bo, cy = (panel.do(members, named=name)[0].pseudonym for name in ("Bo Marsh", "Cy Fenn"))
    ada, al, _ = panel.experts
    text = f"expert,weight\nada quill,1\n{al.lower()},2\nBO MARSH,3\ncy@example.org,4\n"
    assert weigh(panel, text) == {ada: 1, al: 2, bo: 3, cy: 4}
    assert weigh(panel, "First name;Surname;Weight\nBo;Marsh;0,5\n") == {bo: 0.5}
    assert "marsh" not in str(everything(panel.caller)).lower()


def test_a_refused_row_is_given_by_its_place_and_not_by_its_name(panel):
    with pytest.raises(ElicitError) as error:
        weigh(panel, "expert,weight\nZebulon,1\nAl,1\nAda Quill,1\nada@example.org,2\n")
    assert [(fault.place, fault.code) for fault in error.value.faults] == [
        ("w.csv:2", "unknown_name"),
        ("w.csv:3", "ambiguous"),
        ("w.csv:5", "duplicate"),
    ]
    assert not any(name in str(error.value) for name in ("Zebulon", "Ada", "ada@"))


@pytest.mark.parametrize(
    "text",
    [
        "First name,Last name,Email\nAda,Quill,ada@example.org\n",
        "Surname,Given name,E-mail Address\nQuill,Ada,ada@example.org\n",
        "Name;Vorname;E-Mail-Adresse\nQuill;Ada;ada@example.org\n",
        "Nom;Prénom;Courriel\nQuill;Ada;ada@example.org\n",
        "Nombre,Apellidos,Correo electrónico\nAda,Quill,ada@example.org\n",
        "Full name,First name,Work email\nAda Quill,Ada,ada@example.org\n",
        "Expert,Address\nAda Quill,ada@example.org\n",
    ],
)
def test_a_roster_under_any_usual_headings(text):
    assert read_roster(text.encode(), "r.csv") == ([Person("Ada Quill", "ada@example.org")], ())


def test_a_roster_names_the_columns_that_it_leaves_out():
    people, notes = read_roster(b"Name,Address\nAda Quill,1 Dam Road\n", "r.csv")
    assert (people, notes) == ([Person("Ada Quill")], ('These columns were left out: "Address".',))


def test_a_total_is_nobody():
    note = "These rows are totals or the like, and were left out: 3."
    weights, notes = parse_weights(b"Name,Weight,Why\nAda,2,Age\nTotal:,2,\n", "w.csv")
    assert ([each.names for each in weights], notes) == (
        [("Ada",)],
        [note, 'These columns were left out: "Why".'],
    )
    assert read_roster(b"Name,Email\nSum,sum@example.org\nTotal,1\n", "r.csv") == (
        [Person("Sum", "sum@example.org")],
        (note,),
    )


@pytest.mark.parametrize(
    ("name", "page"), [("Małgorzata", "cp1250"), ("Иван", "cp1251"), ("Νίκος", "cp1253"), ("王小明", "gbk")]
)
def test_names_in_another_code_page_are_not_garbled(name, page):
    content = f"Name,Weight\n{name},1\n".encode(page)
    for read in (read_roster, parse_weights):
        with pytest.raises(ElicitError, match=r"r\.csv:2: .*UTF-8"):
            read(content, "r.csv")
    assert read_roster(content, "r.csv", page)[0] == [Person(name)]


@pytest.mark.parametrize("name", ["Zoë Lévêque", "Guðþór Þórðarson", "Mª José O\u2019Neill", "Väinö Määttä"])
def test_western_names_need_no_option(name):
    assert read_roster(f"Name\n{name}\n".encode("cp1252"), "r.csv")[0] == [Person(name)]
