"""The first wording of a question for one input: a count of cases, a rate or a quantity."""

import math
import re
from collections.abc import Sequence
from typing import Any

from elicit.authoring.starting.input_roles import Role, Use, Uses, common_route
from elicit.risk import Node, Parameter
from elicit.units import plural, same_unit, singular

_LONGEST_UNIT = 30
_HOURS_IN_A_YEAR = 8760
_NO_UNIT = ("", "-", "1", "float", "int", "bool")  # Open-PSA lists types among its units
_PROBABILITY_UNIT = re.compile(r"probability|fraction|share|(?:\w+ )?(?:per |1?/)demand|demands?-1")
_PROBABILITY_NAME = re.compile(r"\b(?:p|pfd|hep|prob|probability|chance|likelihood|fraction|share)\b")
_EVENTS = r"(?:events?|failures?|occurrences?|times|incidents?|accidents?|fires?|leaks?|demands?|1)"


def words(name: str) -> str:
    text = " ".join(re.split(r"[\s_-]+", name)).strip()[:110] or "Unnamed"
    return text[0].upper() + text[1:]


def premise(out_of: int, route: Sequence[str] = ()) -> str:
    if not route:
        return f"Imagine {out_of:,} cases in which the system is called on to work."
    since = f" In each of them, this has happened since: {'; '.join(route[1:])}." if route[1:] else ""
    return f"Imagine {out_of:,} cases of this event: {route[0]}.{since}"[:1000]


def draft_wording(
    members: Sequence[Node | Parameter], uses: Uses, *, named: bool
) -> tuple[dict[str, Any], str]:
    """One wording for an input in all its contexts, and the unit that had to be assumed, if any.

    With `named`, the wording names the context.
    """
    part = members[0]
    used = [use for each in members for use in uses.roles.get(each.name, ())]
    values = [each.probability if isinstance(each, Node) else each.value for each in members]
    values = [value for value in values if not math.isnan(value)]
    where = f" ({', '.join(part.context)})" if named and part.context else ""
    route = common_route(uses.routes, [each.name for each in members])
    if isinstance(part, Node):
        return _count((part.label or words(part.kind.rpartition(".")[2])) + where, values, route), ""
    own = part.label if part.label != part.kind else words(part.kind)
    unit = "" if part.unit.strip().lower() in _NO_UNIT else part.unit.strip()
    if _is_probability(part, unit, used, values):
        return _count(_event(part, own, used, Role.PROBABILITY) + where, values, route), ""
    exposure, assumed = _exposure(part, unit, used)
    if exposure and min(values, default=0) >= 0:
        return _rate(_event(part, own, used, Role.RATE) + where, values, exposure), assumed
    wording = _quantity(own + where, values, unit or _implied_unit(used, Role.DURATION), used)
    if not exposure and part.period and unit.lower() == "fit":
        label = _event(part, own, used, Role.RATE) + where
        wording |= {"text": f"How many times does this happen in {part.period}: {label[:900]}?"}
    return wording, ""


def _event(part: Parameter, own: str, used: Sequence[Use], role: Role) -> str:
    """A parameter with no label takes that of the event whose probability or rate it is."""
    events = list(dict.fromkeys(use.event for use in used if use.role is role and use.event))
    if part.label != part.kind or not events:
        return own
    return events[0] if len(events) == 1 else f"{own}, as in {', '.join(events[:3])}"


def _implied_unit(used: Sequence[Use], role: Role) -> str:
    return next((use.time_unit for use in used if use.role is role and use.time_unit), "")


def _is_probability(part: Parameter, unit: str, used: Sequence[Use], values: Sequence[float]) -> bool:
    roles = {use.role for use in used}
    if part.is_probability:
        return True
    if not all(0 <= value <= 1 for value in values):
        return False
    if Role.PROBABILITY in roles and (not unit or any(use.event for use in used)):
        return True
    if unit:
        return bool(_PROBABILITY_UNIT.fullmatch(unit.lower()))
    name = re.sub(r"[_.-]", " ", f"{part.kind} {part.label}").lower()
    return bool(_PROBABILITY_NAME.search(name)) and not roles & {Role.RATE, Role.DURATION}


def _exposure(part: Parameter, unit: str, used: Sequence[Use]) -> tuple[str, str]:
    """What a rate counts its events in, such as "ship-years", and its unit if that is only assumed."""
    is_used_as_rate = any(use.role is Role.RATE for use in used)
    if not unit:
        if implied := _implied_unit(used, Role.RATE):
            return plural(implied), ""
        return ("years", "per year") if is_used_as_rate else ("", "")
    counted, *per = re.split(r"\s*(?:/|\bper\b)\s*", unit, maxsplit=1)
    period, counted = (per[0], counted.lower()) if per else (part.period, "")
    # "EUR per year" counts no events, and "per 1,000 hours" has a size of its own.
    counts_events = not counted or is_used_as_rate or re.fullmatch(_EVENTS, counted)
    if not (period and counts_events) or re.search(r"\d|/|\bper\b|thousand|illion", period):
        return "", ""
    exposure = plural(period)
    fits = len(exposure) <= _LONGEST_UNIT and same_unit(f"per {singular(exposure)}", unit)
    return (exposure if fits else ""), ""


def _enough_for_one(values: Sequence[float], most: int) -> int:
    """The power of ten in which something this rare happens at least once."""
    return int(10 ** min(max(math.ceil(-math.log10(max(values)) - 1e-9), 0), most))


def _count(label: str, values: Sequence[float], route: Sequence[str]) -> dict[str, Any]:
    wording: dict[str, Any] = {
        "title": label[:120],
        "text": f"In how many of these cases does this happen: {label[:900]}?",
        "explanation": "",
    }
    if 0 < max(values, default=0) < 0.01:
        out_of = _enough_for_one(values, 6)
        return wording | {"out_of": out_of, "premise": premise(out_of, route)}
    return wording | ({"premise": premise(100, route)} if route else {})


def _rate(label: str, values: Sequence[float], exposure: str) -> dict[str, Any]:
    usual = 1_000_000 if exposure.endswith("hours") else 100
    out_of = _enough_for_one(values, 9) if max(values, default=0) > 0 else usual
    span = f"{out_of:,} {exposure if out_of > 1 else singular(exposure)}"
    years = float(f"{out_of / _HOURS_IN_A_YEAR:.2g}")
    in_years = f", which is about {years:,.0f} years" if exposure == "hours" and years >= 2 else ""
    return {
        "title": label[:120],
        "kind": "rate",
        "out_of": out_of,
        "unit": exposure,
        "premise": f"Imagine systems like this one over {span} in all{in_years}.",
        "text": f"How many times does this happen in {span}: {label[:900]}?",
        "explanation": "",
    }


def _quantity(label: str, values: Sequence[float], unit: str, used: Sequence[Use]) -> dict[str, Any]:
    events = list(dict.fromkeys(use.event for use in used if use.event))
    may_be_negative = min(values, default=0) < 0 or re.search(r"°|\bdeg|celsius|^[CF]$|^dB", unit)
    return {
        "title": label[:120],
        "kind": "quantity",
        **({"unit": unit} if 0 < len(unit) <= _LONGEST_UNIT else {}),
        **({} if may_be_negative else {"minimum": 0}),
        "premise": "Imagine the system in its usual state.",
        "text": f"What is your best estimate of this{unit and f', in {unit[:80]}'}: {label[:850]}?",
        "explanation": f"The model uses it for: {', '.join(events[:3])}."[:1000] if events else "",
    }
