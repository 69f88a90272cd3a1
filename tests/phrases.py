"""The phrases in the source. `python -m tests.phrases` brings the .po files up to date with them."""

import ast
import io
import re
from functools import cache

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from elicit.languages.catalogue import SHIPPED
from tests.suite import ROOT

FOLDER = ROOT / "elicit" / "languages"
TRANSLATED = [code for code in SHIPPED if code != "en"]
FORMS = {"phrase": 1, "for_later": 1, "plural_phrase": 2}


@cache
def calls():
    """Each call with a literal: its original or originals, its keywords, its file and any advice above it.

    Babel's own extractor does not look inside f-strings on Python 3.11.
    """
    found = []
    for file in sorted((ROOT / "elicit").rglob("*.py")):
        if "elicit.languages" not in (source := file.read_text(encoding="utf-8")):
            continue
        lines = source.split("\n")
        for node in sorted(ast.walk(ast.parse(source)), key=lambda each: getattr(each, "lineno", 0)):
            if isinstance(node, ast.Call) and (count := FORMS.get(getattr(node.func, "id", ""))):
                assert not isinstance(node.args[0], ast.JoinedStr), (
                    f"{file}:{node.lineno} hands in an f-string"
                )
                if isinstance(node.args[0], ast.Constant):
                    originals = tuple(each.value for each in node.args[:count])
                    advice = re.findall(r"# Translators: (.*)", lines[node.lineno - 2])
                    keywords = {each.arg for each in node.keywords}
                    found.append((originals if count > 1 else originals[0], keywords, file, advice))
    return found


def read(code):
    with (FOLDER / f"{code}.po").open("rb") as stream:
        return read_po(stream, locale=code, abort_invalid=True)


def write(code, translations):
    catalogue = Catalog(
        code, header_comment="# Machine-translated from English.", project="elicit", fuzzy=False
    )
    for original, _, _, advice in calls():
        catalogue.add(original, translations.get(original), auto_comments=advice).flags.clear()
    for message in catalogue:
        message.flags.clear()
    write_po(stream := io.BytesIO(), catalogue, width=110)
    # Dates and stand-ins for names would change or mislead.
    text = re.sub(r'"(POT?-|Last-T|Report-M|Language-T|Generated).*\n', "", stream.getvalue().decode())
    (FOLDER / f"{code}.po").write_text(text.replace(" VERSION", "").rstrip() + "\n", encoding="utf-8")


if __name__ == "__main__":
    for each in TRANSLATED:
        write(each, {message.id: message.string for message in read(each) if message.id})
