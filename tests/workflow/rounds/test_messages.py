"""Mail, against a real SMTP server on loopback."""

import os
import ssl
import subprocess
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from elicit.errors import ElicitError
from elicit.files.roster import Person
from elicit.store.tables import Contact
from elicit.workflow.core.access import changing
from elicit.workflow.intake import answering
from elicit.workflow.review import follow_up
from elicit.workflow.rounds import messages
from elicit.workflow.rounds.messages import Purpose
from tests.files.test_mail import LONG_NAME, SMUGGLING_ADDRESS
from tests.support import ALARM, Book, Desk, free_port

PEOPLE = [
    Person("Åsa Öberg", "asa@example.org"),
    Person('Bo", <eve@example.org>, =?utf-8?q?=0ABcc:_x?=', "bo@example.org"),
    Person(LONG_NAME, "cy@example.org"),
    Person("Di"),
]

# aiosmtpd warns of its own use of an old attribute, and cannot tell that implicit TLS is TLS.
pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")


class Inbox:
    def __init__(self):
        self.mail, self.logins, self.refuse, self.hang_up = [], [], set(), set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refuse:
            return f"550 No such user {address}"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.mail.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        if self.hang_up & set(envelope.rcpt_tos):
            server.transport.abort()
        return "250 OK"


@pytest.fixture
def mail_server(certificate, monkeypatch, location):
    running = []

    def start(scheme="smtp", tls=True, certificate=certificate, **options):
        inbox = Inbox()
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(*certificate)
        security = (
            {"ssl_context": context, "auth_require_tls": False}
            if scheme == "smtps"
            else {"tls_context": context, "require_starttls": True}
        )

        def check(server, session, envelope, mechanism, login):
            inbox.logins.append(mechanism)
            return AuthResult(success=(login.login, login.password) == (b"fay", b"p@ss"), handled=False)

        options |= {**security, "authenticator": check, "auth_required": True} if tls else {}
        running.append(controller := Controller(inbox, hostname="127.0.0.1", port=free_port(), **options))
        controller.start()
        monkeypatch.setenv("ELICIT_SMTP", f"{scheme}://fay:p%40ss@127.0.0.1:{controller.port}")
        monkeypatch.setenv("ELICIT_SMTP_CA", str(certificate[0]))
        monkeypatch.setenv("ELICIT_MAIL_FROM", "study@example.org")
        return inbox

    yield start
    for controller in running:
        controller.stop()


@pytest.fixture
def desk(caller):
    return Desk(caller, experts=PEOPLE)


def states(desk, purpose=Purpose.INVITATION, *only):
    sent = {each.expert: each.state for each in desk.do(messages.send, purpose, only)}
    return [sent.get(expert) for expert in desk.experts]


@pytest.mark.parametrize("scheme", ["smtp", "smtps"])
def test_each_expert_gets_only_their_own_link_and_workbook(desk, mail_server, scheme):
    inbox = mail_server(scheme)
    assert states(desk) == ["sent", "sent", "sent", "skipped"]
    for recipients, message in inbox.mail:
        (address,) = recipients
        expert = [each.email for each in PEOPLE].index(address)
        assert ([each.addr_spec for each in message["To"].addresses], message["Bcc"]) == ([address], None)
        assert [link in message.get_body().get_content() for link in desk.links] == [
            index == expert for index in range(4)
        ]
        assert (
            Book(next(message.iter_attachments()).get_content()).found.ticket.pseudonym
            == desk.experts[expert]
        )


def test_a_retry_reaches_only_those_who_failed(desk, mail_server):
    inbox = mail_server()
    inbox.refuse, inbox.hang_up = {"bo@example.org"}, {"cy@example.org"}
    assert states(desk)[:3] == ["sent", "failed", "unsure"]
    reported = repr(desk.do(messages.deliveries))
    assert ("code 550" in reported, "example.org" in reported) == (True, False)
    inbox.refuse = inbox.hang_up = set()
    assert states(desk)[:3] == ["skipped", "sent", "skipped"]
    assert sorted(recipients for recipients, _ in inbox.mail) == [[each.email] for each in PEOPLE[:3]]
    assert states(desk, Purpose.INVITATION, desk.experts[2]) == [None, None, "sent", None]


def test_nothing_goes_out_without_trusted_tls(desk, mail_server, monkeypatch):
    inboxes = [mail_server(tls=False)]
    assert "does not offer TLS" in desk.do(messages.send, Purpose.INVITATION, desk.experts[:1])[0].detail
    inboxes.append(mail_server())
    monkeypatch.delenv("ELICIT_SMTP_CA")
    assert "not trusted" in desk.do(messages.send, Purpose.INVITATION, desk.experts[:1])[0].detail
    monkeypatch.setenv("ELICIT_SMTP_CA", "no such file.pem")
    assert "cannot be read" in desk.do(messages.send, Purpose.INVITATION, desk.experts[:1])[0].detail
    assert not any(inbox.mail or inbox.logins for inbox in inboxes)


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
@pytest.mark.parametrize(("not_offered", "used"), [([], "PLAIN"), (["PLAIN"], "LOGIN")])
def test_a_wrong_password_is_tried_once(desk, mail_server, monkeypatch, not_offered, used):
    inbox = mail_server(auth_exclude_mechanism=not_offered)
    right = os.environ["ELICIT_SMTP"]
    monkeypatch.setenv("ELICIT_SMTP", right.replace("p%40ss", "guess"))
    assert states(desk) == ["failed", "failed", "failed", "skipped"]
    assert (inbox.logins, inbox.mail) == ([used], [])
    assert ["password" in each.detail for each in desk.do(messages.deliveries)] == [True] * 3
    monkeypatch.setenv("ELICIT_SMTP", right)
    assert states(desk) == ["sent", "sent", "sent", "skipped"]


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_an_authority_that_fails_the_strict_checks_is_explained(
    desk, mail_server, monkeypatch, program, tmp_path
):
    def issue(name, *options):
        files = tmp_path / f"{name}.pem", tmp_path / f"{name}.key"
        request = f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name}"
        command = [program("openssl"), *request.split(), "-out", files[0], "-keyout", files[1], *options]
        subprocess.run(command, check=True, capture_output=True)
        return files

    def send_with(authority):
        signed = ("-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE")
        mail_server(certificate=issue("server", "-CA", authority[0], "-CAkey", authority[1], *signed))
        monkeypatch.setenv("ELICIT_SMTP_CA", str(authority[0]))
        return desk.do(messages.send, Purpose.INVITATION, desk.experts[:1])[0]

    def as_in_python_3_13(*arguments, usual=ssl.create_default_context, **options):
        context = usual(*arguments, **options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", as_in_python_3_13)
    refused = send_with(issue("careless"))
    assert ("key usage" in refused.detail, "Python 3.13" in refused.detail) == (True, True)
    assert send_with(issue("careful", "-addext", "keyUsage=critical,keyCertSign")).state == "sent"


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_a_stored_address_that_hides_another_gets_no_message(desk, mail_server, tmp_path):
    with changing(desk.caller, desk.study) as ledger:  # release 0.1.0 took such an address
        ledger.one(Contact, pseudonym=desk.experts[1]).email = SMUGGLING_ADDRESS
    with pytest.raises(ElicitError, match=desk.experts[1]):
        desk.do(messages.write_drafts, Purpose.INVITATION, tmp_path / "drafts")
    assert not (tmp_path / "drafts").exists()
    inbox = mail_server()
    assert states(desk) == ["sent", "failed", "sent", "skipped"]
    assert sorted(recipients for recipients, _ in inbox.mail) == [["asa@example.org"], ["cy@example.org"]]


def test_reminders_and_follow_ups_go_to_those_concerned(desk, mail_server):
    inbox = mail_server()
    desk.answer(0, ALARM, 90), answering.submit(desk.online(0))
    assert states(desk, Purpose.REMINDER) == [None, "sent", "sent", "skipped"]
    assert states(desk, Purpose.REMINDER) == [None, "skipped", "skipped", "skipped"]
    desk.do(follow_up.request_follow_up, desk.experts[0], ALARM)
    assert states(desk, Purpose.FOLLOW_UP) == ["sent", None, None, None]
    assert [(each.purpose, each.state) for each in answering.my_data(desk.online(0)).letters] == [
        ("follow-up", "sent")
    ]
    assert Book(next(inbox.mail[-1][1].iter_attachments()).get_content()).book.sheetnames[0] == "Follow-up"


def test_drafts_are_private_files_that_a_mail_program_opens_unsent(desk, tmp_path):
    files = desk.do(messages.write_drafts, Purpose.INVITATION, tmp_path / "drafts")
    (own,) = (file for file in files if desk.experts[0] in file.name)
    message = message_from_bytes(own.read_bytes(), policy=policy.default)
    assert (len(files), message["X-Unsent"], message["To"], own.stat().st_mode & 0o077) == (
        4,
        "1",
        "Åsa Öberg <asa@example.org>",
        0,
    )
    assert desk.links[0] in message.get_body().get_content()
