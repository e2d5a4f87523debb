"""A session that we have offered or passed to another agency's own gateway.

The desk puts a report here only while the transfer that it is about still stands.
"""

from gateway.directive import events as e
from gateway.directive.reports import PeerContact, PeerNews, PeerReply
from gateway.directive.rules.marks import set_marks
from gateway.directive.rules.transfers import take_back
from gateway.directive.session import PeerMessage
from gateway.directive.states import State, Trigger
from gateway.directive.turn import Turn


def note_news(turn: Turn, news: PeerNews) -> None:
    session, offer = turn.session, turn.session.transfer
    assert offer
    if news.what == "marked":
        # Clearing a mark here is for a dispatcher here.
        set_marks(turn, silent=news.silent or None, no_call=news.no_call or None)
    elif news.what == "declined":
        take_back(turn, offer, "declined", news.reason)
    elif news.what == "accepted":
        if session.state is State.TRANSFERRING:
            turn.pull(Trigger.PEER_ACCEPT)
            turn.record(e.PeerAccepted())
    elif session.state is State.TRANSFERRING:
        take_back(turn, offer, "declined", "They ended it without accepting it")
    # A text that crossed their ending rings there as a new session, so we go on relaying.
    elif session.last_text_seq <= (news.seen or 0):
        turn.pull(Trigger.PEER_END)
        turn.record(e.SessionEnded(seen=session.seq))


def pass_on(turn: Turn, reply: PeerReply) -> None:
    assert turn.session.transfer
    turn.reply(reply.text, peer=PeerMessage(agency=turn.session.transfer.to, id=reply.id))


def note_contact(turn: Turn, contact: PeerContact) -> None:
    offer = turn.session.transfer
    assert offer
    if contact.given_up:
        take_back(turn, offer, "lost", contact.trouble)
    elif contact.trouble != offer.trouble:
        turn.record(e.PeerTried(trouble=contact.trouble))
