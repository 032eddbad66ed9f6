"""Builds the blocks from the topics."""

from typing import Any

import pyomo.core as pyo

from gridwright.dataset import Dataset
from gridwright.options import Integrality, SolveOptions
from gridwright_server.model.blocks import Investment, Year, total
from gridwright_server.model.ceilings import Ceilings
from gridwright_server.model.fleets import form_fleets
from gridwright_server.model.stocks import Stocks
from gridwright_server.model.system import System
from gridwright_server.model.topics import TOPICS


def keeps_integers(dataset: Dataset, options: SolveOptions) -> bool:
    if options.integrality is Integrality.DATASET:
        return not dataset.relax_integers
    return options.integrality is Integrality.INTEGER


def build_investment(block: Any, system: System, options: SolveOptions) -> Investment:
    stocks = Stocks(system, options.fixed_plan)
    fleets = form_fleets(system, stocks, None if options.disable_pooling else [topic.pooling for topic in TOPICS])
    investment = Investment(block, system, stocks, fleets, keeps_integers(system.dataset, options))
    for topic in TOPICS:
        for add in topic.investment:
            add(investment)
    return investment


def build_year(block: Any, investment: Investment, y: int, in_pyomo: bool = False) -> Year:
    year = Year(block, investment, y, in_pyomo)
    for topic in TOPICS:
        for add in topic.year:
            add(year)
    year.finish()
    return year


def build_whole(dataset: Dataset, options: SolveOptions, ceilings: Ceilings | None = None) -> Any:
    """One Pyomo model with every year, and every row and variable written out."""
    model = pyo.ConcreteModel(name="gridwright")
    model.investment = pyo.Block()
    model.year = pyo.Block(dataset.years)
    investment = build_investment(model.investment, System(dataset, ceilings), options)
    costs = investment.costs
    for y, number in enumerate(dataset.years):
        costs += build_year(model.year[number], investment, y, in_pyomo=True).costs
    model.npv_usd = pyo.Objective(expr=total(costs))
    return model
