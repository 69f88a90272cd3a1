"""Where a signed-in user is: the study that they have chosen, and the way to another page."""

from dataclasses import dataclass

from elicit.web import widgets
from elicit.workflow.core.access import Caller, Role
from elicit.workflow.studies.studies import StudyInfo


@dataclass(frozen=True)
class PageContext:
    caller: Caller
    info: StudyInfo

    @property
    def study(self) -> str:
        return self.info.name

    @property
    def facilitator(self) -> bool:
        return self.caller.role is Role.FACILITATOR

    def lacks_round(self) -> bool:
        """Whether there is no round that this user may see. In that case, this also shows a note on the page."""
        if self.facilitator and not self.info.rounds:
            widgets.empty(
                'No round has been opened yet. Open one under "Rounds", and the answers will appear here.'
            )
        elif not self.facilitator and self.info.rounds - self.info.open == 0:
            widgets.empty("Results appear here once a facilitator has closed the first round.")
        else:
            return False
        return True

    def lacks_model(self) -> bool:
        if not self.info.has_model:
            widgets.empty(
                "This study has no risk model. A facilitator can add one to its files. You can still "
                "export the pooled answers."
            )
        return not self.info.has_model


def go(page: str, study: str | None = None) -> None:
    widgets.go("page", page)
    if study:
        widgets.go("study", study)
