"""The equations that may give way, under their earlier name."""

from gridwright_server.model.topics import MAY_GIVE_WAY

DEMANDS = MAY_GIVE_WAY
