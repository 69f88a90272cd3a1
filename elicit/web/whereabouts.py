"""The page, study or step that the user is at, and how the browser's address follows it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from elicit.web.widgets import go


@dataclass(frozen=True)
class Choice:
    """The pages, studies or steps that a user can go to, each with its title."""

    titles: Mapping[str, str]
    default: str

    def valid(self, name: str | None) -> str:
        return name if name is not None and name in self.titles else self.default


def _went_back_or_forward() -> bool:
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def locate(choices: Mapping[str, Choice]) -> dict[str, str]:
    """Where the user is. The address mirrors that, so that a reload and the browser's Back button work.

    The address cannot be what holds it: a run that overtakes another brings the old address back.
    """
    addressed = {name: each.valid(st.query_params.get(name)) for name, each in choices.items()}
    chosen = {
        name: each.valid(st.session_state.get(f"at:{name}") or addressed[name])
        for name, each in choices.items()
    }
    if _went_back_or_forward():
        chosen = addressed
    moved = any(st.session_state.get(f"shown:{name}", value) != value for name, value in chosen.items())
    for name, value in chosen.items():
        for prefix in ("at", "shown", "chooser"):
            st.session_state[f"{prefix}:{name}"] = value
    # Each change of the address is one more entry in the browser's history, so there is one for each move.
    if moved or chosen != addressed:
        st.query_params.update({name: value for name, value in chosen.items() if value})
    return chosen


def offer(name: str, choice: Choice, widget: Callable[..., object], label: str, **more: object) -> None:
    """Draw one of the choices that were given to `locate`."""
    key = f"chooser:{name}"
    widget(
        label,
        list(choice.titles),
        format_func=choice.titles.__getitem__,
        key=key,
        on_change=lambda: go(name, st.session_state[key]),
        **more,
    )


def chooser(
    name: str,
    titles: Mapping[str, str],
    default: str,
    widget: Callable[..., object],
    label: str,
    **more: object,
) -> str:
    """A single choice, whose default may change. So the address always names it."""
    choice = Choice(titles, default)
    chosen = locate({name: choice})[name]
    if st.query_params.get(name) != chosen:
        st.query_params[name] = chosen
    offer(name, choice, widget, label, **more)
    return chosen
