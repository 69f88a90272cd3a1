"""Every word that an expert reads, in the expert's language. `docs/languages.md` says how to add a phrase."""

from elicit.languages.language import ENGLISH, Language
from elicit.languages.speech import (
    Told,
    authored,
    explain,
    for_later,
    in_quotes,
    joined,
    phrase,
    plural_phrase,
    retellable,
    speaking,
    spoken,
    tell,
    tell_or,
)

__all__ = [
    "ENGLISH",
    "Language",
    "Told",
    "authored",
    "explain",
    "for_later",
    "in_quotes",
    "joined",
    "phrase",
    "plural_phrase",
    "retellable",
    "speaking",
    "spoken",
    "tell",
    "tell_or",
]
