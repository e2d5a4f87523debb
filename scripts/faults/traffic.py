"""Simulates callers, their carriers and dispatchers, and records what the gateway acknowledged."""

import asyncio
import time
from collections import Counter
from itertools import count, islice

from faults.checks import SILENCE_TAG, Acknowledged

from tests.support.carriers import TCC
from tests.support.client import Client
from tests.support.crowd import Text, mingled, phones, tagged
from tests.support.people import DAY, NIGHT

TEXTS = (
    "someone is breaking into the house next door",
    "we are at 915 I St by the back entrance",
    "he has a knife and a red jacket",
    "my dad fell down and is not breathing",
    "they drove off toward 16th and Broadway",
    "pls hurry idk how long we have",
)
REPLIES = ("Where are you now?", "Is anyone hurt?", "Officers are on their way.")
_REQUEST_FOR_SILENCE = "im hiding dont text me"
_SHARE_WHO_HIDE = 0.25
_CONNECTIONS = 64
_MAX_DELAY_SECONDS = 2
_SIP_EVERY = 5  # callers


class TimingClient(Client):
    """Records when each caller's session was asked to end. `hang_up` takes several steps to get there."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.ending_at = {}

    async def do(self, by, session, kind, **fields):
        if kind == "end":
            self.ending_at[session["caller"]] = time.monotonic()
        return await super().do(by, session, kind, **fields)


class Traffic:
    def __init__(self, client, provider, nodes, texts, call_length, random):
        self.acknowledged = Acknowledged(ending_at=client.ending_at, dialogs_tried=provider.dialogs_tried)
        self.sip_callers = set()
        self.left = texts
        self.webhook_faults = set()  # "repeated" and "reordered", while those faults last
        self.webhook_fault_counts = Counter()  # texts and statuses affected, by fault
        self._client = client
        self._provider = provider
        self._random = random
        self._phones = phones()
        self._serials = count()
        # A short run has few calls at a time, so that some begin and end under every fault.
        at_once = min(4 + texts // 500, 100)
        # One SIP call to each node lasts the whole run, so that even a short run kills a dialog's owner.
        lasting = list(islice(self._phones, min(nodes, (texts - 1) // 2)))
        self.sip_callers.update(lasting)
        first, last = ([Text(each, self._words(), last) for each in lasting] for last in (False, True))
        calls = self._calls(texts - 2 * len(lasting), call_length)
        self._texts = iter([*first, *mingled(calls, at_once, random), *last])
        self._connection_slots = asyncio.Semaphore(_CONNECTIONS)
        self._deliveries = {}  # by caller, for the dispatcher to follow
        self._tasks = {}

    async def send(self, how_many, seconds):
        """Sends `how_many` texts evenly over `seconds`, or more slowly if the gateway cannot keep up."""
        started = time.monotonic()
        for number, text in enumerate(islice(self._texts, how_many)):
            await asyncio.sleep(started + seconds * number / how_many - time.monotonic())
            await self._connection_slots.acquire()
            self.left -= 1
            self._begin(text)
        await asyncio.sleep(started + seconds - time.monotonic())

    async def report_statuses(self, unreported):
        while True:
            message = await unreported.get()
            self._spawn(self._report(message), f"the statuses of {message}")

    async def finish(self):
        while self._tasks:
            await asyncio.wait(self._tasks)

    def give_up(self):
        if self.left:
            self.acknowledged.unfinished.append(f"{self.left} texts were never sent")
        for task, what in self._tasks.items():
            self.acknowledged.unfinished.append(what)
            task.cancel()

    def _calls(self, texts, mean_length):
        for number, caller in enumerate(self._phones, 1):
            if number % _SIP_EVERY == 0:
                self.sip_callers.add(caller)
            length = min(texts, self._random.randrange(1, 2 * mean_length))
            yield caller, [self._words() for _ in range(length)]
            if not (texts := texts - length):
                return

    def _words(self):
        return tagged(next(self._serials), self._random.choice(TEXTS))

    def _begin(self, text):
        delivery = self._spawn(self._deliver(text), f"the text {text.words}")
        if text.caller not in self._deliveries:
            deliveries = self._deliveries[text.caller] = asyncio.Queue()
            self._spawn(self._dispatch(text.caller, deliveries), f"the call from {text.caller}")
        self._deliveries[text.caller].put_nowait((delivery, text.last))

    async def _deliver(self, text):
        if text.caller in self.sip_callers:
            self._connection_slots.release()  # a dialog that waits to be resumed must not stall the webhooks
            await self._provider.text(text.caller, text.words)
        else:
            fields = TCC.text(text.words, sender=text.caller)
            await self._post("texts", "/carriers/tcc/messages", fields, self._connection_slots.release)
        self.acknowledged.texts.append((text.caller, text.words))

    async def _report(self, message):
        statuses = ["sent", "delivered"]
        for status in reversed(statuses) if "reordered" in self.webhook_faults else statuses:
            await self._post("statuses", *TCC.status(message, status))
        self.acknowledged.delivered.append(message)

    async def _post(self, what, path, fields, release_slot=lambda: None):
        self.webhook_fault_counts.update((fault, what) for fault in self.webhook_faults)
        if "repeated" in self.webhook_faults:
            # One duplicate races the original, and the other may arrive after the session ends.
            for delay in (0, self._delay()):
                self._spawn(self._post_after(delay, path, fields), f"a repeat of {fields['id']}")
        if "reordered" in self.webhook_faults:
            release_slot()  # so that later webhooks can overtake this one
            await self._post_after(self._delay(), path, fields)
            return
        try:
            await self._client.webhook(path, fields)
        finally:
            release_slot()

    async def _post_after(self, delay, path, fields):
        await asyncio.sleep(delay)
        await self._client.webhook(path, fields)

    def _delay(self):
        return self._random.uniform(0, _MAX_DELAY_SECONDS)

    async def _dispatch(self, caller, deliveries):
        client, by = self._client, self._random.choice((DAY, NIGHT))

        async def wait_for_text():
            """Waits for the caller's next text, and returns whether it was the last."""
            delivery, last = await deliveries.get()
            await asyncio.wait([delivery])
            return last

        async def say(words):
            reply = tagged(next(self._serials), words)
            await client.do(by, session, "send", text=reply, reason="A drill")
            self.acknowledged.replies.append((session["id"], reply))
            self.acknowledged.queued_at[reply] = time.monotonic()
            return reply

        caller_done = await wait_for_text()
        session = await client.answer(by, caller)
        # Back to back, so that the second has a chance to overtake the first.
        hides = self._random.random() < _SHARE_WHO_HIDE
        queued = [await say(f"{words} {SILENCE_TAG}" if hides else words) for words in REPLIES[:2]]
        if hides:
            if caller in self.sip_callers:
                await self._provider.text(caller, _REQUEST_FOR_SILENCE)
            else:
                await client.text(Text(caller, _REQUEST_FOR_SILENCE))
            self.acknowledged.silenced_at |= dict.fromkeys(queued, time.monotonic())
        opened = await client.do(by, session, "open_incident", type_code="211P", reason="A drill")
        self.acknowledged.incidents.append(opened["incidents"][0]["id"])
        while not caller_done:
            caller_done = await wait_for_text()
        # The request for silence may still be in a spool, and then it holds this reply too.
        await say(f"{REPLIES[2]} {SILENCE_TAG}" if hides else REPLIES[2])
        await client.hang_up(by, session)

    def _spawn(self, work, what):
        task = asyncio.create_task(work)
        self._tasks[task] = what
        task.add_done_callback(self._note_failure)
        return task

    def _note_failure(self, task):
        what = self._tasks.pop(task)
        if not task.cancelled() and (error := task.exception()):
            self.acknowledged.unfinished.append(f"{what}: {error!r}")
