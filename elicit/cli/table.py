"""Every command, in the order in which `--help` lists them.

A command is given as "module:function", within this package. Its help is the function's docstring.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Group(NamedTuple):
    help: str
    commands: "Mapping[str, str | Group]"


ELICIT = Group(
    'Expert elicitation for risk assessment, from questionnaire to safety levels. Start with "elicit demo".',
    {
        "init": "studies.starting:init",
        "check": "studies.checking:check",
        "invite": "panel.members:invite",
        "experts": "panel.members:experts",
        "mail": "rounds.letters:mail",
        "workbooks": "rounds.handing_out:workbooks",
        "ingest": "intake.ingest:ingest",
        "analyse": "results.analyse:analyse",
        "compare": "results.compare:compare",
        "impact": "results.impact:impact",
        "score": "results.score:score",
        "export": "results.export:export",
        "report": "results.report:report",
        "draw": "results.draw:draw",
        "options": "results.control_options:control_options",
        "records": "results.records:records",
        "cards": "rounds.cards:cards",
        "demo": "demo:demo",
        "serve": "hosting.serve:serve",
        "backup": "retention.copies:backup",
        "restore": "retention.copies:restore",
        "audit": "hosting.audit:audit",
        "scrub": "retention.erasure:scrub",
        "study": Group(
            "Add, correct, follow, finish and move studies.",
            {
                "add": "studies.managing:add",
                "update": "studies.managing:update",
                "delete": "retention.erasure:delete",
                "list": "studies.managing:list_",
                "status": "studies.status:status",
                "organiser": "studies.briefing:organiser",
                "preview": "rounds.handing_out:preview",
                "workbook": "studies.managing:workbook",
                "finish": "retention.erasure:finish",
                "leftovers": "retention.erasure:leftovers",
                "mentions": "retention.erasure:mentions",
                "archive": "retention.copies:archive",
                "load": "retention.copies:load",
            },
        ),
        "expert": Group(
            "Manage one expert's link, tiers and data.",
            {
                "link": "panel.members:link",
                "contact": "panel.members:contact",
                "language": "panel.members:expert_language",
                "tiers": "panel.tiers:tiers",
                "merge": "panel.members:merge",
                "data": "panel.own_data:data",
                "withdraw": "retention.erasure:withdraw",
            },
        ),
        "round": Group(
            "Open and close rounds, and see how the panel moves.",
            {
                "open": "rounds.opening:open_",
                "deadline": "rounds.running:deadline",
                "close": "rounds.running:close",
                "reopen": "rounds.running:reopen",
                "cancel": "rounds.running:cancel",
                "list": "rounds.running:list_rounds",
            },
        ),
        "paper": Group(
            "Give the experts background PDFs and links.",
            {
                "add": "studies.briefing:add_paper",
                "list": "studies.briefing:list_papers",
                "remove": "studies.briefing:remove_paper",
            },
        ),
        "practice": Group(
            "Give the experts practice questions, which are not used in any result.",
            {
                "save": "studies.briefing:save_practice",
                "list": "studies.briefing:list_practice",
                "remove": "studies.briefing:remove_practice",
            },
        ),
        "letter": Group(
            "Preview and edit the letters to experts.",
            {"show": "rounds.letters:show_letter", "edit": "rounds.letters:edit_letter"},
        ),
        "language": Group(
            "Translate a study, or change a phrase.",
            {
                "list": "studies.languages:list_languages",
                "sheet": "studies.languages:language_sheet",
                "add": "studies.languages:add_language",
                "remove": "studies.languages:remove_language",
            },
        ),
        "problems": Group(
            "List and settle entries that could not be read.",
            {"list": "intake.problems:list_problems", "settle": "intake.problems:settle"},
        ),
        "follow-up": Group(
            "Go back to an expert, and record the reply.",
            {
                "open": "review.follow_ups:open_",
                "waive": "review.follow_ups:waive",
                "reply": "review.follow_ups:reply",
                "list": "review.follow_ups:list_follow_ups",
            },
        ),
        "exclusion": Group(
            "Leave an answer or an expert out of the results.",
            {
                "add": "review.exclusions:add",
                "undo": "review.exclusions:undo",
                "list": "review.exclusions:list_exclusions",
            },
        ),
        "comments": Group(
            "Read experts' comments, and release them to the panel.",
            {
                "list": "review.comments:list_comments",
                "release": "review.comments:release",
                "retract": "review.comments:retract",
            },
        ),
        "decide": Group(
            "Decide how answers become node values, with a reason.",
            {
                "pooling": "results.decide:pooling",
                "weights": "results.decide:weights",
                "adjustment": "results.decide:adjustment",
                "override": "results.decide:override",
                "evidence": "results.decide:evidence",
                "fit": "results.decide:fit",
                "lean": "results.decide:lean",
                "reuse": "results.decide:reuse",
                "consensus": "results.decide:consensus",
                "comments": "results.decide:comments",
                "undo": "results.decide:undo",
                "list": "results.decide:list_decisions",
            },
        ),
        "quantification": Group(
            "Freeze, compare and confirm sets of node values.",
            {
                "freeze": "results.quantifications:freeze",
                "show": "results.quantifications:show",
                "list": "results.quantifications:list_frozen",
                "confirm": "results.quantifications:confirm",
                "compare": "results.quantifications:compare",
                "rename": "retention.erasure:rename_quantification",
            },
        ),
        "user": Group(
            "The accounts of facilitators and analysts.",
            {
                "add": "hosting.users:add",
                "password": "hosting.users:password",
                "remove": "hosting.users:remove",
                "list": "hosting.users:list_users",
                "setup": "hosting.users:setup",
            },
        ),
        "risk": Group(
            "Evaluate a risk model.",
            {
                "models": "risk.files:models",
                "template": "risk.files:template",
                "evaluate": "risk.evaluation:evaluate",
                "simulate": "risk.uncertainty:simulate",
                "sensitivity": "risk.uncertainty:sensitivity",
                "records": "risk.records:records",
                "cut-sets": "risk.cut_sets:cut_sets",
                "draw": "risk.draw:draw",
                "compare": "risk.uncertainty:compare",
                "cases": "risk.evaluation:cases",
                "nodes": "risk.files:nodes",
                "convert": "risk.convert:convert",
            },
        ),
    },
)
