"""A study as pandas frames."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from numbers import Integral
from os import PathLike, fspath
from pathlib import Path

import pandas as pd

from elicit import frames
from elicit.analysis.levels.quantification import Quantification
from elicit.api.ingesting import IngestReport, ingest_report, one_of, texts, texts_by_name
from elicit.errors import Channel, Code, ElicitError, InputError, counted, quote
from elicit.files import answer_export
from elicit.files.answer_frames import frame_bytes
from elicit.files.answer_table.directions import SKIP, Decision, More, TableOptions
from elicit.files.batch import from_bytes, from_paths
from elicit.frames import Series
from elicit.report.printouts.model_records import records_json
from elicit.risk import doubts_in
from elicit.risk.analyses.node_tables import node_table_content
from elicit.risk.analyses.records.exporting import LOSES_DEPENDENCE
from elicit.store.database import Database
from elicit.tables.writing import Content
from elicit.workflow.core.access import Caller, command_line, reading
from elicit.workflow.intake import collect
from elicit.workflow.results import export, rankings, records
from elicit.workflow.results.choosing import chosen_results
from elicit.workflow.results.single_answers import single_answers

_LOG = logging.getLogger("elicit")
_CONSENT_STATED = "As stated by the program that handed in the answers."


class Study:
    """A study in a database, with the rights of a facilitator. `open_study` gives one.

    Each call reads the study as it stands, and nothing stays open between calls. Each frame has `attrs["notes"]`,
    with the sentences that the command prints beside the same export. A frame of results also has
    `attrs["doubts"]`, with the `code`, `text`, `about` and `serious` of each doubt.

    Attributes
    ----------
    name
        The study's name in the database.
    """

    name: str

    def __init__(self, name: str, db: str | PathLike[str] | None = None) -> None:
        _check_type("name", name, str, "text")
        _check_type("db", db, str | PathLike | None, "a path or a URL")
        with Database(None if db is None else fspath(db)) as database, reading(command_line(database), name):
            if backup := database.backup_before_migration:
                _LOG.warning("The database was migrated. Its earlier state is kept in %s.", backup)
            # The working folder and $ELICIT_DB may change later.
            self._location = (
                database.path.resolve() if database.path else database.url.render_as_string(False)
            )
        self.name = name

    def __repr__(self) -> str:
        return f"Study({self.name!r})"

    @contextmanager
    def _caller(self) -> Iterator[Caller]:
        with Database(self._location) as database:
            yield replace(command_line(database), channel=Channel.PYTHON)

    def answers(self, *, round: int | None = None) -> pd.DataFrame:
        """List the single answers, under the experts' pseudonyms. Excluded answers are among them.

        Parameters
        ----------
        round : int, optional
            Only this round. By default all rounds are given.

        Returns
        -------
        DataFrame
            A row for each latest answer and part in each round, with `expert`, `round`, `question`, `part`,
            `value` and `state`. A value is a probability from 0 to 1, or a number in its own unit. The state
            is answered, carried, declined, unanswered or unreadable, and only the first two have a value.
        """
        with self._caller() as caller:
            found = single_answers(caller, self.name, _whole("round", round))
        rows = [row for each in found.answers for row in answer_export.rows_of(each)]
        types = dict.fromkeys(answer_export.COLUMNS, "str") | {"round": "int64", "value": "float64"}
        return _frame((answer_export.COLUMNS, rows), found.notes, types)

    def questions(self, *, round: int | None = None, quantification: str | None = None) -> pd.DataFrame:
        """Pool the answers to each question.

        Parameters
        ----------
        round : int, optional
            The round's number. By default it is the last round.
        quantification : str, optional
            The name of a frozen quantification, in place of the study as it stands.

        Returns
        -------
        DataFrame
            A row for each question and part, with the columns of `elicit export --questions`.
        """
        found = self._results(round, quantification)
        return _result_frame(export.question_content(found), found, export.QUESTION_FIGURES)

    def nodes(
        self, *, round: int | None = None, quantification: str | None = None, updated: bool = False
    ) -> pd.DataFrame:
        """Make the node table. The functions of `elicit.risk` take it as their `values`.

        Parameters
        ----------
        round, quantification : optional
            As for `questions`.
        updated : bool, default False
            Give the values after updating with the records. Such a table loses the dependence between inputs.

        Returns
        -------
        DataFrame
            A row for each node, and each parameter that is fed or overridden, with the columns of `elicit export`.
        """
        found = self._results(round, quantification)
        if not updated:
            return _result_frame(export.node_content(found), found, {"probability": "float64"})
        with self._caller() as caller:
            rows = records.updated_rows(caller, export.with_updating(caller, found))
        frame = _result_frame(node_table_content(rows), found, {"probability": "float64"})
        frame.attrs["doubts"] = list(map(asdict, doubts_in(rows)))
        frame.attrs["notes"].append(LOSES_DEPENDENCE)
        return frame

    def levels(self, *, round: int | None = None, quantification: str | None = None) -> pd.DataFrame:
        """Work out the safety levels. Each doubt that could change a decision is logged as a warning.

        Parameters
        ----------
        round, quantification : optional
            As for `questions`.

        Returns
        -------
        DataFrame
            A row for each safety level, with `name`, `unit` and `value`. `p05` and `p95` are the ends of its overall
            interval. `at_medians`, `overall_mean` and `experts_mean` are the other figures for it. A study with no
            model has no rows. If records have updated the model, `updated_mean`, `updated_p05` and `updated_p95`
            stand beside them. Compare those with `before_mean`, `before_p05` and `before_p95`, and not with `value`.
        """
        found = self._updated(round, quantification)
        for text in export.serious_caveats(found):
            _LOG.warning("%s", text)
        rows = [(each.name, each.unit, *export.level_figures(found, each)) for each in found.levels]
        types = {"name": "str", "unit": "str"} | dict.fromkeys(export.LEVEL_FIGURES, "float64")
        frame = _result_frame((list(types), rows), found, types)
        updated = export.updated_figures(found)
        for at, column in enumerate(export.UPDATED_FIGURES if updated else ()):
            frame[column] = (
                frame["name"].map({name: each[at] for name, each in updated.items()}).astype(float)
            )
        frame.attrs["notes"] += export.record_notes(found)
        return frame

    def records(self, *, round: int | None = None, quantification: str | None = None) -> pd.DataFrame:
        """Compare the result with the model's records.

        Parameters
        ----------
        round, quantification : optional
            As for `questions`.

        Returns
        -------
        DataFrame
            A row for each record, with the fields of `elicit.risk.ComparedRecord`, and the `questions` below it.
            If records have updated the model, `attrs["updated"]` has the `metrics`, `inputs` and `before` of
            `elicit records --json`.

        Raises
        ------
        ElicitError
            If the study has no records.
        """
        found = self._updated(round, quantification)
        check, columns = records.records_of(found), export.RECORD_COLUMNS
        frame = _result_frame(
            (columns, [[getattr(each, key) for key in columns] for each in check.records]), found, {}
        )
        frame["inputs"] = [each.inputs for each in check.records]
        frame["questions"] = [found.record_questions[each.name] for each in check.records]
        frame.attrs["notes"] += export.record_notes(found)
        frame.attrs["updated"] = records_json(check).get("updated")
        return frame

    def ranking(self, *, round: int | None = None, quantification: str | None = None) -> pd.DataFrame:
        """Rank the items of the study's registers.

        Parameters
        ----------
        round, quantification : optional
            As for `questions`.

        Returns
        -------
        DataFrame
            A row for each item, with `tier`, `item`, `label`, `rank` and `index`. `best_rank` and `worst_rank` are the
            ends of its likely rank, and `split_on` names the questions on which the panel is split. An item that
            fewer than three `experts` rated has no figures. `kendall_w` is that of the whole register.
        """
        found = self._results(round, quantification)
        with self._caller() as caller:
            content, notes = rankings.ranking_content(caller, found)
        frame = _result_frame(content, found, dict.fromkeys(rankings.FIGURES, "float64"))
        frame.attrs["notes"] += notes
        return frame

    def _updated(self, number: int | None, name: str | None) -> Quantification:
        found = self._results(number, name)
        with self._caller() as caller:
            return export.with_updating(caller, found)

    def _results(self, number: int | None, name: str | None) -> Quantification:
        _check_type("quantification", name, str | None, "its name")
        if name is not None and number is not None:
            raise ElicitError("A quantification has its own round. Leave out the round.", code=Code.CONFLICT)
        with self._caller() as caller:
            return chosen_results(caller, self.name, name, _whole("round", number))

    def ingest(
        self,
        frame_or_path: pd.DataFrame | Series | str | PathLike[str],
        consent_given: str | bool | None = None,
        *,
        out_of: int | None = None,
        columns: Mapping[str, str] | None = None,
        skip: Iterable[str] = (),
        answers: Iterable[str] = (),
        kinds: Mapping[str, str] | None = None,
        where: Mapping[str, object] | None = None,
        anonymous: bool | None = None,
        sheets: str | None = None,
        blocks: str | None = None,
        people: Mapping[str, str] | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
    ) -> IngestReport:
        """Store answers in the open round. A frame is read as `elicit ingest` reads the same table in a file.

        Parameters
        ----------
        frame_or_path : DataFrame, Series or path
            A table of answers, or a file or folder that `elicit ingest` takes.
        consent_given : str, optional
            Where the experts gave their consent, if the table does not show it. It is recorded. True records
            only that the program has said so.
        out_of : int, optional
            What the counts of cases are out of: 1 for probabilities. By default it is what each question asks.
            The frame of `answers` needs none.
        columns : mapping of str to str, optional
            What a column holds, by its heading or letter: a question, or a word such as "expert", "question" or
            "round". Here and below, a range such as "D:K" names several columns.
        skip : iterable of str, optional
            The columns to leave out.
        answers : iterable of str, optional
            The only columns that hold answers.
        kinds : mapping of str to str, optional
            What a column's answers are, such as "rating" or "rating:Never,Rarely,Often".
        where : mapping, optional
            Read only the rows that have this value in this column, or one of a list of values.
        anonymous : bool, optional
            Whether each row is another expert, who has no name.
        sheets, blocks : {"questions", "experts", "rounds"}, optional
            What the further sheets hold, and what the repeated blocks of columns hold.
        people : mapping of str to {"same", "new", "skip"}, optional
            Who someone is, by name, where a problem has asked. The name "all" stands for everyone in doubt.
        sheet, encoding : str, optional
            The sheet of a workbook, and the code page of a CSV file that is not Unicode.
        dry_run : bool, default False
            Report what would happen, and store nothing.

        Returns
        -------
        IngestReport
            What was stored, and what was not. If there are problems, a warning is logged.

        Raises
        ------
        ElicitError
            If the table is refused, or has problems and no new answer.
        """
        _check_type("consent_given", consent_given, str | bool | None, "a few words on where it was given")
        _check_type("columns", columns, Mapping | None, "a dict")
        _check_type("skip", skip, Iterable, "a list of headings")
        _check_type("sheet", sheet, str | None, "its name")
        _check_type("encoding", encoding, str | None, "its name")
        _check_type("answers", answers, Iterable, "a list of headings")
        _check_type("kinds", kinds, Mapping | None, "a dict")
        _check_type("people", people, Mapping | None, "a dict")
        _check_type("where", where, Mapping | None, "a dict")
        options = TableOptions(
            out_of=_whole("out_of", out_of),
            sheet=sheet,
            encoding=encoding,
            mapped=texts_by_name(columns) | dict.fromkeys(texts(skip), SKIP),
            answers=texts(answers),
            kinds=texts_by_name(kinds),
            where={str(name): texts(values) for name, values in (where or {}).items()},
            anonymous=None if anonymous is None else bool(anonymous),
            sheets=one_of(More, "sheets", sheets) if sheets else None,
            blocks=one_of(More, "blocks", blocks) if blocks else None,
            people={name: one_of(Decision, "people", said) for name, said in texts_by_name(people).items()},
        )
        if frames.is_frame(frame_or_path) or frames.is_series(frame_or_path):
            files = from_bytes("frame", frame_bytes(frame_or_path, options.named))
            options = replace(options, encoding=None)
        else:
            _check_type("frame_or_path", frame_or_path, str | PathLike, "a frame, or the path of a file")
            files = from_paths([Path(str(fspath(frame_or_path)))])  # type: ignore[arg-type]
        consent = (
            consent_given if isinstance(consent_given, str) else _CONSENT_STATED if consent_given else None
        )
        with self._caller() as caller:
            report = ingest_report(
                list(
                    collect.ingest(caller, self.name, files, collect.Intake(bool(dry_run), consent, options))
                )
            )
        if report.problems and not report.stored:
            raise InputError(*report.problems)
        if report.problems:  # a log never holds an answer, so this only counts them
            _LOG.warning(
                "Not everything was read: %s. See `problems`.", counted(len(report.problems), "problem")
            )
        return report


def _frame(content: Content, notes: Sequence[str], types: Mapping[str, str]) -> pd.DataFrame:
    header, rows = content
    frame = pd.DataFrame(list(rows), columns=list(header)).astype(dict(types))
    frame.attrs["notes"] = list(notes)
    return frame


def _result_frame(content: Content, found: Quantification, types: Mapping[str, str]) -> pd.DataFrame:
    frame = _frame(content, export.caveats(found), types)
    frame.attrs["doubts"] = list(map(asdict, found.doubts))
    return frame


def _check_type(name: str, value: object, wanted: object, remedy: str) -> None:
    if not isinstance(value, wanted):  # type: ignore[arg-type]
        raise ElicitError(
            f"{name} is of the type {type(value).__name__}. Give {remedy}.", code=Code.WRONG_TYPE
        )


def _whole(name: str, value: object) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= 10**9:
        raise ElicitError(
            f"{name} is {quote(value)}. Give a whole number, 1 or more.", code=Code.OUT_OF_RANGE
        )
    return int(value)


def open_study(name: str, db: str | PathLike[str] | None = None) -> Study:
    """Open a study, with the rights of a facilitator.

    Parameters
    ----------
    name : str
        The study's name in the database.
    db : str or Path, optional
        A SQLite file or a PostgreSQL URL. By default it is $ELICIT_DB, or else elicit.sqlite.

    Returns
    -------
    Study
        It gives the answers, questions, nodes and safety levels as pandas frames, and takes in answers.

    Raises
    ------
    ElicitError
        If there is no such database or study.

    References
    ----------
    docs/python.md, which has a worked example.

    Examples
    --------
    >>> import elicit
    >>> try:
    ...     print(elicit.open_study("flood", "absent.sqlite").levels())
    ... except elicit.ElicitError as error:
    ...     print(error.code)
    database
    """
    return Study(name, db)
