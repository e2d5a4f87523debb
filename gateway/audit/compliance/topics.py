"""Says what each clause is about, so that none is shown as a bare number."""

from collections import defaultdict

from gateway.profile.model import Profile
from gateway.util.text import in_words

_TOPICS = {
    "log_on": "Staffing the desk",
    "relief": "Relief",
    "answer": "Answer time",
    "verify_location": "Verifying the location",
    "five_ws": "The five Ws",
    "document": "Entering the call in CAD",
    "fire": "Telling Fire",
    "nonresponse": "The nonresponse message",
    "slang": "The dispatcher's language",
    "plain_language": "Asking for plain language",
    "close": "The closing message",
    "end": "Ending the session",
    "silent": "Hiding callers",
    "no_call": "Voice calls",
}
_MOST_NAMED = 3


def topics(profile: Profile) -> dict[str, str]:
    """By the clause as it is cited."""
    named: defaultdict[str, list[str]] = defaultdict(list)
    for name in profile.rules:
        named[profile.cite(name)].append(_TOPICS.get(name, in_words(name)))
    built_in = set(named)
    steps = ((name, each.rule) for name, each in profile.steps.items())
    for name, rule in (*steps, *((name, each.rule) for name, each in profile.playbooks.items())):
        if rule and rule not in built_in:
            named[rule].append(in_words(name))
    return {
        rule: ", ".join(names[:_MOST_NAMED]) + "…" * bool(names[_MOST_NAMED:])
        for rule, names in named.items()
    }
