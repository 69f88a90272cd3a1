"""No message in the app shows a flag, a command or an internal name."""

import re

import pytest

from tests.app_messages import flags_in_python, options_in_the_app, slips, terminal_wordings
from tests.cli.command_page import commands
from tests.suite import ROOT

PACKAGE = ROOT / "elicit"
# The app never shows a text of these. They hold the commands, the Python interface and files for the terminal.
NOT_IN_THE_APP = ("cli/", "demo/", "api/", "stats/", "risk/__init__.py")
# A fault in a user's own file names the key or the column to write there. Only the readers of files may do so.
READERS = ("study/", "risk/", "files/", "authoring/reading/", "authoring/starting/", "workflow/studies/")
# What the Python interface runs.
UNDER_PYTHON = (
    "risk/",
    "files/",
    "store/",
    "analysis/",
    "workflow/core/",
    "workflow/intake/collect",
    "workflow/intake/replacing",
)
KEYS = frozenset(
    {
        *("at_least", "at_most", "compare_with", "discount_rate", "event_trees", "fault_trees", "not_asked"),
        *("fitted_to", "out_of", "show_anchors", "show_own_result", "societal_risk", "true_value"),
    }
)


def sources():
    for path in sorted(PACKAGE.rglob("*.py")):
        if not (name := path.relative_to(PACKAGE).as_posix()).startswith(NOT_IN_THE_APP):
            yield name, path.read_text(encoding="utf-8")


@pytest.mark.slow
def test_no_text_speaks_of_the_terminal_or_of_the_code():
    """If this fails, give the message a `Remedy`, or say it in a user's words."""
    found = [
        f"{name}:{line}: {words}"
        for name, source in sources()
        for line, words in slips(source, KEYS if name.startswith(READERS) else frozenset())
    ]
    assert found == []


@pytest.mark.slow
def test_an_option_is_a_flag_only_in_the_terminal():
    found = [(name, line) for name, source in sources() for line in options_in_the_app(source)]
    found += [
        (name, line)
        for name, source in sources()
        if name.startswith(UNDER_PYTHON)
        for line in flags_in_python(source)
    ]
    assert found == []


@pytest.mark.parametrize(
    ("source", "in_the_app", "in_python"),
    [
        ('Message("Use {db}.", db=option("db"))', [1], []),
        ('Message("Use {db}.", app="Choose another.", db=option("db"))', [], []),
        ('Remedy("Use --db.", "Choose another.")', [], [1]),
        ('Remedy("Use --db.", "Choose another.", python="Use db.")', [], []),
    ],
)
def test_the_search_finds_an_option_in_the_wrong_channel(source, in_the_app, in_python):
    assert (list(options_in_the_app(source)), list(flags_in_python(source))) == (in_the_app, in_python)


def test_the_pages_ask_each_refusal_for_the_app_s_words():
    pages = [(name, source) for name, source in sources() if name.startswith("web/")]
    assert len(pages) > 20
    assert [(name, line) for name, source in pages for line in terminal_wordings(source)] == []


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ('raise ElicitError("No file. Pass it with --file.")', ["--file"]),
        ("st.info(f'Run \"elicit study add {name}\".')", ["elicit study"]),
        ('Remedy("Use --db.", "Set $ELICIT_DB.")', ["$ELICIT_DB"]),
        ('Fault("", "The round_number is wrong. Call load_model() first.")', ["round_number", "load_model"]),
        ('Remedy(terminal="Use --db.", app="Choose another.")', []),
        ('Message("Use --db.", app="Choose another.", python="Give it as out_of.")', []),
        ('Message("Use --db.", editor="Use --file.")', ["--db", "--file"]),
        ('def f():\n    """Like --db, with out_of."""', []),
    ],
)
def test_the_search_finds_what_it_should(source, words):
    assert [each for _, each in slips(source)] == words


def test_the_search_finds_a_refusal_that_is_shown_as_it_is():
    source = "try:\n    go()\nexcept ElicitError as error:\n    show(str(error))\n    show(f'{error}')\n"
    assert list(terminal_wordings(source + "    show(error.on(Channel.APP))")) == [4, 5]


def test_every_command_that_a_message_quotes_exists():
    known = [f"{name} " for name, _ in commands()]
    quoted = {
        words
        for path in PACKAGE.rglob("*.py")
        for words in re.findall(
            r'(?:(?<!f)["“]|: )elicit ([a-z][a-z -]*)(?=["”{])', path.read_text(encoding="utf-8")
        )
    }
    assert len(quoted) > 20
    assert [words for words in quoted if not f"{words.strip()} ".startswith(tuple(known))] == []
