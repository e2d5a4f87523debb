"""The caller's language, and translations to and from it."""

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.reports import TranslationReport
from gateway.directive.session import Translation
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn
from gateway.reading.reader import reader_for


def set_language(turn: Turn, command: c.SetLanguage) -> None:
    turn.pull_for_agency(Trigger.ANNOTATE)
    if command.language not in turn.profile.languages:
        raise Invalid("unknown_language", f"The languages are {', '.join(turn.profile.languages)}.")
    turn.record(e.LanguageSet(language=command.language))


def follow_evidence(turn: Turn) -> None:
    session = turn.session
    language = reader_for(turn.profile).language.verdict(session.language_evidence)
    if language and language != session.language and not session.language_chosen:
        turn.record(e.LanguageSet(language=language))


def note_translation(turn: Turn, report: TranslationReport) -> None:
    """Ours goes to the caller as an automatic message, so silence holds it."""
    if report.text is None:
        turn.record(e.Translated(message=report.message, trouble=report.trouble))
        return
    translation = Translation(language=report.language, english=report.english or report.text, by="machine")
    if report.english is None:
        turn.record(e.Translated(message=report.message, translation=translation))
    elif turn.session.is_open:
        turn.reply(report.text, automatic=True, translation=translation)
    else:
        turn.record(
            e.Translated(message=report.message, trouble="The session ended before it was translated")
        )
