"""Rules for the caller's language, and for translations to and from it."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.inputs import TranslationReport
from gateway.directive.rule_context import RuleContext
from gateway.directive.session import Translation
from gateway.directive.states import Trigger
from gateway.errors import Invalid
from gateway.reading.reader import reader_for


def set_language(ctx: RuleContext, command: c.SetLanguage) -> None:
    ctx.transition_as_agency(Trigger.ANNOTATE)
    if command.language not in ctx.profile.languages:
        raise Invalid("unknown_language", f"The languages are {', '.join(ctx.profile.languages)}.")
    ctx.record(e.LanguageSet(language=command.language))


def update_detected_language(ctx: RuleContext) -> None:
    session = ctx.session
    language = reader_for(ctx.profile).language.detect(session.language_evidence)
    if language and language != session.language and not session.language_chosen:
        ctx.record(e.LanguageSet(language=language))


def on_translation(ctx: RuleContext, report: TranslationReport) -> None:
    """A translated reply is sent as an automatic message, so it is held if the session is silent."""
    if report.text is None:
        ctx.record(e.Translated(message=report.message, trouble=report.trouble))
        return
    translation = Translation(language=report.language, english=report.english or report.text, by="machine")
    if report.english is None:
        ctx.record(e.Translated(message=report.message, translation=translation))
    elif ctx.session.is_open:
        ctx.reply(report.text, automatic=True, translation=translation)
    else:
        ctx.record(e.Translated(message=report.message, trouble="The session ended before it was translated"))
