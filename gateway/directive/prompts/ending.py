"""Prompts to close and end the session."""

from collections.abc import Iterator

from gateway.directive import cad_entry
from gateway.directive.prompts import steps
from gateway.directive.prompts.builder import Prompt, PromptBuilder, command_action
from gateway.directive.states import State


def unread_text(b: PromptBuilder) -> Iterator[Prompt]:
    if b.has_session and b.session.texted_after_closing:
        yield b.prompt("read_new_text", "end", command_action("I have read it", "mark_read"), urgent=True)


def close_and_end(b: PromptBuilder) -> Iterator[Prompt]:
    session = b.session
    if not b.has_session or session.transfer or cad_entry.is_owed(session, b.profile, b.agency):
        return
    if session.state is not State.CLOSING and steps.any_urgent(b):
        return
    if not session.closed:
        close = command_action("Send closing", "close", sends=b.wording("closing"))
        why = "The caller asked not to be texted" if session.no_text else "The link to the caller was down"
        quietly = command_action("End without a text", "end", reason=why)
        if not session.no_text:
            quietly = quietly.needing_second_key("The caller has not been told that help is coming.")
        yield b.prompt("close", "close", *[quietly] * (session.no_text or session.is_cut_off), close)
    elif not session.texted_after_closing:
        yield b.prompt("end", "end", command_action("End session", "end"))
