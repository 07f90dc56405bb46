"""Turn bans and stops along a street by hand, and whole tables against networkx."""

import itertools

import networkx as nx
import numpy as np
import pytest

from permqio.routing import Monitor, Stop
from permqio.routing.travel.maps import atlas
from permqio.routing.travel.maps.hierarchy import Search, contracted
from permqio.routing.travel.maps.kernels.search import Berths
from permqio.routing.travel.maps.source import MapSource
from permqio.routing.travel.roads import great_circle
from tests.routing.travel.maps.drawing import BIKE, DEGREES_PER_METRE, LORRY, VAN, metres_between, osm_xml

CROSS = "    n//a 1 x   e/    2/    s"
ARMS = {"ax": "", "xn": "", "xe": "", "xs": ""}


@pytest.mark.parametrize(
    ("members", "tags", "expected"),
    [
        ("ax x xs", "restriction=no_right_turn", [700, 700, 700]),
        ("ax x xs", "restriction=no_right_turn except=psv;bicycle", [700, 700, 300]),
        ("ax x xs", "restriction=no_right_turn except=motorcar", [300, 700, 700]),
        ("ax x xs", "restriction:hgv=no_right_turn", [300, 700, 300]),
        ("ax x xs", "restriction=no_right_turn_on_red", [300, 300, 300]),
        ("ax x xs", "restriction=only_right_turn", [300, 300, 300]),
        ("ax x xe", "restriction=only_straight_on", [1100, 1100, 1100]),
        ("xs x ax", "restriction=no_left_turn", [300, 300, 300]),
        ("ax n xs", "restriction=no_right_turn", [300, 300, 300]),
    ],
)
def test_a_ban_at_a_node(draw, members, tags, expected):
    """The way round is to turn at the end of another arm."""
    drawing = draw(CROSS, ARMS, restrictions={members: tags})
    assert [drawing.metres("12", vehicle) for vehicle in (VAN, LORRY, BIKE)] == expected


def test_a_prescribed_u_turn_is_made(draw):
    ways = {"ax": "", "xe": "", "ad": "", "dfe": ""}
    drawing = draw("a 1 x2e/d     f", ways, restrictions={"ax x ax": "restriction=only_u_turn"})
    assert [drawing.metres(leg) for leg in ("12", "21")] == [1100, 300]


LADDER = "    p3  q/a 1 b 5 c   d/    4   2/    r   s"
RUNGS = {"ab": "", "bc": "", "cd": "", "pb": "", "br": "", "cs": "", "cq": ""}


def test_a_ban_by_way_of_a_street_holds_only_for_those_who_came_its_way(draw):
    drawing = draw(LADDER, RUNGS, restrictions={"ab bc cs": "restriction=no_right_turn"})
    assert [drawing.metres(leg) for leg in ("12", "42", "52", "15", "21")] == [900, 600, 300, 400, 700]


def test_a_prescribed_path_by_way_of_a_street_allows_no_turning_off(draw):
    drawing = draw(LADDER, RUNGS, restrictions={"ab bc cd": "restriction=only_straight_on"})
    assert [drawing.metres(leg) for leg in ("12", "14", "42")] == [1500, 1900, 600]


def test_stops_on_one_street_keep_its_direction(draw):
    ring = "a12 b/d   c"
    assert metres_between(draw(ring, {"abcda": "oneway=yes"}).table("121"), 3).round().tolist() == [
        [0, 100, 0],
        [900, 0, 900],
        [0, 100, 0],
    ]
    assert draw(ring, {"abcda": ""}).metres("21") == 100


def random_town(seed, side=6):
    """A jittered grid of single segments, with gaps, one-ways, speeds, and bans over two to four segments."""
    random = np.random.default_rng(seed)
    cells = list(itertools.product(range(side), repeat=2))
    nodes = {
        1 + n: (np.add(cell, random.uniform(-0.3, 0.3, 2)) * 300 * DEGREES_PER_METRE).round(7)
        for n, cell in enumerate(cells)
    }
    ways, streets = {}, nx.DiGraph()
    for one, other in itertools.combinations(nodes, 2):
        if np.abs(np.subtract(cells[one - 1], cells[other - 1])).sum() == 1 and random.random() < 0.9:
            pair, limit, oneway = (
                random.permutation([one, other]).tolist(),
                random.choice([30, 50, 70]),
                random.random() < 0.3,
            )
            ways[len(ways) + 1] = (
                pair,
                {"highway": "tertiary", "maxspeed": str(limit), "oneway": "yes" if oneway else "no"},
            )
            for tail, head in [pair] if oneway else [pair, pair[::-1]]:
                streets.add_edge(
                    tail, head, way=len(ways), metres=great_circle(nodes[tail], nodes[head]), speed=limit * 0.8 / 3.6
                )
    bans, relations = set(), []
    for _ in range(25):
        walk = [random.choice(list(streets))]
        while len(walk) < random.integers(3, 7) and (
            onward := [node for node in streets[walk[-1]] if node not in walk]
        ):
            walk.append(random.choice(onward))
        if 3 <= len(walk) <= 5:
            first, *via, last = (streets.edges[pair]["way"] for pair in itertools.pairwise(walk))
            between = [("way", way, "via") for way in via] or [("node", walk[1], "via")]
            relations.append(
                ([("way", first, "from"), *between, ("way", last, "to")], {"restriction": "no_straight_on"})
            )
            bans.add(tuple(walk))
    return nodes, streets, bans, osm_xml(nodes, ways, restrictions=relations)


def all_walks(nodes, streets, bans, trapped=()):
    """A graph of the last four nodes passed. An arc runs from the middle of one segment to that of the next."""
    walks, todo = nx.DiGraph(), list(streets.edges)
    walks.add_nodes_from(todo)
    while todo:
        *_, before, here = walk = todo.pop()
        goes_on = any(node != before and streets.has_edge(node, here) for node in streets[here])
        for node in streets[here]:
            longer = (*walk, node)
            if node == before and goes_on and (before, here) not in trapped:
                continue
            if any(longer[skipped:] in bans for skipped in range(len(walk))):
                continue
            come, go = nodes[here] - nodes[before], nodes[node] - nodes[here]
            angle = np.arccos(np.clip(come @ go / np.linalg.norm(come) / np.linalg.norm(go), -1, 1)) / np.pi
            is_junction = len({*streets[here], *streets.pred[here]}) > 2
            turn = 28 if node == before else is_junction * 8 / (1 + np.exp(6.5 - 13 * angle))
            both = streets.edges[before, here], streets.edges[here, node]
            if longer[-4:] not in walks:
                todo.append(longer[-4:])
            seconds = turn + sum(each["metres"] / each["speed"] for each in both) / 2
            walks.add_edge(walk, longer[-4:], seconds=seconds, metres=sum(each["metres"] for each in both) / 2)
    return walks


def circuits(nodes, streets, bans):
    """The largest strongly connected part, with U-turns on streets that have no other way back."""
    walks = all_walks(nodes, streets, bans)
    main = max(nx.strongly_connected_components(walks), key=len)
    free = {walk[-2:] for walk in main if not any(ban[:k] == walk[-k:] for ban in bans for k in range(3, len(ban)))}
    walks = all_walks(nodes, streets, bans, {pair for pair in streets.edges if not {pair, pair[::-1]} <= free})
    return walks.subgraph(max(nx.strongly_connected_components(walks), key=len))


def quickest(walks, segment):
    """Seconds and metres from the middle of a segment to that of each other."""
    starts = {walk for walk in walks if set(walk[-2:]) == set(segment)}
    seconds, paths = nx.multi_source_dijkstra(walks, starts, weight="seconds")
    found = {}
    for walk in sorted(seconds, key=seconds.get):
        found.setdefault(frozenset(walk[-2:]), (seconds[walk], nx.path_weight(walks, paths[walk], "metres")))
    return found


@pytest.mark.parametrize("contract", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_tables_and_lines_are_those_of_a_plain_dijkstra(write, monkeypatch, seed, contract):
    monkeypatch.setattr(atlas, "_ALWAYS_CONTRACTED_NODES", np.inf if contract else 0)
    nodes, streets, bans, xml = random_town(seed)
    source = MapSource(write(xml, "town.osm"), max_snap=1)
    segments = list(streets.edges)[::4]
    stops = [Stop(str(segment), *(nodes[segment[0]] + nodes[segment[1]]) / 2) for segment in segments]
    (table,) = source.tables(stops, [VAN], Monitor())
    served = [number for number in range(len(stops)) if not table.stranded(number)]
    walks = circuits(nodes, streets, bans)
    assert [segments[number] for number in served] == [
        segment for segment in segments if any(set(walk[-2:]) == set(segment) for walk in walks)
    ]
    for origin in served:
        expected = quickest(walks, segments[origin])
        found = np.column_stack(table.between(origin, np.array(served))[::-1])
        assert found == pytest.approx(np.array([expected[frozenset(segments[each])] for each in served]), abs=0.01)
    line = source.line([stops[number] for number in served], VAN, Monitor())
    metres, _ = table.between(np.array(served[:-1]), np.array(served[1:]))
    assert great_circle(line[:-1], line[1:]).sum() == pytest.approx(metres.sum())


@pytest.mark.parametrize("degree", [2, 12])
def test_a_hierarchy_keeps_all_distances_with_and_without_a_core(degree):
    random, count = np.random.default_rng(degree), 300
    graph = nx.DiGraph(nx.cycle_graph(count, nx.DiGraph))
    graph.add_edges_from(random.integers(count, size=(degree * count // 2 - count // 2, 2)).tolist())
    graph.add_edges_from(((hub, node) for hub in (0, 1) for node in range(0, count, 2)) if degree > 2 else ())
    graph.add_edges_from(((node, hub) for hub in (0, 1) for node in range(0, count, 3)) if degree > 2 else ())
    tails, heads = np.array(sorted(graph.edges)).T.copy()
    weights = random.integers(1, 20, len(tails)).astype(float)
    graph.add_weighted_edges_from(zip(tails.tolist(), heads.tolist(), weights, strict=True))
    hierarchy = contracted(count, tails, heads, weights, lambda stage, fraction: None)
    assert hierarchy.in_core.any() == (degree > 2)

    nodes, table = np.arange(0, count, 7), np.empty((1, 43, 43))
    berths = Berths(np.arange(44), nodes, np.zeros(43), np.zeros(43), np.zeros((43, 1)))
    search = Search(hierarchy, berths, weights[:, None])
    search.fill(table, lambda stage, fraction: None)
    assert table[0].tolist() == nx.floyd_warshall_numpy(graph, range(count))[np.ix_(nodes, nodes)].tolist()
    for target in range(43):
        assert nx.path_weight(graph, search.path(5, target)[1], "weight") == table[0, 5, target]
