"""A message has exactly one recipient, whatever the expert's name and address are."""

from email import message_from_bytes, policy
from email.header import decode_header, make_header
from email.utils import getaddresses

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from elicit.errors import ElicitError, InputError
from elicit.files import mail
from elicit.files.mail import Letter, draft
from elicit.files.mail_server import Server
from elicit.files.roster import MAX_TEXT, is_address, read_roster
from tests.suite import scaled

LONG_NAME = "eve@example.org, Ada Example, Senior Fire Safety Engineer at the Example Maritime Authority"
SMUGGLING_ADDRESS = "=?utf-8?q?eve=40example.org=2C_bo?=@example.org"
PIECES = [
    *'",;:<>()[]\\@. \t\r\n\0\x85\u2028\u202e\uff20\u00d6\U0001f525',
    *("eve@example.org", "Bcc: ", "=?utf-8?q?", "?=", "=0A", "=2C", "=40", "Senior Fire Safety Engineer "),
    "x" * 70,
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map(lambda pieces: "".join(pieces)[:MAX_TEXT])
USERS = st.lists(
    st.sampled_from([*".!#$%&'*+/=?^_`{|}~-", "bo", "=?utf-8?q?", "eve=40example.org=2C_", "?=", "y" * 60]),
    min_size=1,
    max_size=6,
).map(lambda pieces: "".join(pieces)[:180])


def drafted(name, address, subject="Invitation"):
    return draft(Letter(name, address, subject, "Your link", ("a.xlsx", b"PK")))


@settings(max_examples=scaled(200), derandomize=True, deadline=None, database=None)
@given(TEXTS, USERS, TEXTS)
@example(LONG_NAME, "ada", "")
@example(LONG_NAME.replace("@", " at "), "ada", "")
@example("\U0001f525" * MAX_TEXT, "y" * 180, "")
@example("Bo", SMUGGLING_ADDRESS.partition("@")[0], "")
def test_a_draft_has_its_one_recipient_or_is_refused(name, user, subject):
    address = f"{user}@example.org"
    try:
        content = drafted(name, address, subject)
    except ElicitError:
        assert not is_address(address)
        return
    modern, plain = message_from_bytes(content, policy=policy.default), message_from_bytes(content)
    assert [f"{each.username}@{each.domain}" for each in modern["To"].addresses] == [address]
    assert [found for _, found in getaddresses(plain.get_all("To"))] == [address]
    # A careless mail program decodes the names first, and looks for addresses afterwards.
    assert str(make_header(decode_header(plain["To"]))).count("@") == 1
    assert not {"cc", "bcc"} & {key.lower() for key in plain}
    assert max(map(len, content.split(b"\r\n"))) <= 998
    assert modern.get_body().get_content().strip() == "Your link"


@pytest.mark.parametrize(
    "name", ["\u00d6berg, \u00c5sa", 'Ada "Sparks" Example', LONG_NAME.partition(", ")[2] + ", Port Office"]
)
def test_an_ordinary_name_is_shown_with_the_address(name):
    (to,) = message_from_bytes(drafted(name, "ada@example.org"), policy=policy.default)["To"].addresses
    assert (to.display_name, to.addr_spec) == (name, "ada@example.org")


@pytest.mark.parametrize("written", ["eve@example.org, ada@example.org", "eve@example.org"])
def test_a_message_that_reads_back_with_another_recipient_is_not_given_out(monkeypatch, written):
    monkeypatch.setattr(mail, "_addressee", lambda letter: written)
    with pytest.raises(ElicitError, match="this expert alone"):
        drafted("Ada", "ada@example.org")


def test_a_roster_refuses_an_address_that_hides_another():
    with pytest.raises(InputError, match="not one e-mail address"):
        read_roster(f"name,email\nBo,{SMUGGLING_ADDRESS}\n".encode(), "roster.csv")


@pytest.mark.parametrize("password", ["25/secret", "25#secret", "25?secret", "my/secret"])
def test_a_password_that_is_not_encoded_is_never_taken_for_the_server(monkeypatch, password):
    monkeypatch.setenv("ELICIT_SMTP", f"smtp://fay:{password}@127.0.0.1:587")
    monkeypatch.setenv("ELICIT_MAIL_FROM", "study@example.org")
    with pytest.raises(ElicitError, match="not understood") as refusal:
        Server.configured()
    assert "secret" not in str(refusal.value)


def test_control_characters_reach_neither_the_subject_nor_the_text():
    letter = Letter("Bo", "bo@example.org", "Round\x1b1\0of\x9b2", "Dear\x07Bo,\nhello", ("a.xlsx", b""))
    message = message_from_bytes(draft(letter), policy=policy.default)
    assert message["Subject"] == "Round 1 of 2"
    assert message.get_body().get_content().splitlines() == ["Dear Bo,", "hello"]
