"""The table of the kinds of question. `docs/architecture.md` says how to add one."""

from elicit.study.kinds.frequency import Frequency
from elicit.study.kinds.histogram import Histogram
from elicit.study.kinds.interval import Interval
from elicit.study.kinds.kind import Kind
from elicit.study.kinds.quantiles import Quantiles
from elicit.study.kinds.quantity import Quantity
from elicit.study.kinds.range import Range
from elicit.study.kinds.ranking import Ranking
from elicit.study.kinds.rate import Rate
from elicit.study.kinds.rating import Rating
from elicit.study.kinds.shares import Shares
from elicit.study.question import Question

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (
        Frequency(),
        Rate(),
        Quantity(),
        Range(),
        Quantiles(),
        Interval(),
        Histogram(),
        Shares(),
        Ranking(),
        Rating(),
    )
}


def kind_of(question: Question) -> Kind:
    return KINDS[question.kind]
