"""Doubts about the answers to the questions that matter."""

from collections.abc import Iterator, Sequence

from elicit.analysis.answers.performance import score_matrix
from elicit.analysis.inputs.conversions import is_far
from elicit.analysis.levels.doubts.remainders import counts_at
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
from elicit.analysis.levels.overall import at_means
from elicit.analysis.round_data import RoundData
from elicit.errors import quote
from elicit.study.question import Question

# By the kind of remark: the doubt's code, its text, and the most that it is taken to move a level.
_REMARKS = {
    "camps": (
        "camps",
        "The experts fall into two camps on {}. No single value describes both. "
        "Find out whether they have the same case in mind.",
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
        remarked = [each for each in result.used if any(remark.kind == kind for remark in each.remarks)]
        if kind == "all_equal" and result.levels:  # no confidence class can move a probability of 1
            certain = {each.id for each in counts_at(result, (each.question for each in remarked), 1)}
            remarked = [each for each in remarked if each.question.id not in certain]
        questions, factor = result.that_matter(remarked)
        if questions:
            yield ranked(code, text.format(named(questions)), names_of(questions), min(factor, most))
    for each in result.data.anonymous_results.values():
        for remark in (remark for remark in each.remarks if remark.kind == "far_from_model"):
            about = [each.question.id, each.question.compare_with or ""]
            text = f"{quote(each.question.label, 100)} is a check on the model. {remark.text}"
            factor = factor_between(each.value, each.model_value)
            code = "far_from_model" if is_far(factor) else "cross_check"
            yield ranked(code, text, about, min(factor, SERIOUS))


def distorted(result: Result) -> Iterator[Ranked]:
    """Pooled values that are 0, or that the method has lifted. Each is weighed against the mean of its answers."""
    data = result.data
    for kind, code in (("zero", "zero"), ("lifted", "pooling")):
        found = [
            (each, texts)
            for each in result.used
            if (texts := [one.text for one in each.remarks if one.kind == kind])
        ]
        means = at_means(data).pooled if found else data.pooled
        factors = result.moved_by(
            [(each.question, means[data.matrix.centre(each.question)]) for each, _ in found]
        )
        ordered = sorted(zip(factors, found, strict=True), key=lambda each: -each[0])
        if not (ordered := [each for each in ordered if each[0] >= MATTERS or kind == "zero"]):
            continue
        questions = [each.question for _, (each, _) in ordered]
        factor, (first, texts) = ordered[0]
        more = f" The same holds for {named(questions[1:])}." if questions[1:] else ""
        yield ranked(
            code,
            f"{quote(first.question.label, 100)}: {texts[0]}{more}",
            _parts(data, questions, kind),
            factor,
        )
    if questions := [
        each.question for each in result.used if any(one.kind == "all_zero" for one in each.remarks)
    ]:
        text = (
            f"Every answer to {named(questions)} is 0, so the result and its interval treat that as impossible. "
            "An answer of 0 means only that it is rare."
        )
        if not any(each.code == "zero" for each in result.notes):
            yield ranked("zero", text, names_of(questions), SERIOUS)


def _parts(data: RoundData, questions: Sequence[Question], kind: str) -> Iterator[str]:
    """Each question and its inputs. Of a question with options that pooled to 0, only those options."""
    for question in questions:
        yield question.id
        values = data.pooled[data.matrix.centre(question)]
        yield from (feed.node for feed in question.feeds if kind != "zero" or values[feed.part or 0] == 0)


def poor_fits(result: Result) -> Iterator[Ranked]:
    # Two camps fit no distribution, and have a doubt of their own.
    whole = (each for each in result.used if all(remark.kind != "camps" for remark in each.remarks))
    poor = (each for each in whole if each.is_drawn_from_a_poor_fit)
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
