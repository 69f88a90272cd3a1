"""Doubts about the answers to the questions that matter."""

from collections.abc import Iterator

from elicit.analysis.answers.pooling import score_matrix
from elicit.analysis.levels.doubts.result import (
    MATTERS,
    SERIOUS,
    Ranked,
    Result,
    factor_between,
    named,
    names_of,
    ranked,
)
from elicit.errors import quote

# By the kind of remark: the doubt's code, its text, and the most that it is taken to move a level.
_REMARKS = {
    "camps": (
        "camps",
        "The experts fall into two camps on {}. No single value describes both.",
        2.0,
    ),
    "shared_tail": (
        "tail",
        "On {}, this way of pooling gives every expert the tails of the widest answer. That stretches the interval.",
        2.0,
    ),
    "all_equal": (
        "all_equal",
        "Every expert gave the same answer to {}. The interval uses a confidence class in place of their spread.",
        MATTERS,
    ),
}


def remarks(result: Result) -> Iterator[Ranked]:
    for kind, (code, text, most) in _REMARKS.items():
        remarked = (each for each in result.used if any(remark.kind == kind for remark in each.remarks))
        questions, factor = result.that_matter(remarked)
        if questions:
            yield ranked(code, text.format(named(questions)), names_of(questions), min(factor, most))
    for each in result.data.anonymous_results.values():
        for remark in (remark for remark in each.remarks if remark.kind == "far_from_model"):
            about = [each.question.id, each.question.compare_with or ""]
            text = f"{quote(each.question.label, 100)} is a check on the model. {remark.text}"
            yield ranked(remark.kind, text, about, min(factor_between(each.value, each.model_value), SERIOUS))


def poor_fits(result: Result) -> Iterator[Ranked]:
    poor = (each for each in result.used if each.is_drawn_from_a_poor_fit)
    questions, factor = result.that_matter(poor)
    if questions:
        text = (
            f"The distribution in use for {named(questions)} fits the answers poorly, "
            "so the interval is only approximate."
        )
        # The level does not use the fit, and the ends of the interval use only its shape.
        yield ranked("poor_fit", text, names_of(questions), factor**0.25)


def little_evidence(result: Result) -> Iterator[Ranked]:
    few = (each for each in result.used if each.main.summary.grade == "insufficient")
    questions, factor = result.that_matter(few)
    if questions:
        unfitted = any(result.data.anonymous_results[each.id].drawn is None for each in questions)
        text = f"Fewer than five experts stand behind {named(questions)}." + unfitted * (
            " The interval uses a confidence class in place of their answers, and may be too narrow."
        )
        yield ranked("few_experts", text, names_of(questions), factor)


def scoring(result: Result) -> Iterator[Ranked]:
    """What Cooke's model itself says of its weights."""
    pooling = result.data.pooling
    if pooling.method.performance and (notes := score_matrix(pooling.matrix)[1].notes):
        yield ranked("scoring", " ".join(notes), [], SERIOUS)
