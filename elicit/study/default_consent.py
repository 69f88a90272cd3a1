"""The consent text of a study that gives none of its own.

A study keeps the version that it was added with, since its experts agreed to those words. So never change a text here.
Add a version instead.
"""

from elicit.languages import for_later

DEFAULT_CONSENTS = {
    # Release 0.1.0.
    1: for_later(
        "This study asks for your own estimates of how often certain things go wrong. They are pooled with those "
        "of other experts and used in a risk assessment, which may be published.\n"
        "Your answers are stored under a random pseudonym. Only the facilitators see them one by one, and may "
        "come back to you about them. Everyone else sees only figures for the whole panel. A comment of yours "
        "may be shown to the panel, after anything that could identify you has been taken out.\n"
        "Taking part is voluntary. You can leave out any question. Until the study is finished you can withdraw, "
        "and all your data is then erased. When it is finished, your name and address are erased."
    ),
    2: for_later(
        "This study asks for your own estimates of how often certain things go wrong. They are pooled with those "
        "of other experts and used in a risk assessment, which may be published.\n"
        "Your answers are stored under a random pseudonym. Only the facilitators see them one by one, and may "
        "ask you about them. Everyone else sees only figures for the whole panel. A comment of yours "
        "may be shown to the panel and quoted in the report, after anything that could identify you has been "
        "removed.\n"
        "Taking part is voluntary. You can skip any question. Until the study is finished you can withdraw, "
        "and all your data is then erased. When it is finished, your name and address are erased."
    ),
}
CONSENT_VERSION = 2  # for a new study
DEFAULT_CONSENT = DEFAULT_CONSENTS[CONSENT_VERSION]
COVER_QUOTING = frozenset({DEFAULT_CONSENTS[2]})  # the texts that let a report quote comments
