"""What `elicit serve` decides before it listens. Every socket is a mock, so nothing is bound or looked up."""

import errno
import os
import runpy
import socket
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

import pytest
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from elicit.web import server
from tests.certificates import write_certificate
from tests.suite import ROOT

NAME = "elicit.example.org"


@pytest.fixture(autouse=True)
def mocks(run, monkeypatch):
    def resolve(host, *_, **__):
        if host != NAME:
            raise socket.gaierror
        return [(0, 0, 0, "", ("2001:db8::7", 0, 0, 0)), (0, 0, 0, "", ("192.0.2.7", 0))]

    made = SimpleNamespace(
        bind=MagicMock(),
        resolve=MagicMock(side_effect=resolve),
        app=MagicMock(),
        ask=MagicMock(return_value="192.0.2.7"),
    )
    monkeypatch.setattr(socket, "socket", MagicMock())
    monkeypatch.setattr(socket, "create_server", made.bind)
    monkeypatch.setattr(socket, "getaddrinfo", made.resolve)
    monkeypatch.setattr(server.st, "App", made.app)
    monkeypatch.setattr(server, "signal", MagicMock())
    monkeypatch.setattr(net_util, "_make_blocking_http_get", made.ask)
    # Starting the app changes all of these, and the next test needs them back.
    monkeypatch.setattr(net_util, "get_external_ip", net_util.get_external_ip.__wrapped__)
    monkeypatch.setattr(net_util, "get_internal_ip", net_util.get_internal_ip)
    monkeypatch.setattr(net_util, "_internal_ip", None)
    monkeypatch.setattr(sys, "argv", sys.argv)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    return made


@pytest.fixture
def serve(run, migrated_file, tmp_path):
    (tmp_path / "elicit.sqlite").write_bytes(migrated_file.read_bytes())
    return lambda *options: run("serve", *options)


@pytest.fixture
def refusal(run, mocks, tmp_path):
    def refusal(*options, code=1):
        message = run("serve", *options, code=code).err
        assert not any((mocks.bind.called, mocks.app.called, (tmp_path / "elicit.sqlite").exists()))
        return " ".join(message.split())

    return refusal


def settings(mocks):
    return mocks.app.return_value.run.call_args.kwargs["config"]


@pytest.mark.parametrize(
    "host", ["0.0.0.0", "::", "[::]", "", "0", "192.0.2.7", "::ffff:192.0.2.7", NAME, "127.0.0.1.example.org"]
)
def test_without_tls_only_loopback_is_allowed(refusal, mocks, host):
    assert "--certificate and --key" in refusal("--host", host)
    assert not mocks.resolve.called


@pytest.mark.parametrize(
    ("options", "address", "url"),
    [
        ([], "127.0.0.1", "http://127.0.0.1:8501"),
        (["--host", "LocalHost"], "127.0.0.1", "http://localhost:8501"),
        (["--host", "127.0.0.2"], "127.0.0.2", "http://127.0.0.2:8501"),
        (["--host", "[::1]"], "::1", "http://[::1]:8501"),
    ],
)
def test_loopback_needs_no_certificate(serve, mocks, options, address, url):
    assert f"{url}/?setup=" in serve(*options).out
    assert settings(mocks)["server.address"] == address
    assert address in settings(mocks)["server.allowedHosts"]


@pytest.mark.parametrize(
    ("host", "names", "address", "url"),
    [
        ("0.0.0.0", [NAME], "0.0.0.0", f"https://{NAME}"),
        ("::", ["2001:db8::7"], "::", "https://[2001:db8::7]"),
        ("192.0.2.7", [NAME], "192.0.2.7", f"https://{NAME}"),
        ("192.0.2.7", [NAME, "192.0.2.7"], "192.0.2.7", "https://192.0.2.7"),
        (NAME, ["*.example.org"], "192.0.2.7", f"https://{NAME}"),
    ],
)
def test_the_links_have_an_address_that_the_certificate_covers(
    serve, mocks, tmp_path, host, names, address, url
):
    said = serve("--host", host, "--port", 443, *write_certificate(tmp_path, *names, by_authority=True))
    assert (f"{url}/?setup=" in said.out, said.err, os.environ["ELICIT_URL"]) == (True, "", url)
    assert mocks.bind.call_args.args == ((address, 443),)
    found = settings(mocks)
    assert (found["server.address"], found["server.corsAllowedOrigins"]) == (address, [url])
    assert found["server.sslKeyFile"] == str(tmp_path / "key.pem")
    assert url.removeprefix("https://").strip("[]") in found["server.allowedHosts"]


def test_the_public_address_may_have_another_port_and_a_path(serve, mocks, tmp_path):
    os.environ["ELICIT_URL"] = "https://Elicit.example.org:443/fire/"
    said = serve("--host", "0.0.0.0", *write_certificate(tmp_path, "example.org", NAME, days=(-80, 10)))
    assert "expires soon" in said.err
    assert [settings(mocks)[f"server.{key}"] for key in ("port", "baseUrlPath", "corsAllowedOrigins")] == [
        8501,
        "fire",
        [f"https://{NAME}"],
    ]


def test_a_public_address_without_https_gets_a_warning(serve):
    os.environ["ELICIT_URL"] = f"http://{NAME}"
    assert "not encrypted" in serve().err


@pytest.mark.parametrize(
    ("host", "names", "url", "words"),
    [
        ("0.0.0.0", [NAME, "example.org"], "", f"Set $ELICIT_URL to it, such as https://{NAME}:8501"),
        ("0.0.0.0", ["*.example.org"], "", "Set $ELICIT_URL"),
        ("0.0.0.0", [NAME], f"http://{NAME}", "Begin $ELICIT_URL with https://"),
        ("0.0.0.0", [NAME], "https://other.example.org", "browsers would refuse it"),
        *(
            ("0.0.0.0", [NAME], url, "not understood")
            for url in (NAME, f"https://{NAME}:x", "https://[::1", "https://a..b", f"https://{NAME}/?t=1")
        ),
        (f"https://{NAME}", [NAME], "", "No IP address is known"),
    ],
)
def test_an_address_that_would_not_work_is_refused(refusal, tmp_path, host, names, url, words):
    os.environ["ELICIT_URL"] = url
    assert words in refusal("--host", host, *write_certificate(tmp_path, *names))


def test_each_fault_of_a_certificate_or_key_is_named(refusal, tmp_path):
    _, certificate, _, key = write_certificate(tmp_path, NAME)
    other = write_certificate(tmp_path / "other", NAME)
    (damaged := tmp_path / "damaged.pem").write_bytes(certificate.read_bytes()[:200])
    assert "needs both" in refusal("--certificate", certificate, code=2)
    assert "needs both" in refusal("--key", key, code=2)
    for first, second, words in (
        (certificate, "nil.pem", "nil.pem: There is no such file"),
        (certificate, tmp_path, "This is a folder"),
        (key, certificate, "key.pem: This file holds no certificate"),
        (certificate, certificate, "certificate.pem: This file holds no key"),
        (certificate, other[3], "key.pem: This key does not belong"),
        (damaged, key, "damaged.pem: The certificate or its key is damaged"),
    ):
        assert words in refusal("--certificate", first, "--key", second)
    for fault, words in (
        ({"password": b"secret"}, "key.pem: The key is locked with a password"),
        ({"days": (-9, -1)}, "has expired"),
        ({"days": (-9, -1), "by_authority": True}, "has expired"),
        ({"days": (1, 9)}, "not valid yet"),
    ):
        assert words in refusal(*write_certificate(tmp_path, NAME, **fault))
    assert "subject alternative name" in refusal(*write_certificate(tmp_path))


@pytest.mark.parametrize(
    ("number", "words"),
    [(errno.EACCES, "not allowed to use port"), (errno.EADDRNOTAVAIL, "this computer has")],
)
def test_an_address_that_cannot_be_bound_is_explained(run, mocks, tmp_path, number, words):
    mocks.bind.side_effect = OSError(number, "")
    assert words in run("serve", "--host", NAME, *write_certificate(tmp_path, NAME), code=1).err


def start_by_streamlit(address):
    options = {"server.address": address, "server.baseUrlPath": "", "server.corsAllowedOrigins": []}
    with patch("streamlit.get_option", options.get):
        runpy.run_path(str(ROOT / "app.py"))


@pytest.mark.parametrize("address", [None, "0.0.0.0"])
def test_streamlit_run_also_needs_tls_beyond_loopback(mocks, address):
    with pytest.raises(SystemExit, match="not a loopback address"):
        start_by_streamlit(address)
    assert not mocks.app.called


@pytest.mark.parametrize("way", ["elicit serve", "streamlit run app.py"])
def test_no_outside_service_is_asked_for_this_computer_s_address(serve, mocks, monkeypatch, way):
    def lookups():
        mocks.ask.reset_mock(), socket.socket.reset_mock()
        monkeypatch.setattr(net_util, "_internal_ip", None)
        assert not is_url_from_allowed_origins("https://foreign.example.org")
        return mocks.ask.called, socket.socket.called

    assert lookups() == (True, True)  # Streamlit as it comes
    serve() if way == "elicit serve" else start_by_streamlit("127.0.0.1")
    assert lookups() == (False, False)
