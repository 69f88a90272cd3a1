"""Storing a table of answers that were collected elsewhere."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from elicit.errors import Channel, Code, ElicitError, Fault, InputError, counted, sentences
from elicit.files.answer_table import (
    Memory,
    Preview,
    TableAnswers,
    TableOptions,
    plan_answer_table,
    read_answer_table,
)
from elicit.files.parsed_answer import ParsedAnswer
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, Receipt, Round
from elicit.study.answers import UNANSWERED
from elicit.study.question import Question
from elicit.study.questionnaire import digest as digest_of
from elicit.workflow.core.access import Caller, reading
from elicit.workflow.core.lookup import open_round_of
from elicit.workflow.intake.carried import without_carried
from elicit.workflow.intake.collect_workbook import READ_BEFORE, give_consent
from elicit.workflow.intake.merging import TABLE_EDITION
from elicit.workflow.intake.remapping import Remapping
from elicit.workflow.intake.save_answers import FileReport, Remark, finish_if_complete, save_answers
from elicit.workflow.intake.table_memory import memory_of, remember
from elicit.workflow.intake.table_people import People, ask
from elicit.workflow.intake.table_responses import KEPT, Responses
from elicit.workflow.studies.corrections import with_earlier_wordings

CHANNEL = "table"


@dataclass(frozen=True)
class _Reading:
    table: TableAnswers
    round: int
    digest: str  # of the file and its options
    mapped_digest: str  # and of what was said about its columns


def _context(
    caller: Caller, study: str, options: TableOptions
) -> tuple[TableOptions, Mapping[str, Question], Memory]:
    with reading(caller, study) as ledger:
        round_ = open_round_of(ledger)
        questions = with_earlier_wordings(ledger, round_)
        memory = memory_of(ledger, round_)
    if options.round not in (None, round_.number):
        raise ElicitError(
            f"Round {round_.number} is the open one, so answers cannot go into round {options.round}. Check "
            "which round the table is for.",
            code=Code.CONFLICT,
        )
    asked = {each: questions[each] for each in round_.asked}
    return replace(options, round=round_.number), asked, memory


def preview_table(
    caller: Caller, study: str, name: str, content: bytes, options: TableOptions
) -> tuple[Preview, Mapping[str, Question]]:
    """How a table would be read, and the questions that its columns can be mapped to. Nothing is stored."""
    options, asked, memory = _context(caller, study, options.for_file(name))
    return plan_answer_table(content, name, options, asked, memory), asked


def read_table(
    caller: Caller, study: str, name: str, content: bytes, options: TableOptions, consent: str | None
) -> Callable[[Ledger, FileReport], None]:
    """Parse a table, outside any lock. Returns the step that stores it."""
    options, asked, memory = _context(caller, study, options.for_file(name))
    try:
        table = read_answer_table(content, name, options, asked, memory)
    except InputError as error:
        if error.code is Code.NO_HEADER:
            cause = "This is neither a questionnaire from elicit nor a table of answers."
            raise InputError(Fault(name, sentences(cause, error.faults[0].message), error.code)) from None
        raise
    # The same bytes read in another way are another table.
    digest = digest_of(f"{hashlib.sha256(content).hexdigest()}{options.for_receipt()}")
    mapped = digest_of(f"{digest}{sorted(table.applied.items())}") if table.applied else digest
    return partial(_store, _Reading(table, options.round or 0, digest, mapped), consent, caller.channel)


def _store(read: _Reading, consent: str | None, channel: Channel, ledger: Ledger, report: FileReport) -> None:
    table, round_ = read.table, open_round_of(ledger)
    if round_.number != read.round:
        raise ElicitError(
            f"Round {read.round} was closed while the file was being read. Check the round, and try again.",
            code=Code.WRONG_STATE,
        )
    receipts = {each.digest for each in ledger.all(Receipt, round=round_.number)}
    # An old file must not undo later corrections, even if other tables have changed the known columns since.
    read_before = (read.mapped_digest in receipts and not table.revised) or (
        read.digest in receipts and not table.chosen
    )
    responses = Responses(ledger, table, round_.number)
    asked = responses.settle_numbers()
    remapping = Remapping(ledger, table, round_.number, CHANNEL)
    if read_before and not remapping.corrects:
        remember(ledger, round_, table)
        report.note(READ_BEFORE)
        remapping.ask(report)
        return
    _check_round(ledger, read, round_.number)
    if table.doubt:
        raise InputError(table.doubt)
    _report(table, channel, report)
    names = list(table.answers)
    if asked:
        ask(report, responses.numbered[0], asked, channel)
        names = [name for name in names if not table.respondents[name].number]
    new = responses.without_earlier(names, report)
    experts = People(ledger, remapping, consent, channel, report).experts(new)
    refusing = sum(table.respondents[name].consent is False for name in new)
    # A table that was only partly read gets no receipt, so that it can be handed in again.
    is_whole = bool(experts) and len(experts) + refusing == len(new) and not (asked or table.plan.unsure)
    experts = responses.without_older(experts, CHANNEL, report)
    remapping.take_back(report)
    for name, expert in experts.items():
        if expert.consented is None:
            give_consent(ledger, expert, "" if table.respondents[name].consent else consent or "")
    _save(round_, experts, remapping, responses, report)
    remember(ledger, round_, table)
    for digest in sorted({read.digest, read.mapped_digest} - receipts) if is_whole else ():
        ledger.add(Receipt(round=round_.number, digest=digest))
    ledger.record(f"took in a table for round {round_.number}: {counted(report.stored, 'answer')}")


def _save(
    round_: Round,
    experts: Mapping[str, Expert],
    remapping: Remapping,
    responses: Responses,
    report: FileReport,
) -> None:
    ledger, table = remapping.ledger, remapping.table

    def origin(parsed: ParsedAnswer) -> str:
        return f"{remapping.marks(parsed)} {KEPT}"

    if table.own.simulated and not ledger.study.simulated:
        report.note(
            "The table says that its answers are simulated, but this study is not marked as simulated."
        )
    for name, parsed in without_carried(ledger, round_, table, experts, report).items():
        pseudonym = experts[name].pseudonym
        # Under a corrected layout, the same response says something else.
        fresh = parsed if table.revised else responses.without_repeated(name, pseudonym, parsed, report)
        save_answers(ledger, round_, pseudonym, fresh, CHANNEL, TABLE_EDITION, report, origin)
        if any(each.response != UNANSWERED for each in parsed):
            finish_if_complete(ledger, round_, pseudonym)
    responses.keep(experts)


def _check_round(ledger: Ledger, read: _Reading, number: int) -> None:
    earlier = [each.round for each in ledger.all(Receipt, digest=read.digest) if each.round != number]
    if earlier and not read.table.has_rounds:
        raise ElicitError(
            f"This table was read in round {earlier[0]}, so it cannot also count for round {number}. "
            "Leave it out.",
            code=Code.CONFLICT,
        )
    if read.table.round not in (None, number) and ledger.answers(round=number):
        raise ElicitError(
            f"The table has only round {read.table.round}, and round {number} has answers already. "
            f"Open round {read.table.round} first.",
            code=Code.CONFLICT,
        )


def _report(table: TableAnswers, channel: Channel, report: FileReport) -> None:
    report.plan = table.plan
    for note in table.notes:
        report.note(note.on(channel).message)
    report.problems += [
        Remark.at(each.cell, each.fault.on(channel).message, each.fault.code) for each in table.strays
    ]
