"""The accounts and numbers that the tests share."""

from argon2 import PasswordHasher

from gateway.directive.actors import Actor
from gateway.store.repositories import users

CALLER = "+19165550123"
OTHER_CALLER = "+19165550124"
LINE = "+19165550100"

DAY = Actor(name="day", role="dispatcher", agency="police")
NIGHT = Actor(name="night", role="dispatcher", agency="police")
SUPERVISOR = Actor(name="supervisor", role="supervisor", agency="police")
DETECTIVE = Actor(name="detective", role="detective", agency="police")
ADMIN = Actor(name="admin", role="admin", agency="police")
FIRE = Actor(name="fire", role="dispatcher", agency="fire")
SHERIFF = Actor(name="sheriff", role="dispatcher", agency="sheriff")
FIRE_CHIEF = Actor(name="fire.supervisor", role="supervisor", agency="fire")
FIRE_ADMIN = Actor(name="fire.admin", role="admin", agency="fire")
EVERYONE = (DAY, NIGHT, SUPERVISOR, DETECTIVE, ADMIN, FIRE, SHERIFF, FIRE_CHIEF, FIRE_ADMIN)

PASSWORD = "correct horse battery"
# The real cost, for every account in every test, would be most of the suite's time.
_CHEAP_HASH = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1).hash(PASSWORD)


def add_everyone(connection):
    for user in EVERYONE:
        users.add(connection, user, _CHEAP_HASH)
