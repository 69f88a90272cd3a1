"""Splitting names and texts into words that can be compared, in any letter case and script."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from elicit.store.tables import Contact
from elicit.tables.cells import fold

Keys = tuple[str, ...]

# Thai, Lao, Burmese, Khmer, Japanese, Chinese and Korean set no space after a name. Each letter counts as a word.
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7af"
    "\uf900-\ufaff\U00020000-\U0003ffff"
)
_PLAIN_LETTERS = str.maketrans("øłđ\u0131", "oldi")
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})

TITLES = frozenset(
    re.findall(
        r"\w+",
        """mr mrs ms miss mx dr prof professor sir dame lord lady capt captain cdr commander lt lieutenant
        admiral col colonel major sgt chief officer engineer eng ing dipl master pilot first second third mate
        senior herr frau kapitan mme mlle monsieur madame capitaine commandant sr sra srta senor senora capitan
        skipper surveyor inspector superintendent director manager doctor kapten kaptein kapitein
        jr phd msc bsc md ceng ii iii""",
    )
)
PARTICLES = frozenset(
    re.findall(r"\w+", "van von der den de del della di da das dos du la le el al bin ibn ben ter ten af zu")
)
# Names that are everyday words too, in the languages that elicit ships. A study's own texts add to them.
ORDINARY = TITLES | frozenset(
    re.findall(
        r"\w+",
        """january february march april may june july august september october november december monday friday
        sunday spring summer autumn winter north south east west day will mark bill pat sue rob art ray max
        frank grant hope faith joy rose dawn sky guy jack chase drew dean victor christian patience young old
        long short little small large strong best good sharp swift rich low love power price case key bell
        black white brown green gray grey gold silver stone wood woods hill hall field fields ford brook brooks
        banks bridge bridges lake rivers waters wells church house street lane park forest marsh wall gates
        page king bishop cook baker smith fisher hunter porter miller mason walker carpenter shepherd steward
        fletcher chandler marshall foreman freeman seaman mariner shipman fox bird wolf fish storm frost snow
        flood burns sparks rain hull ward more can man sun son song tan ran chin pan ting german english french
        holland england ireland france jordan expert panel member user test anonymous unknown
        koch fischer schneider muller richter zimmermann kaufmann berg klein gross lang jung braun schwarz weiss
        sommer mai petit grand blanc noir pierre marin boulanger charpentier marchand fontaine chevalier avril
        mar luz cruz paz sol rosa blanco bravo guerrero marinero castillo domingo mayo julio esperanza victoria""",
    )
)


class Word(NamedTuple):
    start: int
    end: int
    key: str  # without letter case and accents


@cache
def _word_pattern() -> re.Pattern[str]:
    # `\w` leaves out the marks with which accents, and the vowels of many scripts, are written.
    marks = "".join(each for each in map(chr, range(0x10000)) if unicodedata.category(each)[0] == "M")
    letter = rf"[^\W\d_{_UNSPACED}]"
    return re.compile(rf"[{_UNSPACED}][{marks}]*|{letter}(?:{letter}|[{marks}\u00ad\u200c\u200d])*|\d+")


@lru_cache(maxsize=50_000)
def _key(word: str) -> str:
    apart = unicodedata.normalize("NFD", fold(word)).translate(_PLAIN_LETTERS)
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", apart))


def words_of(text: str) -> list[Word]:
    return [Word(*each.span(), _key(each.group())) for each in _word_pattern().finditer(text)]


def keys_of(text: str) -> Keys:
    return tuple(each.key for each in words_of(text))


def is_unspaced(text: str) -> bool:
    return bool(re.match(f"[{_UNSPACED}]", text))


class Spellings:
    """Some people's whole names and addresses, and the parts of their names. True marks a surname."""

    def __init__(self, contacts: Iterable[Contact]) -> None:
        self.whole: set[Keys] = set()
        self.parts: dict[Keys, bool] = {}
        self.addresses: set[str] = set()
        self.hidden: set[str] = set()
        for contact in contacts:
            self.hidden.update(contact.alias.split())
            self.addresses.add(fold(contact.email))
            for name in {contact.name, contact.name.translate(_SPELLED_OUT)}:
                self._add(name)

    def add_part(self, keys: Keys, surname: bool) -> None:
        self.parts[keys] = surname or self.parts.get(keys, False)

    def _add(self, written: str) -> None:
        pieces = _pieces(written)
        keys = [keys_of(each) for each in pieces]
        if len(together := sum(keys, ())) > 1:
            self.whole |= {keys_of(written), together, (*keys[-1], *sum(keys[:-1], ()))}
            self.whole.add(keys[0] + keys[-1] if len(keys) > 2 else together)
        if len(pieces) == 1 and is_unspaced(pieces[0]):
            if len(together) <= 4:  # as in Chinese and Korean, where the first letter is the surname
                self.add_part(together[:1], True)
                self.add_part(together[1:], False)
            return
        for index, (piece, own) in enumerate(zip(pieces, keys, strict=True)):
            last = index == len(pieces) - 1
            # In many countries the surname comes first. It is then often short, or written in capitals.
            surname = last or index > 0 or len(piece) <= 2 or (piece.isupper() and not written.isupper())
            for part in [own] if is_unspaced(piece) else [own, *((key,) for key in own)]:
                text = "".join(part)
                is_word = is_unspaced(text) or (len(text) > 1 and not text.isdigit())
                if is_word and (text not in PARTICLES or (part == own and (last or index == 0))):
                    self.add_part(part, surname)


def _pieces(written: str) -> list[str]:
    """A roster's name without its titles and remarks, and with what stood before a comma at the end."""
    sections = [
        [piece for piece in re.split(r"[\s.\u00b7\u30fb]+", section) if keys_of(piece)]
        for section in (re.sub(r"[(\[].*?[)\]]", " ", written).strip() or written).split(",")
    ]
    pieces = [piece for section in (*sections[1:], sections[0]) for piece in section]
    names = [piece for piece in pieces if not TITLES.issuperset(keys_of(piece))]
    # "Sarah Major" has a surname, though it is a title too.
    return [*names, pieces[-1]] if len(names) < 2 and pieces and pieces[-1] not in names else names
