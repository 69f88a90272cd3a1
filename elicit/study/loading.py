"""From a questionnaire as it is written to its questions, with every fault found on the way."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any

from pydantic import TypeAdapter

from elicit.errors import Code, Fault, InputError, Key, Message, quote, sentences, suggest
from elicit.fields import fields_of
from elicit.languages import ENGLISH, phrase, speaking
from elicit.study import schema
from elicit.study.briefing.practice import practice_faults
from elicit.study.kinds import KINDS, kind_of
from elicit.study.kinds.kind import Feeds, KeyFault
from elicit.study.question import AnswerShape, Feed, Question, show_number
from elicit.study.questionnaire import Line, Questionnaire, Section, Slot, Tier, in_context
from elicit.study.registers import ONE_NUMBER, register_faults
from elicit.study.translation.checking import language_faults
from elicit.study.wording import COMMON_KEYS, NOTHING, Wording, title_from
from elicit.units import same_unit
from elicit.yamlfile import Document, KeyPath, parse_document

MAX_QUESTIONS = 10_000
MAX_CONTEXTS = 20

_FEED_NOTHING = Message(
    'Write "feeds: nothing".', editor='Let it feed "Nothing".', workbook='Write "nothing" under "feeds".'
)
_GIVE_VALUES = Message(
    'Give "values", or write "feeds: nothing".',
    editor='Give the points values, or let it feed "Nothing".',
    workbook='Give "values", or write "nothing" under "feeds".',
)
_FEED_BY_OPTION = Message(
    'Write "feeds: {{option: node, ...}}".',
    editor="Choose what each option feeds.",
    workbook='Write option=event; option=event under "feeds".',
)

ContextKey = tuple[str, str]  # a context and a condition, either of which may be empty

_WORDING: TypeAdapter[Wording] = TypeAdapter(schema.AnyWording)


@lru_cache(maxsize=32)
def parse_questionnaire(text: str) -> Questionnaire:
    """Read the text that `Questionnaire.text` gives."""
    questionnaire, faults = build(parse_document(text, "questionnaire", "questionnaire"), text)
    if faults:
        raise InputError(*faults)
    return questionnaire


@lru_cache(maxsize=32)
def for_experts(text: str) -> Questionnaire:
    """The questionnaire without what experts must never receive: true values, and anchors that are off."""
    document = parse_document(text, "questionnaire", "questionnaire")
    for tier in document.data["tiers"].values():
        for wording in tier["questions"].values():
            wording.pop("true_value", None)
            if not document.data.get("show_anchors"):
                wording.pop("anchor", None)
    return build(document, document.text())[0]


def build(document: Document, text: str | None = None) -> tuple[Questionnaire, list[Fault]]:
    """As much of the questionnaire as is sound, and the faults in the rest."""
    document.check_format(schema.FORMAT)
    file, faults = _sound_part(document)
    builder = _Builder(document, file)
    with speaking(ENGLISH):  # the result is shared, whoever asked for it first
        tiers = builder.tiers()
    faults += builder.faults
    faults += [] if faults else _pair_faults(document, tiers)
    faults += [
        document.fault(("practice", name, key), message, code)
        for name, written in file.practice.items()
        for key, message, code in practice_faults(name, written, file.out_of)
    ]
    if not tiers and not faults:
        faults.append(
            document.fault(["tiers"], "No question is asked. Add a tier with a question.", Code.MISSING)
        )
    if (
        text is None and not faults
    ):  # a stored study must open even if a later release drops one of its phrases
        faults += [document.fault(*each) for each in language_faults(file)]
    return Questionnaire(file, tiers, text or document.text()), faults


def tiers_of(file: schema.File) -> tuple[Tier, ...]:
    """The tiers of a file that has no faults. The standard labels of each kind are in the current language."""
    written = {name: {"questions": tier.questions} for name, tier in file.tiers.items()}
    return _Builder(Document("questionnaire", {"tiers": written}, {}), file).tiers()


def _pair_faults(document: Document, tiers: tuple[Tier, ...]) -> list[Fault]:
    """The faults of the keys by which one question names another."""
    questions, faults = {each.id: each for tier in tiers for each in tier.questions}, []
    for question, (key, check) in product(questions.values(), _NAMING_KEYS.items()):
        if (name := getattr(question, key)) is None:
            continue
        path = ("tiers", question.tier, "questions", question.name, key)
        if (other := questions.get(name)) is None or other is question:
            others = [each for each in questions if each != question.id]
            message = f"There is no other question {quote(name, 200)}. {suggest(name, others)}"
            faults.append(document.fault(path, message, Code.UNKNOWN_NAME))
        elif found := check(question, other):
            faults.append(document.fault(path, *found))
    # A register would repeat each fault for every item.
    return list({(each.place, each.code): each for each in reversed(faults)}.values())[::-1]


def _limit_fault(question: Question, other: Question) -> tuple[str, Code] | None:
    if question.point_numbers != other.point_numbers:
        return (
            f"The answer to {other.id} is on another scale. Name a question with the same points.",
            Code.CONFLICT,
        )
    if other.has_options or not same_unit(question.stored_unit, other.stored_unit):
        cause = f"The answer to {other.id} is not one number in the same unit."
        return f"{cause} Name a question with one number in that unit.", Code.CONFLICT
    return None


def _weight_fault(question: Question, other: Question) -> tuple[str, Code] | None:
    if other.shape not in ONE_NUMBER:
        cause = f"The answer to {other.id} is not one number, so it cannot be a weight."
        return f"{cause} Name a rating or a question with one number.", Code.WRONG_TYPE
    if other.pooled_limits[0] < 0:
        cause = f"The answer to {other.id} can be negative, but a weight cannot."
        return f"{cause} Let its scale start at 0 or higher.", Code.OUT_OF_RANGE
    if question.shape is AnswerShape.RANKS:
        return "A ranking cannot be weighted. Remove the weight.", Code.CONFLICT
    return None


_NAMING_KEYS = {"at_most": _limit_fault, "weight_by": _weight_fault}


def _sound_part(document: Document) -> tuple[schema.File, list[Fault]]:
    """Validate the file. If only questions are at fault, go on without them, to find the other faults too."""
    try:
        return document.validate(schema.File), []
    except InputError as error:
        data = dict(document.data)
        try:
            data["tiers"] = {name: _without_unsound(tier) for name, tier in data["tiers"].items()}
            return schema.File.model_validate(data), list(error.faults)
        except (ValueError, TypeError, LookupError, AttributeError):
            raise error from None


def _without_unsound(tier: dict[str, dict[str, object]]) -> dict[str, object]:
    def sound(wording: object) -> bool:
        try:
            _WORDING.validate_python(wording)
        except ValueError:
            return False
        return True

    return {**tier, "questions": {name: each for name, each in tier["questions"].items() if sound(each)}}


class _Builder:
    def __init__(self, document: Document, file: schema.File) -> None:
        self.document = document
        self.file = file
        self.faults: list[Fault] = []
        self.size = 0
        self.labels = file.contexts  # in a register, its items take the place of the contexts

    def fault(self, path: KeyPath, message: str, code: Code) -> None:
        self.faults.append(self.document.fault(path, message, code))

    def known(self, names: list[str], path: KeyPath) -> list[str]:
        for name in names:
            if name in self.labels:
                continue
            if self.labels is not self.file.contexts:
                message = f"The tier has no item {quote(name)}. {suggest(name, self.labels)}"
                self.fault((*path, name), message, Code.UNKNOWN_NAME)
            else:
                advice = suggest(name, self.file.contexts)
                self.fault(
                    (*path, name),
                    Message(
                        '{name} is not listed under "contexts". {advice}',
                        editor="{name} is not among the contexts. {advice}",
                        workbook='{name} is not on the sheet "Contexts". {advice}',
                        name=quote(name),
                        advice=advice,
                    ),
                    Code.UNKNOWN_NAME,
                )
        return [name for name in dict.fromkeys(names) if name in self.labels]

    def tiers(self) -> tuple[Tier, ...]:
        return tuple(tier for name in self.file.tiers if (tier := self.tier(name)).sections)

    def tier(self, name: str) -> Tier:
        tier, path = self.file.tiers[name], ("tiers", name)
        self.labels = tier.items or self.file.contexts
        if tier.items:
            contexts, conditions = [""], list(tier.items)
        else:
            contexts = self.known(tier.contexts, (*path, "contexts")) or [""]
            conditions = self.known(list(tier.conditions), (*path, "conditions")) or [""]
        written = self.document.data["tiers"][name]["questions"]
        for steps, message, code in register_faults(tier):
            self.fault((*path, *steps), message, code)
        for each in tier.ask or []:
            if each not in written:
                self.fault(
                    (*path, "ask"),
                    f"The tier has no question {quote(each)}. {suggest(each, written)}",
                    Code.UNKNOWN_NAME,
                )
        asked = [each for each in dict.fromkeys(tier.ask or tier.questions) if each in tier.questions]
        asked = [] if tier.ask == [] else asked
        self.size += len(asked) * len(contexts) * len(conditions)
        if self.size > MAX_QUESTIONS or len(contexts) > MAX_CONTEXTS:
            limits = f"{MAX_QUESTIONS:,} questions, and a tier at most {MAX_CONTEXTS} contexts"
            raise InputError(
                self.document.fault(path, f"A study may have at most {limits}. Split it.", Code.TOO_LARGE)
            )
        slots = {each: self.slots(name, each, contexts, conditions) for each in asked}
        sections = []
        for condition in conditions:
            lines = [
                Line(
                    in_context(f"{name}.{each}", condition),
                    tuple(found.get((c, condition)) for c in contexts),
                    _premise(tier, tier.questions[each], condition),
                )
                for each, found in slots.items()
            ]
            if kept := tuple(line for line in lines if any(line.slots)):
                sections.append(Section(self.labels.get(condition, ""), kept))
        columns = tuple(self.file.contexts.get(context, "") for context in contexts)
        return Tier(
            name, tier.title or title_from(name), tier.background, columns, tuple(sections), tier.index
        )

    def slots(
        self, tier: str, name: str, contexts: list[str], conditions: list[str]
    ) -> dict[ContextKey, Slot]:
        wording, path = self.file.tiers[tier].questions[name], ("tiers", tier, "questions", name)
        before = len(self.faults)
        for key, message, code in _wording_faults(wording, self.file.tiers[tier], self.file):
            self.fault((*path, key), message, code)
        # A wording with faults may have no shape, so what it feeds is then left unchecked.
        shape = None if len(self.faults) > before else KINDS[wording.kind].question(wording, self.file.out_of)
        for key, message, code in kind_of(shape).scale_faults(shape) if shape else ():
            self.fault((*path, key), message, code)
        feeds = shape and kind_of(shape).feeds(shape)
        if feeds and (message := _feed_fault(wording, feeds)):
            self.fault((*path, "feeds"), message, Code.WRONG_TYPE)
        only = set(self.known(wording.only, (*path, "only")))
        self.known(
            [step for each in wording.same.items() for step in "/".join(each).split("/")], (*path, "same")
        )
        for key, about in fields_of(type(wording)).items():
            table = getattr(wording, key)
            by_option = key == "feeds" and feeds in (None, Feeds.INPUTS_BY_OPTION)
            if about.by_context and isinstance(table, dict) and key != "same" and not by_option:
                self.known([step for context in table for step in context.split("/")], (*path, key))
        if only and not only & {*contexts, *conditions}:
            self.fault(
                (*path, "only"), "The tier has none of these contexts. Name one that it has.", Code.MISSING
            )
        places: list[Any] = list(
            product(*([each for each in group if each in only] or group for group in (contexts, conditions)))
        )
        sources = {place: _source(place, wording.same) for place in places}
        for source in sources.values():
            if sources.get(source) != source:
                message = (
                    f"{quote(_joined(source))} is not asked itself. "
                    "Name a context in which the question is asked."
                )
                self.fault((*path, "same"), message, Code.CONFLICT)
        if shape is None or len(self.faults) > before:
            return {}
        groups: dict[ContextKey, list[ContextKey]] = {source: [source] for source in sources.values()}
        for place, source in sources.items():
            if place != source:
                groups[source].append(place)
        questions = {source: self.question(tier, name, shape, group) for source, group in groups.items()}
        return {place: Slot(questions[source], place != source) for place, source in sources.items()}

    def question(self, tier_name: str, name: str, shape: Question, places: list[ContextKey]) -> Question:
        """The question asked at the first of `places`, which stands for them all."""
        tier = self.file.tiers[tier_name]
        wording, context = tier.questions[name], _joined(places[0])
        out_of, minimum, maximum = shape.out_of, shape.minimum, shape.maximum

        def value(key: str) -> float | None:
            given = getattr(wording, key)
            number = given.get(context) if isinstance(given, dict) else given
            if number is None:
                return None
            low, high = number if minimum is None else minimum, number if maximum is None else maximum
            if not low <= number <= high or (shape.logarithmic and number <= 0):
                message = (
                    f"{show_number(number)} is not a possible answer. Write it as an expert would answer."
                )
                self.fault(("tiers", tier_name, "questions", name, key), message, Code.OUT_OF_RANGE)
            return float(number / (out_of or 1))

        anchor = value("anchor")
        sides = [
            ([each for each in dict.fromkeys(side) if each], set(every))
            for side, every in zip(zip(*places, strict=True), (tier.contexts, tier.conditions), strict=True)
        ]
        premise = _premise(tier, wording, places[0][1])
        pictured = _counts_in(premise)
        if (
            shape.is_probability
            and not wording.premise
            and str(self.file.out_of) in pictured
            and str(out_of) not in pictured
        ):
            message = (
                f"The premise speaks of {self.file.out_of:,} cases, but the answer is out of {out_of:,}."
            )
            self.fault(
                ("tiers", tier_name, "questions", name, "out_of"),
                Message("{cause} Give the question its own {key}.", cause=message, key=Key("premise")),
                Code.CONFLICT,
            )
        return replace(
            shape,
            id=in_context(f"{tier_name}.{name}", context),
            tier=tier_name,
            title=wording.title or title_from(name),
            text=wording.text,
            explanation=wording.explanation,
            premise=premise,
            context=context,
            item=context if tier.items else "",
            context_label=tier.items.get(context)
            or "; ".join(self.label(side) for side, every in sides if 0 < len(side) < len(every)),
            column_label=self.label(sides[0][0]),
            group_label="; ".join(self.label([each]) for each in places[0] if each),
            case_label="; ".join(self.label(side) for side, _ in sides if side),
            anchor=anchor if self.file.show_anchors else None,
            true_value=value("true_value"),
            feeds=tuple(
                dict.fromkeys(feed for place in places for feed in _feeds(wording, shape, _joined(place)))
            ),
            at_most=wording.at_most and self.other_question(tier_name, wording.at_most, places[0]),
            weight_by=wording.weight_by and self.other_question(tier_name, wording.weight_by, places[0]),
            compare_with=wording.compare_with and in_context(wording.compare_with, context),
        )

    def other_question(self, tier: str, name: str, place: ContextKey) -> str:
        """The full id of a question that is named from `place`: in the same context, as far as it has one."""
        name = name if "." in name.partition("@")[0] else f"{tier}.{name}"
        stem, _, written = name.partition("@")
        other_tier, _, other = stem.partition(".")
        found = self.file.tiers.get(other_tier)
        named = written.split("/") if written else []
        if (
            not found
            or other not in found.questions
            or not set(named) <= {*found.contexts, *found.conditions, *found.items}
        ):
            return name
        # What is a context in one tier may be a condition in another.
        context, condition = (
            next((each for each in (*named, *place) if each in side), "")
            for side in (found.contexts, found.items or found.conditions)
        )
        return in_context(stem, _joined(_source((context, condition), found.questions[other].same)))

    def label(self, contexts: list[str]) -> str:
        labels = [self.labels[name] for name in contexts]
        if len(labels) < 2:
            return "".join(labels)
        return str(phrase("{others} and {last}", others=", ".join(labels[:-1]), last=labels[-1]))


def _premise(tier: schema.Tier, wording: Wording, condition: str) -> str:
    return wording.premise or " ".join(filter(None, (tier.premise, tier.conditions.get(condition, ""))))


def _counts_in(text: str) -> set[str]:
    return {re.sub(r"\D", "", number) for number in re.findall(r"\d+(?:[,. ]\d{3})*", text)}


def _joined(place: ContextKey) -> str:
    return "/".join(filter(None, place))


def _source(place: ContextKey, same: dict[str, str]) -> ContextKey:
    """Where the answer for `place` is given.

    An entry for `context/condition` wins over an entry for only one of them.
    """
    context, condition = place
    if context and condition and _joined(place) in same:
        context, _, condition = same[_joined(place)].partition("/")
        return context, condition or place[1]
    return same.get(context, context), same.get(condition, condition)


def _feeds(wording: Wording, shape: Question, context: str) -> Iterator[Feed]:
    if isinstance(wording.feeds, list):
        yield from (Feed(in_context(node, context)) for node in wording.feeds if node != NOTHING)
    elif wording.feeds and kind_of(shape).feeds(shape) is Feeds.INPUTS_BY_OPTION:
        for part, option in enumerate(wording.options):
            yield from (Feed(in_context(node, context), part) for node in wording.feeds.get(option, []))
    elif wording.feeds:
        yield from (Feed(node) for node in wording.feeds.get(context, []) if node != NOTHING)


def _wording_faults(wording: Wording, tier: schema.Tier, file: schema.File) -> Iterator[KeyFault]:
    kind = KINDS[wording.kind]
    for key in sorted(wording.model_fields_set - COMMON_KEYS - kind.keys(wording)):
        article = "an" if kind.name[0] in "aeiou" else "a"
        what = f"{article} {kind.name} question {'with' if wording.unit else 'without'} a unit"
        message = Message(
            "{key} does not apply to {what}. Remove it, or change {kind}.",
            key=Key(key),
            what=what,
            kind=Key("kind"),
        )
        yield key, message, Code.CONFLICT
    yield from kind.wording_faults(wording)
    if wording.minimum is not None and wording.maximum is not None and wording.minimum >= wording.maximum:
        yield "minimum", "The minimum is not below the maximum. Correct one of them.", Code.CONFLICT
    if wording.scale == "log" and wording.maximum is not None and wording.maximum <= 0:
        yield "maximum", "On a log scale every answer is above 0. Raise the maximum.", Code.CONFLICT
    has_premise = wording.premise or tier.premise or any(tier.conditions.values())
    # "In how many of 100 repairs" says itself which cases to imagine.
    names_cases = str(wording.out_of or file.out_of) in _counts_in(wording.text)
    if kind.needs_premise and not (has_premise or names_cases or file.collected_elsewhere):
        yield (
            "text",
            'The question has no premise. Give it or its tier one, such as "Imagine 100 fires."',
            Code.MISSING,
        )


def _feed_fault(wording: Wording, feeds: Feeds) -> str:
    if wording.feeds in (None, [NOTHING]):
        return ""
    if feeds is Feeds.NOTHING:
        remedy = _GIVE_VALUES if "values" in KINDS[wording.kind].keys(wording) else _FEED_NOTHING
        return sentences("These answers give no number that a model could take.", remedy)
    by_option = isinstance(wording.feeds, dict) and set(wording.feeds) <= set(wording.options)
    if feeds is Feeds.INPUTS_BY_OPTION and not by_option:
        return sentences("This question feeds the model option by option.", _FEED_BY_OPTION)
    return ""
