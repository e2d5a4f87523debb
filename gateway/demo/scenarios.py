"""Practice calls. Each starts with one click, and the trainee then plays both caller and dispatcher."""

from dataclasses import dataclass

from gateway.demo.phones import Phone
from gateway.demo.simulated_carrier import SimulatedCarrier
from gateway.demo.training_map import spot
from gateway.directive import commands as c
from gateway.directive.actors import Actor
from gateway.directive.shift import ShiftCommand
from gateway.location.place import Point
from gateway.runtime import Runtime
from gateway.store.repositories import sessions

TRAINEE = Actor(name="dispatcher", role="dispatcher", agency="police")
COLLEAGUE = Actor(name="relief", role="dispatcher", agency="police")


@dataclass(frozen=True, slots=True)
class Scenario:
    title: str
    try_this: str
    texts: tuple[str, ...]
    where: Point | None = None
    photo: bool = False
    handed_over: bool = False
    over_sip: bool = False
    after: tuple[str, ...] = ()  # texts from other phones, one each, that arrive first


_WITNESSES = (
    "shots fired at cesar chavez plaza",
    "someone is shooting at 10th and J",
    "gunshots 9th and I everyone is running",
    "active shooter by city hall",
    "man with a rifle at cesar chavez plaza",
    "i hear gunfire outside 915 I St",
    "SHOOTING AT CITY HALL SEND POLICE",
    "guy with a gun 10th and I",
    "shooter at cesar chavez plaza. we are hiding in a cafe dont call",
    "lots of gunshots near 9th and J",
    "theres a shooting at the farmers market cesar chavez plaza",
    "están disparando en la calle 10 con J",
    "shots fired 10th and K",
    "somebody is shooting at people outside city hall",
    "heard like 10 gunshots at 11th and J",
    "man shooting a gun into the crowd at cesar chavez plaza",
    "gunman at 9th and J please hurry",
    "shooting 1000 J St. DO NOT TEXT BACK he is close",
    "we heard gunshots and ran, 9th and K",
    "someone has a gun and is firing at 10th and H",
    "active shooter downtown 926 J St",
    "gunfire across from city hall",
    "omg shooting at cesar chavez plaza",
    "shots being fired at 8th and I",
    "people are getting shot at 10th and J",
)

SCENARIOS = {
    "robbery": Scenario(
        "Robbery",
        "Verify the location, enter a 211P, ask the five Ws, close and end.",
        ("man with a gun is robbing the store", "915 I St"),
        spot(9.2, 9),
    ),
    "sip": Scenario(
        "Over SIP",
        "It arrives by SIP and MSRP. Switch the phone off to make the provider hang up, then text again.",
        ("someone is trying my back door", "1400 N St"),
        spot(14, 14),
        over_sip=True,
    ),
    "hiding": Scenario(
        "Caller hiding",
        "The session marks itself silent. Send a photo from the phone: its automatic refusal is held.",
        ("someone broke in. im hiding in the closet dont call he will hear", "2516 10th ave apt 3"),
        spot(25.2, 36),
    ),
    "no_text": Scenario(
        "Do not reply",
        "Keep pressing F4. It enters the incident and never texts. Any message needs Alt+Y as a second key.",
        ("knife to my throat DO NOT REPLY. 1400 N St apt 2",),
        spot(14, 14),
    ),
    "wrong_address": Scenario(
        "Wrong address",
        "Read it back, and answer “no its 951 not 915” on the phone. Watch the incident on the board.",
        ("someone is breaking into my house 915 I St",),
        spot(9.5, 9),
    ),
    "house_fire": Scenario(
        "House fire",
        "Keep pressing F4. Fire is prompted from the words, and the phone call to Fire needs a second key.",
        ("my house is on fire, kids upstairs. 2100 Q St",),
        spot(21, 17),
    ),
    "duress": Scenario(
        "Takes it back",
        "The caller withdraws a report of a gun. Try to enter an ADV.",
        ("being robbed he has a gun 720 9th St", "nvm its fine"),
        spot(9, 8.2),
    ),
    "moving": Scenario(
        "Moving caller",
        "Text “now passing 24th and Q” on the phone. F4 follows the caller, and the map shows the trail.",
        ("he wont let me out of the car. we are at 10th and Q", "now passing 16th and Q"),
        spot(16, 17),
    ),
    "pizza": Scenario(
        "Pizza order",
        "The caller may be watched. Use the yes-or-no questions. After the end, text “he came back”.",
        ("id like to order a pizza to 1400 N St",),
        spot(14, 14),
    ),
    "no_response": Scenario(
        "No response",
        "Greet the caller and do not answer on the phone. In 15 seconds the nonresponse message is prompted.",
        ("help",),
    ),
    "photo": Scenario(
        "Photo",
        "The caller is told that the photo did not go through. Only a supervisor sees its reference.",
        ("this car just hit mine and drove off at 16th and J",),
        spot(16, 10),
        photo=True,
    ),
    "outside": Scenario(
        "Outside the city",
        "The map puts this one across the river. Confirm it, then follow the transfer and the voice relay.",
        ("two men fighting outside 1110 West Capitol Ave in West Sacramento. I am deaf and cant call",),
        spot(-11, 13),
    ),
    "which_place": Scenario(
        "Which street?",
        "10th St or 10th Ave? Rebid for a closer fix on the phone, and read back the one that agrees.",
        ("someone is breaking into cars outside 1210 10th",),
        spot(12.1, 36),
    ),
    "spanish": Scenario(
        "Spanish",
        "The language is chosen for you. Presets go in Spanish and English, and known words are translated.",
        ("ayuda mi esposo tiene un cuchillo", "estoy en la calle 16 con J"),
        spot(16, 10),
    ),
    "abbreviations": Scenario(
        "Abbreviations",
        "They are explained in place. Ask for plain language, then type “r u ok” yourself and press F8.",
        ("omg sum1 is breaking into my bf car rn 😱 idk the addy, im at southside park",),
        spot(7, 21),
    ),
    "medical": Scenario(
        "Medical",
        "Transfer to Fire and record each step. Sign in as fire in a private window to accept.",
        ("my dad fell and is not waking up", "we are at 1400 N St"),
        spot(14, 14),
    ),
    "bomb": Scenario(
        "Bomb threat",
        "Enter a 994 and follow its playbook.",
        ("someone just called our office and said there is a bomb in the building", "720 9th St"),
        spot(9, 8.2),
    ),
    "surge": Scenario(
        "Surge",
        "25 texts about a shooting, then this one. Handle both with F2 and F4. Then press Alt+G. "
        "Text “shots fired” from a new phone to see a witness with no place.",
        ("my husband is not breathing. 2516 10th ave",),
        spot(25.2, 36),
        after=_WITNESSES,
    ),
    "relief": Scenario(
        "Shift relief",
        "A colleague has answered this one and goes on a break. Sign in as dispatcher and take the briefing.",
        ("my neighbor is screaming and I hear things breaking at 2100 Q St",),
        spot(21, 17),
        handed_over=True,
    ),
}


async def start(scenario: Scenario, carrier: SimulatedCarrier, runtime: Runtime) -> None:
    for text in scenario.after:
        await carrier.text_911(carrier.new_phone("Witness", spot(9.5, 9.5)), text)
    phone = carrier.new_phone(scenario.title, scenario.where, over_sip=scenario.over_sip)
    for text in scenario.texts:
        await carrier.text_911(phone, text, photo=scenario.photo)
    if scenario.handed_over:
        await _answer_and_hand_over(phone, runtime)


async def _answer_and_hand_over(phone: Phone, runtime: Runtime) -> None:
    session, *_ = await runtime.database.read(
        sessions.page, COLLEAGUE.agency, caller=phone.number, is_open=True, before=None, limit=1
    )
    for command in (
        c.Accept(id="accept"),
        c.Send(id="greet", preset="greeting"),
        c.ConfirmLocation(id="locate", text="2100 Q St"),
    ):
        await runtime.commands.apply(COLLEAGUE, session.id, command)
    briefing = (
        "Possible domestic next door to the caller. Location verified; no incident yet; weapons not asked."
    )
    await runtime.presence.command(TRAINEE, ShiftCommand(type="log_on"))
    await runtime.presence.command(
        COLLEAGUE, ShiftCommand(type="log_off", relief=TRAINEE.name, briefing=briefing)
    )
