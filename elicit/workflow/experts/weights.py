"""Finding the experts whom a table of weights names. A name is neither stored nor repeated in a message."""

import math
from collections.abc import Mapping, Sequence

from elicit.errors import Code, ElicitError, Fault, InputError
from elicit.files.roster import Weight
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert
from elicit.workflow.core.identities import Directory
from elicit.workflow.core.lookup import where_pseudonyms_are


def weights_by_pseudonym(ledger: Ledger, given: Sequence[Weight] | Mapping[str, float]) -> dict[str, float]:
    rows = [Weight((name,), value) for name, value in given.items()] if isinstance(given, Mapping) else given
    if not all(math.isfinite(row.value) and row.value >= 0 for row in rows) or not any(
        row.value for row in rows
    ):
        raise ElicitError("Weights must be 0 or more, and not all 0. Correct them.", code=Code.OUT_OF_RANGE)
    pseudonyms, directory = {each.pseudonym for each in ledger.all(Expert)}, Directory(ledger)
    listing = where_pseudonyms_are(ledger)
    weights: dict[str, float] = {}
    faults = []
    for row in rows:
        found = list(pseudonyms & {name.strip().upper() for name in row.names}) or directory.find(row.names)
        if not found:
            cause = "There is no such expert. Give a pseudonym, or an address or name that the study knows."
            faults.append(Fault(row.place, cause, Code.UNKNOWN_NAME).with_remedy(listing))
        elif len(found) > 1:
            cause = "Several experts have this name. Write the address or the pseudonym instead of the name."
            faults.append(Fault(row.place, cause, Code.AMBIGUOUS).with_remedy(listing))
        elif found[0] in weights:
            cause = "The expert has a weight already. Remove one of the rows."
            faults.append(Fault(row.place, cause, Code.DUPLICATE))
        else:
            weights[found[0]] = float(row.value)
    if faults:
        raise InputError(*faults)
    return dict(sorted(weights.items()))  # the order of a table's rows would tell who is who
