"""A session that we have offered or passed to another agency's own gateway.

The desk puts a report here only while the transfer that it is about still stands.
"""

from gateway.directive import events as e
from gateway.directive.inputs import PeerContact, PeerNews, PeerReply
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules.safety_marks import set_marks
from gateway.directive.rules.transfers import take_back
from gateway.directive.session import PeerMessage
from gateway.directive.states import State, Trigger


def note_news(ctx: RuleContext, news: PeerNews) -> None:
    session, offer = ctx.session, ctx.session.transfer
    assert offer
    if news.what == "marked":
        # Clearing a mark here is for a dispatcher here.
        set_marks(ctx, silent=news.silent or None, no_call=news.no_call or None)
    elif news.what == "declined":
        take_back(ctx, offer, "declined", news.reason)
    elif news.what == "accepted":
        if session.state is State.TRANSFERRING:
            ctx.transition(Trigger.PEER_ACCEPT)
            ctx.record(e.PeerAccepted())
    elif session.state is State.TRANSFERRING:
        take_back(ctx, offer, "declined", "They ended it without accepting it")
    # A text that crossed their ending rings there as a new session, so we go on relaying.
    elif session.last_text_seq <= (news.seen or 0):
        ctx.transition(Trigger.PEER_END)
        ctx.record(e.SessionEnded(seen=session.seq))


def pass_on(ctx: RuleContext, reply: PeerReply) -> None:
    assert ctx.session.transfer
    ctx.reply(reply.text, peer=PeerMessage(agency=ctx.session.transfer.to, id=reply.id))


def note_contact(ctx: RuleContext, contact: PeerContact) -> None:
    offer = ctx.session.transfer
    assert offer
    if contact.given_up:
        take_back(ctx, offer, "lost", contact.trouble)
    elif contact.trouble != offer.trouble:
        ctx.record(e.PeerTried(trouble=contact.trouble))
