"""The ranking of a register."""

from dataclasses import asdict
from typing import Any

from elicit.analysis.answers.registers import RegisterResult
from elicit.report.printouts import Printout, with_rows
from elicit.report.tables.registers import ranking_table, register_in_words, risk_matrix, split_table


def register_json(register: RegisterResult) -> dict[str, Any]:
    names = [each.name for each in register.factors]
    return {
        "tier": register.tier,
        "index": register.index,
        "pooling": register.pooled_by,
        "kendall_w": register.concordance and register.concordance.w,
        "concordance": register.concordance and asdict(register.concordance),
        "items": [
            {
                **asdict(each),
                "factors": dict(zip(names, each.factors, strict=False)),
                "split": bool(each.split_on),
            }
            for each in register.items
        ],
        "notes": register.notes,
    }


def register_printout(register: RegisterResult) -> Printout:
    yield from with_rows(ranking_table(register), split_table(register), risk_matrix(register))
    yield register_in_words(register)
