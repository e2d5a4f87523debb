"""The order of a session's prompts. A tired dispatcher takes the first action unread, so it must be safe."""

from collections.abc import Callable, Iterable, Mapping

from gateway.directive.cautions import caution_for, cautions
from gateway.directive.prompts import assignment, contact, ending, incidents, location, questions, steps
from gateway.directive.prompts.builder import WAIT, Action, Prompt, PromptBuilder
from gateway.directive.session import Session
from gateway.profile.model import Profile

_Source = Callable[[PromptBuilder], Iterable[Prompt]]

# What the caller needs now. Of these, a prompt that can only wait moves behind those that can act.
_NEEDS: tuple[_Source, ...] = (
    assignment.who_has_it,
    # Help is sent.
    incidents.earlier_call,
    incidents.before_any_text,
    contact.reply_problems,
    incidents.cad_problems,
    steps.urgent,
    # Contact is safe.
    contact.lost,
    contact.silence_phone,
    # The place is right.
    location.next_move,
    ending.unread_text,
    # The agency is right.
    location.out_of_area,
    incidents.once_a_place_is_named,
    steps.from_words,
    incidents.routine,
    steps.routine,
    assignment.pending_transfer,
    location.still_open,
    questions.answers_to_record,
    contact.awaiting_answer,
)
_AFTERWARD: tuple[_Source, ...] = (
    questions.yes_or_no,
    questions.reassurance,
    questions.plain_language,
    questions.next_question,
    ending.close_and_end,
)


def prompts(session: Session, profile: Profile, agency: str) -> list[Prompt]:
    """The prompts for one agency. An open session always has one for the agency that holds it."""
    builder = PromptBuilder(session, profile, agency)
    if only := list(assignment.before_anything_else(builder)):
        return only
    general = cautions(session, profile) if builder.has_session else {}

    def collect(sources: Iterable[_Source]) -> list[Prompt]:
        return [_made_safe(prompt, general, builder) for source in sources for prompt in source(builder)]

    needs, afterward = collect(_NEEDS), collect(_AFTERWARD)
    return sorted(needs, key=lambda each: each.waits) + sorted(afterward, key=lambda each: each.optional)


def _made_safe(prompt: Prompt, general: Mapping[str, str], builder: PromptBuilder) -> Prompt:
    """Warns of each action that can do harm and moves it last. If all of them can, waiting comes first."""
    harmless: list[Action] = []
    harmful: list[Action] = []
    for action in prompt.actions:
        warning = action.command and caution_for(
            action.command, general, builder.session, builder.profile, sends=action.sends is not None
        )
        if warning:
            harmful.append(action.needing_second_key(warning))
        else:
            harmless.append(action)
    return prompt.replace(actions=(*(harmless or [WAIT]), *harmful)) if harmful else prompt
