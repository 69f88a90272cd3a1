"""Finding, in the source, code that takes a finished message apart or puts a user's text in a template."""

import ast

_HOLDS_A_MESSAGE = {"message", "app_message", "remedy"}
_ERRORS = {"error", "fault", "refusal"}
_OF_A_TEXT = {
    "replace",
    "translate",
    "removeprefix",
    "removesuffix",
    "partition",
    "rpartition",
    "startswith",
    "endswith",
}
_OF_A_PATTERN = {"sub", "subn", "search", "match", "fullmatch", "findall", "finditer"}
TEMPLATES = ("app", "editor", "python", "workbook")


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def _is_a_message(node):
    if not isinstance(node, ast.Call):
        return name_of(node) in _HOLDS_A_MESSAGE
    if name_of(node.func) == "str":
        return any(name_of(each) in _ERRORS for each in node.args)
    return name_of(node.func) in ("on", "worded", "message_of")


def _rewrites(node):
    if isinstance(node, ast.Compare):
        return isinstance(node.ops[0], ast.In | ast.NotIn) and _is_a_message(node.comparators[0])
    if not isinstance(node, ast.Call):
        return False
    name = name_of(node.func)
    if name == "Message":
        templates = [*node.args, *(each.value for each in node.keywords if each.arg in TEMPLATES)]
        return any(
            isinstance(part, ast.JoinedStr | ast.BinOp) for each in templates for part in ast.walk(each)
        )
    if name in _OF_A_TEXT and isinstance(node.func, ast.Attribute):
        fills_a_gap = [ast.unparse(each) for each in node.args[:1]] == ["'{}'"]
        return _is_a_message(node.func.value) and not fills_a_gap
    return name == "reworded" or (name in _OF_A_PATTERN and any(map(_is_a_message, node.args)))


def rewritings(source):
    """The lines that do so. A message is known by its name, so one under another name is not found."""
    return sorted({node.lineno for node in ast.walk(ast.parse(source)) if _rewrites(node)})
