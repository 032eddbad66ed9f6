import gridwright as gw
from tests.support.systems import dam, in_seasons, rule, system


def test_cutting_a_chronology_cuts_reservoirs_rules_and_futures():
    rules = [
        rule("generation", "max", 6, name="amount", per="season"),
        rule("generation", "max", 0.5, name="share", per="season", share_of="demand"),
    ]
    lake = dam(10, [0.4, 0.5, 0.6], volume_mwh=5, min_release_share=[0.1, 0.2, 0.3])
    whole = in_seasons(system([1, 2, 3], lake, days=3, chronological=True, rules=rules))
    hedged = whole.replace(futures=[gw.Future(name="same", probability=1, dataset=whole)])
    cut = gw.cut_chronology(hedged, 2, first_day=2)
    assert cut.plants[0].reservoir.min_release_share == (0.2, 0.3)
    assert [each.value_by_year[2030] for each in cut.rules] == [6 * 3 / 2, 0.5]
    assert cut.futures[0].dataset == cut.replace(futures=())
