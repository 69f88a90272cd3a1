"""What the exports of survey tools look like. To add a tool, describe it here.

Every pattern must match the whole of a heading or a cell, after `heading_words`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from elicit.files.people import words

NEVER = "(?!)"
PREVIEWS = "previews or tests"
UNFINISHED = "unfinished responses"


@dataclass(frozen=True)
class Mark:
    """A row is no real response if a column with this heading holds this value."""

    heading: str
    value: str
    meaning: str
    per_form: bool = False  # the column closes one form of several, and speaks only of that form's answers


@dataclass(frozen=True)
class Tool:
    name: str
    first_sign: str  # a heading that every export has
    second_sign: str = ""  # and a cell that it has too, in the header or the row below
    sign_leads: bool = False  # the first sign heads the first column
    own: str = NEVER  # columns that hold no answers
    own_from: str = NEVER  # this column and all after it hold none
    own_if_leading: str = NEVER  # holds none if it stands before all questions, and is not the last column
    lasting_id: str = NEVER  # a number that no other person ever gets
    ids_start_again: bool = False  # that holds only within one project, which numbers its records from 1
    response_id: str = NEVER  # a code that no other response ever gets
    serial: str = NEVER  # a number that starts again at 1 in each survey
    stamp: str = NEVER  # the time of a response
    address: str = NEVER
    name_asked: str = NEVER  # the form's own question, renamed because the tool has a column of that heading
    round: str = NEVER
    wording_row: str = NEVER  # a cell that shows a further header row, with the questions' wording
    other_header_row: str = NEVER
    marks: tuple[Mark, ...] = ()
    numbers_choices: bool = False  # a choice may be exported as its place in the list, so 1 need not be Yes
    codes_choices: bool = False  # a choice may be exported as the code that the survey's author gave it
    worded: str = NEVER  # a column that holds words only if the choices are exported as they were shown


NO_TOOL = Tool("", NEVER)
_REDCAP = Tool(
    "REDCap",
    first_sign="record id|redcap .*|survey (identifier|timestamp)",
    own="redcap .*|(.* )?timestamp|(.* )?complete|survey identifier|repeat (instrument|instance)|data access group",
    lasting_id="(record|study|participant|subject) id",
    ids_start_again=True,
    codes_choices=True,
    worded="(.* )?complete",
    round="(redcap )?event name",
    marks=(Mark("(.* )?complete", "0|incomplete", UNFINISHED, per_form=True),),
)
_TIMESTAMP = "timestamp|zeitstempel|horodat(eur|age)|marca (temporal|de tiempo)"
TOOLS = (
    Tool(
        "LimeSurvey",
        first_sign="(submitdate|lastpage|startlanguage)( .*)?|date submitted|datum abgeschickt|date de soumission"
        "|fecha de envio",
        own="(submitdate|lastpage|startlanguage|startdate|datestamp|ipaddr|refurl)( .*)?|seed( seed)?|last page"
        "|start language|date (started|last action)|ip address|referr(er|ing) url|attribute \\d+"
        "|grouptime\\d+|letzte seite"
        "|ip adresse|weiterleitungs url|adresse ip|url (referente|de reference|de referencia)|direccion ip"
        "|start sprache|zufallsstartwert|zufallsgeneratorstartwert|datum (gestartet|letzte aktivitat)|derniere page"
        "|langue de depart|tete de serie|date de (lancement|la derniere action)|ultima pagina|lenguaje inicial"
        "|semilla|fecha de (inicio|la ultima accion)",
        own_from="interviewtime( .*)?|total time|gesamtzeit|temps total|tiempo total",
        lasting_id="token( .*)?|access code|zugangs(code|schlussel)|code d acces|codigo de acceso",
        serial="id|(id )?response id|antwort id|id de (la reponse|respuesta)",
        stamp="submitdate( .*)?|date submitted|datum abgeschickt|date de soumission|fecha de envio",
        marks=(
            Mark(
                "submitdate( .*)?|date submitted|datum abgeschickt|date de soumission|fecha de envio",
                "|n|na|n a",
                UNFINISHED,
            ),
        ),
        numbers_choices=True,
    ),
    Tool(
        "Qualtrics",
        first_sign="responseid|recorded ?date|distribution ?channel|recipientemail|response type",
        own="(start|end|recorded) ?date|status|response type|ip ?address|progress|duration in seconds|finished"
        "|external ?(data ?)?reference|location ?(latitude|longitude|accuracy)|distribution ?channel|user ?language"
        "|response ?set|q (recaptcha|relevantid|ballotbox|duplicate|totalduration|url|datapolicy|terminate).*"
        "|.* (first click|last click|page submit|click count)|(q\\d+|fl \\d+) do( .*)?|sc\\d+",
        lasting_id="response ?id",
        response_id="response ?id",
        worded="status|response type",
        wording_row="response id|start date|recorded date|recipient email|distribution channel|response type",
        other_header_row="importid .*",
        marks=(
            # The numbers are those of an export with numeric values.
            Mark(
                "status|response type",
                ".*(preview|vorschau|apercu|vista previa).*|survey test|1|2|9|17",
                PREVIEWS,
            ),
            Mark("distribution ?channel", "preview|test", PREVIEWS),
            Mark("status|response type", "(imported |ex )?spam|8|12|40", "marked as spam"),
            Mark("finished", "false|0|falsch|faux|falso", UNFINISHED),
        ),
        numbers_choices=True,
    ),
    Tool(
        "Microsoft Forms",
        first_sign="completion time|fertigstellungszeit|heure de fin|hora de finalizacion",
        second_sign="start time|startzeit|heure de debut|hora de inicio",
        own="(completion|last modified) time|fertigstellungszeit|zeitpunkt der letzten anderung|heure de fin"
        "|heure de la derniere modification|hora de (finalizacion|la ultima modificacion)|language|total points"
        "|gesamtpunktzahl|total des points|total de puntos|puntos totales|quiz ?feedback"
        "|comentarios del cuestionario|grade posted time|quiz mark for .+",
        address=r"(e ?mail|adresse de messagerie|correo electronico)\d",
        name_asked=r"(name|nom|nombre)\d",
        serial="id",
        stamp="start time|startzeit|heure de debut|hora de inicio",
    ),
    Tool(
        "SurveyMonkey",
        first_sign="respondent ?id",
        second_sign="collector ?id|(open ended )?response",
        own="collector ?id|(start|end) ?date|date (created|modified)|ip address|custom (data )?\\d*|custom data",
        lasting_id="respondent ?id",
        numbers_choices=True,
    ),
    _REDCAP,
    # A project may rename its first field.
    replace(_REDCAP, first_sign="(study|participant|subject) id", second_sign=".+ complete", sign_leads=True),
    Tool(
        "KoboToolbox",
        first_sign="_uuid|_submission time",
        own="_.*|start|end|today|deviceid|username|phonenumber|simserial|subscriberid|audit( url)?|meta .*",
        lasting_id="_id",
        serial="_index",
        stamp="_submission time",
        marks=(Mark("_validation status", "(validation status )?not approved", "marked as not approved"),),
        numbers_choices=True,
    ),
    Tool(
        "Google Forms",
        first_sign=_TIMESTAMP,
        sign_leads=True,
        own="total score|gesamtpunktzahl|score total|puntuacion total|quiz mark for .+",
        own_if_leading="score|punktzahl|puntuacion",
        stamp=_TIMESTAMP,
        address="username|nutzername|nom d utilisateur|nombre de usuario",
    ),
)


_QUIZ_MARK = re.compile(
    r".+\[(?:Score|Feedback|Punktzahl|Puntuaci\u00f3n)\]|(?:Points|Punkte|Puntos|Feedback)(?: [-\u2013]| ?:) .+",
    re.DOTALL,
)


def heading_words(text: str) -> str:
    """As `words`, but a leading underscore stays, and so does the sign of a quiz's "[Score]" or "Points -"."""
    plain = words(text)
    if _QUIZ_MARK.fullmatch(text):
        return f"quiz mark for {plain}"
    return f"_{plain}" if text.startswith("_") else plain


def fits(pattern: str, text: str) -> bool:
    return re.fullmatch(pattern, text) is not None


def tool_of(headings: Sequence[str], below: Sequence[str] = ()) -> Tool:
    """The tool that wrote these headings, which have been through `heading_words`."""
    for tool in TOOLS:
        if any(fits(tool.first_sign, each) for each in (headings[:1] if tool.sign_leads else headings)) and (
            not tool.second_sign or any(fits(tool.second_sign, each) for each in (*headings, *below))
        ):
            return tool
    return NO_TOOL
