"""What a service needs: stopping and watching from another thread, a router of its own, and errors told apart."""

import os
import pickle
import signal
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor

import numpy as np
import pytest

from permqio import InputError, OutputError, RoutingError
from permqio.routing import RoadTable, Stop, evaluate, plan_routes, read_instance
from permqio.routing.planner import planner

FLEETS = [{}, {"vehicles": 3}]


@pytest.mark.parametrize("fleet", FLEETS)
def test_a_plan_on_another_thread_is_cancelled_with_the_best_so_far(scatter, fleet):
    stops, cancel, begun = scatter(40, 1, "a") + scatter(40, 2, "b"), threading.Event(), threading.Event()

    def watch(progress):
        if progress.evaluations > 1000:
            begun.set()

    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(plan_routes, stops, time_limit=3600, cancel=cancel, progress=watch, **fleet)
        begun.wait(120)
        cancel.set()
        plan = job.result(120)
    assert plan.interrupted
    assert plan.routes[0].evaluations > 1000
    assert plan.totals.stops + len(plan.unserved) == 80
    assert [each.code for each in plan.unserved] == ["search_cut_short"] * (40 if fleet else 0)


def test_a_plan_that_is_cancelled_beforehand_keeps_the_order_as_given(scatter):
    (cancel := threading.Event()).set()
    (route,) = plan_routes(scatter(30), cancel=cancel).routes
    given = route.baselines["as_given"].order
    assert (route.stop_reason, route.evaluations, route.order in (given, given[::-1])) == ("interrupted", 0, True)


@pytest.mark.parametrize("fleet", FLEETS)
def test_callback_and_progress_see_kilowatt_hours_whichever_kernel_runs(scatter, fleet):
    bests, reports = [], []
    plan = plan_routes(
        scatter(30), max_evaluations=5000, seed=0, callback=bests.append, progress=reports.append, **fleet
    )
    assert bests[-1].cost == reports[-1].cost == pytest.approx(plan.totals.energy_kwh, rel=0.02)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == pytest.approx((0, 1), abs=0.05)
    assert [reports[0].stage, reports[-1].stage] == ["Searching for least distance", "Searching for least energy"]


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_after_the_search_loses_nothing(scatter, monkeypatch, ctrl_c):
    explain = planner.explain
    monkeypatch.setattr(planner, "explain", lambda *given: signal.raise_signal(signal.SIGINT) or explain(*given))
    plan = plan_routes([*scatter(5), Stop("heavy", 50, 6, 5000, elevation_m=0)], vehicles=2, max_evaluations=1000)
    assert (plan.totals.stops, [each.code for each in plan.unserved]) == (5, ["too_heavy"])


class Grid:
    """Streets that run north and east, at 10 m/s."""

    name = "grid"

    def tables(self, places, vehicles, monitor):
        monitor.report("Measuring", 0.5)
        points = 1e5 * np.array([place.position for place in places])
        metres = abs(points[:, None] - points).sum(axis=2)
        return [RoadTable(metres, metres / 10)] * len(vehicles)

    def line(self, places, vehicle, monitor):
        return np.array([place.position for place in places])


CORNER = [Stop("depot", 50, 6), Stop("A", 50.03, 6.04, 5)]


def test_travel_times_can_come_from_a_source_of_one_s_own():
    reports = []
    for plan in (
        plan_routes(CORNER, travel=Grid(), progress=reports.append),
        evaluate(read_instance(CORNER), travel=Grid()),
    ):
        (route,) = plan.routes
        assert (plan.distances, route.distance_km, route.hours * 3600) == (
            "grid",
            pytest.approx(14),
            pytest.approx(1400),
        )
        assert len(route.road_line) == 3
        assert plan.to_dict()["distances"] == "grid"
    assert (reports[0].stage, reports[0].fraction) == ("Measuring", 0.5)


def test_cancelling_while_the_roads_are_found_raises():
    (cancel := threading.Event()).set()
    with pytest.raises(CancelledError):
        plan_routes(CORNER, travel=Grid(), cancel=cancel)


def test_a_failed_write_is_told_from_bad_input_and_the_old_handler_catches_both(tmp_path):
    with pytest.raises(OutputError) as failure:
        plan_routes(CORNER).write(tmp_path / "nowhere" / "plan.json")
    assert (failure.value.code, isinstance(failure.value, InputError)) == ("write_failed", True)
    with pytest.raises(InputError) as refusal:
        plan_routes(CORNER, vehicles=0)
    assert not isinstance(refusal.value, OutputError | RoutingError)


def test_an_error_says_where_also_in_another_process(write):
    with pytest.raises(InputError) as refusal:
        read_instance(write("id,lat,lon,kg\ndepot,50,6,\nA,50,6.1,\nB,50,6.2,5\n"))
    diagnostic = pickle.loads(pickle.dumps(refusal.value)).diagnostic
    assert (diagnostic.code, diagnostic.row, diagnostic.column) == ("no_weight", 3, "kg")
    assert "`default_weight=KG`" in diagnostic.message
