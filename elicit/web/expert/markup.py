"""The HTML of questions and their fields. Every piece of a user's text is escaped here."""

import json
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from elicit.languages import authored, joined, phrase, tell
from elicit.study.answers import State, local_entries
from elicit.study.assignment import Entry, Feedback, OwnLevel
from elicit.study.briefing.papers import place_of
from elicit.study.guidance import NO_PREMISE, how_to_answer, in_words
from elicit.study.kinds import kind_of
from elicit.study.question import Question, figure, rounded
from elicit.study.questionnaire import Tier
from elicit.study.shown_records import ShownRecord, record_texts
from elicit.study.spread import (
    KEEP_ANSWER,
    LOGARITHMIC,
    NO_PICTURE,
    SHARE_OF_CHIPS,
    Spread,
    Strip,
    can_keep,
    spread_of,
)
from elicit.web.expert.own_distribution import chip_bins, implied, ticks
from elicit.web.widgets import paragraph


def questions(
    tiers: Iterable[Tier],
    feedback: Mapping[str, Feedback],
    *,
    keep: bool = True,
    papers: Mapping[str, str] | None = None,
    records: Sequence[ShownRecord] = (),
) -> str:
    """With `keep`, an answer of the last round can be given again by one tap. `papers` is HTML, by place."""
    pieces, premise = [], None
    for tier, section in ((each, section) for each in tiers for section in each.sections):
        if section.lines[0].first.item:
            row = [line.first for line in section.lines]
            if section is tier.sections[0]:
                pieces += [_explained(each, (papers or {}).get(place_of(each), "")) for each in tier.wordings]
            on_record = "".join(paragraph(each, "aside") for each in record_texts(records, row))
            fields = "".join(field(each, feedback.get(each.id), each.title, keep=keep) for each in row)
            pieces.append(card(section.title, f'{on_record}<div class="item">{fields}</div>'))
            continue
        lines = [line.asked for line in section.lines if line.asked]
        if lines and section.title:
            pieces.append(f"<h2>{escape(section.title)}</h2>")
            premise = None
        for asked in lines:
            if asked[0].premise != premise:
                pieces.append(paragraph(asked[0].premise or phrase(NO_PREMISE) * bool(premise), "premise"))
                premise = asked[0].premise
            explanation = " ".join(filter(None, (asked[0].explanation, how_to_answer(asked[0]))))
            fields = "".join(field(each, feedback.get(each.id), section.title, keep=keep) for each in asked)
            links = (papers or {}).get(place_of(asked[0]), "")
            on_record = "".join(paragraph(each, "aside") for each in record_texts(records, asked))
            pieces.append(card(asked[0].text, paragraph(explanation, "quiet") + links + on_record + fields))
    return "".join(pieces)


def _explained(question: Question, links: str) -> str:
    """One of a register's questions. It stands once, above all the items."""
    explanation = paragraph(joined(" ", question.explanation, how_to_answer(question)), "quiet")
    text = paragraph(question.title, "strong") + paragraph(joined(" ", question.premise, question.text))
    return f'<div class="briefing">{text}{explanation}{links}</div>'


def card(text: str, html: str) -> str:
    return f'<fieldset class="question"><legend class="text strong">{escape(text)}</legend>{html}</fieldset>'


def field(
    question: Question, feedback: Feedback | None = None, condition: str = "", *, keep: bool = True
) -> str:
    """The condition stands at each field, since on a phone its heading is soon out of sight."""
    boxes = (
        chip_bins(question)
        if question.is_histogram
        else _choices(question) + "".join(_box(question, part) for part in range(len(question.parts)))
    )
    room = " pictured" * (question.has_range and not question.is_histogram)
    name = "; ".join(filter(None, (condition, question.column_label)))
    group = f' role="group" aria-label="{escape(name)}"' if name else ""
    advice = phrase("Your reasons or assumptions, with no names")
    return (
        f'<div class="field" data-question="{escape(question.id)}"{group}>{paragraph(condition, "condition")}'
        f'{boxes}<div class="state answer-status{room}" role="status"></div>{_beside(question, feedback, keep)}'
        f'<label class="tick"><input type="checkbox" class="declined">{escape(phrase("Cannot say"))}</label>'
        f"<details><summary>{escape(phrase('Add a comment'))}</summary>"
        f'<label class="entry">{escape(advice)}<textarea rows="3"></textarea></label>'
        '<div class="comment-status" role="status"></div></details></div>'
    )


def text_field(question: Question) -> str:
    """A field for words alone. They are saved as a question's comment is."""
    return (
        f'<div class="field" data-question="{escape(question.id)}">'
        f'<label class="entry">{escape(question.title)}<textarea rows="4"></textarea></label>'
        '<div class="comment-status" role="status"></div></div>'
    )


def _box(question: Question, part: int) -> str:
    # A number input would turn 0,5 into 5 without a word, and a maxlength would cut what is pasted.
    # A phone's number pad has no minus and no letters.
    kind = kind_of(question)
    scale, choices = kind.for_part(question, part), kind.choices(question)
    digits = scale.stored_limits[0] >= 0 and not any(label for _, label in choices)
    name = ", ".join(filter(None, (question.column_label, question.parts[part].label))) or phrase(
        "Your answer"
    )
    name += f" ({scale.unit_label})" if scale.unit_label else ""
    keys = "decimal" if digits else "text"
    return f'<label class="entry">{escape(name)}<input type="text" inputmode="{keys}" autocomplete="off"></label>'


def _choices(question: Question) -> str:
    """Buttons that fill the field: in one row if only the ends have labels, or else one below the other."""
    choices = kind_of(question).choices(question)
    if not choices:
        return ""
    stacked, group = any(label for _, label in choices[1:-1]) and not question.item, phrase("Choose one")
    buttons = "".join(
        f'<button type="button" value="{number}" aria-pressed="false" '
        f'aria-label="{escape(f"{number} {label}".strip())}">'
        f"<b>{number}</b>{escape(label) * stacked}</button>"
        for number, label in choices
    )
    ends = "".join(
        f"<span>{escape(label and f'{number} = {label}')}</span>"
        for number, label in (choices[0], choices[-1])
    )
    return (
        paragraph(question.column_label, "strong")
        + f'<div class="choices{" stacked" * stacked}" role="group" aria-label="{escape(group)}">{buttons}</div>'
        + ("" if stacked else f'<div class="ends quiet" aria-hidden="true">{ends}</div>')
    )


def dots(probability: float) -> str:
    full, rest = divmod(round(probability * 100, 9), 1)
    kinds = ["on"] * int(full) + ["part"] * bool(rest)
    marks = "".join(f'<i class="{kind}"></i>' for kind in kinds) + "<i></i>" * (100 - len(kinds))
    label = phrase("{number} of 100 dots are marked", number=figure(rounded(probability * 100)))
    return f'<div class="dots" role="img" aria-label="{escape(label)}">{marks}</div>'


def answer_status(
    question: Question,
    saved: Entry,
    stored: bool,
    refusal: str,
    notes: Sequence[str],
    warnings: Sequence[str] = (),
    *,
    has_aside: bool = False,
) -> str:
    kind, values = kind_of(question), saved.response.values
    if refusal or saved.problem:
        sentences = [
            phrase("Not saved as an answer.") if refusal or not saved.in_file else "",
            refusal or saved.problem,
        ]
        if values:
            earlier = kind.show_answer(question, values)
            sentences.append(phrase("Your earlier answer, {answer}, still counts.", answer=earlier))
        return paragraph(joined(" ", *sentences), "bad")
    doubt = paragraph("\n".join(warnings), "doubt")
    if saved.response.state is State.UNANSWERED:
        return paragraph(phrase("Not answered yet."), "quiet") + doubt
    if saved.response.state is State.DECLINED:
        way_back = paragraph(phrase("Remove the mark to get back what you had entered.") * has_aside, "quiet")
        return f"<div>{paragraph(_taken(phrase('you cannot say'), stored), 'good')}{way_back}</div>"
    analysed = paragraph(kind.show_analysed(question, values))
    said = paragraph(_taken(in_words(question, saved.response), stored), "good")
    said += analysed + paragraph(joined(" ", *notes), "quiet")
    if question.has_range:
        advice = paragraph(kind.advice(question, values), "doubt")
        return f"<div>{said}{implied(question, values)}</div>{advice}{doubt}"
    if analysed or not (question.is_probability and question.central) or question.has_options:
        return f"<div>{said}</div>{doubt}"
    middle = values[question.central[0]]
    scale = paragraph(
        phrase("That is {number} in 100.", number=figure(rounded(middle * 100)))
        if question.out_of != 100
        else "",
        "quiet",
    )
    return f"{dots(middle)}<div>{said}{scale}</div>{doubt}"


def _taken(entry: str, stored: bool) -> str:
    return phrase("Saved: {entry}.", entry=entry) if stored else phrase("Read as: {entry}.", entry=entry)


def own_level(level: OwnLevel) -> str:
    """The two levels, with bars that start at 0."""
    longest = max(level.own, level.panel) if min(level.own, level.panel) >= 0 else 0
    rows = "".join(
        f"<div>{paragraph(whose, 'quiet')}{paragraph(words, 'strong')}"
        + (f'<i aria-hidden="true" style="width: {value / longest:.1%}"></i>' if longest else "")
        + "</div>"
        for whose, value, words in level.figures
    )
    return f'<div class="own-level">{paragraph(tell(authored(level.label)), "strong")}{rows}</div>'


def comment_status(saved: Entry, stored: bool, refusal: str) -> str:
    if refusal:
        return paragraph(joined(" ", phrase("Your comment is not saved."), refusal), "bad")
    return paragraph(_taken(phrase("your comment"), stored) if saved.comment else "", "quiet")


def waiting_words() -> dict[str, str]:
    """What the browser says of an edit that the server has not confirmed yet."""
    return {
        "saving": paragraph(phrase("Saving…"), "quiet"),
        "late": paragraph(phrase("Not saved yet. Keep this page open, and check your connection."), "bad"),
    }


def _beside(question: Question, feedback: Feedback | None, keep: bool) -> str:
    pieces = []
    if question.anchor is not None:
        anchor = kind_of(question).show_value(question, question.anchor)
        pieces.append(paragraph(phrase("Value in an earlier study: {value}", value=anchor)))
    if feedback:
        spread = spread_of(question, feedback)
        pieces += [
            paragraph(phrase("The last round"), "strong"),
            picture(question, spread) if spread else "",
            paragraph("\n".join(feedback.lines(question))),
            "" if spread else paragraph(phrase(NO_PICTURE)),
            *(
                paragraph(phrase("From the panel: {comment}", comment=comment), "voice")
                for comment in feedback.comments
            ),
        ]
        if keep and feedback.own and can_keep(feedback):
            entry = {"texts": local_entries(question, feedback.own), "declined": not feedback.own.values}
            pieces.append(
                f'<button type="button" class="keep" aria-pressed="false" data-entry="{escape(json.dumps(entry))}">'
                f"{escape(phrase(KEEP_ANSWER))}</button>"
            )
    return f'<div class="aside beside">{"".join(pieces)}</div>' if pieces else ""


def picture(question: Question, spread: Spread) -> str:
    """The panel's spread. It is plain HTML, so it needs no chart library and no further request."""
    keys = [("half", phrase("Middle half of the panel")), ("median", phrase("Median"))]
    unit = question.unit_label
    if spread.of_bins:
        keys, unit = [("half", phrase("The pool"))], f"{phrase(SHARE_OF_CHIPS)} (%)"
    keys += [("own", phrase("Your last answer"))] * (spread.strips[0].own is not None)
    key = "".join(f'<span><i class="{style}"></i>{escape(words)}</span>' for style, words in keys)
    note = paragraph(phrase(LOGARITHMIC) * spread.scale.logarithmic)
    return (
        f'<div class="spread">{"".join(map(_strip, spread.strips))}'
        f"{ticks(spread.scale)}{paragraph(unit, 'unit')}"
        f'<div class="key" aria-hidden="true">{key}</div>{note}</div>'
    )


def _strip(strip: Strip) -> str:
    own = "" if strip.own is None else f'<i class="own" style="left: {strip.own:.1%}"></i>'
    return (
        f'{paragraph(strip.label)}<div class="strip" role="img" aria-label="{escape(strip.description)}">'
        f'<i class="half" style="left: {strip.q1:.1%}; width: {strip.q3 - strip.q1:.1%}"></i>'
        f'<i class="median" style="left: {strip.median:.1%}"></i>{own}</div>'
    )
