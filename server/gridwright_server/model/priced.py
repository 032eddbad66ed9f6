"""The hourly equations whose duals a solve returns, under their earlier address."""

from gridwright_server.model.topics import PRICED_BY_SLICE as PRICED_BY_SLICE
