"""All topics, in the order in which they are built. To add one, write its file and list it here."""

from gridwright_server.model import (
    balance,
    capacity,
    commitment,
    csp,
    hydro,
    network,
    operation,
    policy,
    ramps,
    reserves,
    rules,
    storage,
    trade,
)

TOPICS = (
    capacity.TOPIC,
    operation.TOPIC,
    commitment.TOPIC,
    ramps.TOPIC,
    storage.TOPIC,
    csp.TOPIC,
    hydro.TOPIC,
    network.TOPIC,
    trade.TOPIC,
    reserves.TOPIC,
    policy.TOPIC,
    rules.TOPIC,
    balance.TOPIC,
)

MAY_GIVE_WAY = {equation: each for topic in TOPICS for equation, each in topic.may_give_way.items()}
PRICED_BY_SLICE = frozenset(equation for topic in TOPICS for equation in topic.priced_by_slice)
