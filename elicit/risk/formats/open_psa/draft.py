"""The content of a model file while it is made from Open-PSA, and where each part of it came from."""

from collections import Counter, defaultdict
from typing import Any

from elicit.errors import some
from elicit.risk.formats.open_psa.elements import Element
from elicit.risk.model.entries import ORIGIN
from elicit.yamlfile import KeyPath

Entry = dict[str, Any]


class Draft:
    """`origins` holds, for each input, its expression or else the element that has none yet.

    `rests` holds, for a number that follows from the others of its fork, its expression and their names.
    """

    def __init__(self, data: Entry, root: Element) -> None:
        self.data = data
        self.places: dict[KeyPath, str] = {(): root.place}
        self.taken: set[str] = set()
        self.origins: dict[str, Element] = {}
        self.rests: dict[Element, list[str]] = {}
        self._made: Counter[str] = Counter()
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)

    def put(self, path: KeyPath, entry: Any, element: Element) -> None:
        holder = self.data
        for depth, key in enumerate(path[:-1], 1):
            is_tree = depth == 2 and path[0] == "fault_trees"
            holder = holder.setdefault(str(key), {"plain_names": True} if is_tree else {})
            self.places.setdefault(path[:depth], element.place)
        holder[str(path[-1])] = entry
        self.places[path] = element.place

    def fresh(self, stem: str) -> str:
        """A new name that ends in a number."""
        while True:
            self._made[stem] += 1
            if (name := f"{stem}-{self._made[stem]}") not in self.taken:
                self.taken.add(name)
                return name

    def free(self, name: str) -> str:
        """This name or, if it is taken, a new one like it."""
        if name in self.taken:
            return self.fresh(name)
        self.taken.add(name)
        return name

    def note(self, sentence: str, name: str) -> None:
        """Add a name to a note. The `{}` of the sentence takes all its names."""
        self._notes[sentence][name] = None

    def notes(self) -> list[str]:
        return [sentence.replace("{}", some(list(names))) for sentence, names in self._notes.items()]


def labelled(element: Element) -> Entry:
    return {"label": element.label} if element.label else {}


def described(element: Element) -> Entry:
    notes = element.notes
    return labelled(element) | {key: notes[key] for key in ORIGIN if key in notes}
