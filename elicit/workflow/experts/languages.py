"""Choosing an expert's language: they do it in the form, and a facilitator can do it for them."""

from collections.abc import Sequence

from elicit.errors import quote
from elicit.files.roster import Person
from elicit.languages import Language
from elicit.study.translation.offered import find_language, offered
from elicit.workflow.core.access import Caller, Role, changing, reading
from elicit.workflow.core.languages import code_named, language_of
from elicit.workflow.core.lookup import expert_named


def my_language(caller: Caller) -> tuple[Language, dict[str, str]]:
    """The expert's language, and the names of all the study's languages by their codes."""
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        code = expert_named(ledger, caller.name).language
        return language_of(ledger, code), offered(ledger.questionnaire().file)


def choose_language(caller: Caller, code: str) -> None:
    """This needs no consent, since the consent text must be read in it."""
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        expert_named(ledger, caller.name).language = code_named(ledger, code)


def set_language(caller: Caller, study: str, pseudonym: str, language: str) -> str:
    """`language` is a code or a name. Returns the code."""
    with changing(caller, study) as ledger:
        expert, code = expert_named(ledger, pseudonym), code_named(ledger, language)
        expert.language = code
        ledger.record("set an expert's language", expert.pseudonym)
        return code


def language_notes(caller: Caller, study: str, people: Sequence[Person]) -> list[str]:
    """For a roster that names languages which the study does not offer."""
    with reading(caller, study) as ledger:
        file, own = ledger.questionnaire().file, language_of(ledger).name
    named = dict.fromkeys(each.language for each in people if each.language)
    return [
        f"The study has no language {quote(each)}, so those experts read {own}. "
        "To change that, add the language and invite them again."
        for each in named
        if find_language(file, each) is None
    ]
