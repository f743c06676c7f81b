"""Methods that are written on the public interface alone, against brute force."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest

import transversal as tv
from brute_force import KINDS, VALUE_KINDS, graph_case, random_case, random_orders
from transversal import problems, sym
from transversal.methods import Breaker, Cut, Method, Settled

case = cache(random_case)


class Own(Method):
    def __init__(self, breaker_class):
        self.breaker_class = breaker_class

    def breaker(self, context):
        return self.breaker_class(context)


class Least(Breaker):
    follows_literal_order = True

    def decide(self, state, branch):
        return self.accept(state)

    refute = decide

    def accept(self, state):
        return Cut("not the least") if self.view.has_smaller_image() else None


class Dominance(Breaker):
    def start(self):
        return (), ()

    def decide(self, state, branch):
        return self.test((*state[0], self.view.literal(branch)), state[1])

    def refute(self, state, branch):
        return self.test(state[0], (*state[1], (*state[0], self.view.literal(branch))))

    def test(self, decisions, nogoods):
        dominated = any(map(self.view.holds_image_of, nogoods))
        return Cut("dominated") if dominated else (decisions, nogoods)


class ValueOrbits(Breaker):
    def start(self):
        return ()

    def decide(self, decisions, branch):
        return (*decisions, self.view.literal(branch))

    def refute(self, decisions, branch):
        orbit = self.view.orbit(self.view.literal(branch), decisions)
        self.view.remove(p for p in orbit if self.view.is_possible(p))
        return decisions


class ByGenerators(Breaker):
    """It asks GAP nothing, and lists each class to find its least member and its size."""

    def accept(self, state):
        members = [tuple(self.view.assigned())]
        generators, seen = self.view.generators, set(members)
        for member in members:
            for g in generators:
                image = tuple(sorted(g[p] if p < len(g) else p for p in member))
                if image < members[0]:
                    return Cut("not the least")
                if image not in seen:
                    seen.add(image)
                    members.append(image)
        return Settled(self.view.group_order // len(members))


GENERAL = [Least, Dominance, ByGenerators]
PAIRS = [(b, kind) for b in GENERAL for kind in KINDS] + [(ValueOrbits, k) for k in VALUE_KINDS]


@pytest.mark.parametrize(("breaker", "kind"), PAIRS)
def test_one_solution_from_each_class(breaker, kind):
    for seed in range(4):
        c = case(seed, kind)
        c.check_complete(method=Own(breaker), **(random_orders(seed, c.xs) if seed % 2 else {}))


@pytest.mark.parametrize("breaker", GENERAL)
def test_with_merged_variables_workers_checkpoints_and_consistency(breaker, tmp_path):
    c, method = graph_case(4), Own(breaker)
    c.check_complete(method=method, consistency="sym10")
    with ThreadPoolExecutor(2) as executor:
        c.check_complete(method=method, executor=executor, checkpoint=tmp_path / "run.db")
    assert problems.graphs(5).count(method=method, workers=2).classes == 34


def test_the_order_of_the_hooks():
    calls = []

    class Recording(Breaker):
        complete = False

        def start(self):
            calls.append("start")
            return "root"

        def decide(self, state, branch):
            calls.append(f"decide {self.view.literal(branch)} below {state}")
            return Settled() if state == "root" else "left"

        def refute(self, state, branch):
            calls.append(f"refute {self.view.literal(branch)} below {state}")
            return "right"

        def accept(self, state):
            calls.append(f"accept {self.view.assigned()} at {state}")
            return Cut("dropped") if state == "left" else None

    m = tv.Model()
    xs = m.bool_array(2)
    for options in ({}, {"on_node": lambda node: None}):
        calls.clear()
        found = m.solutions(method=Own(Recording), var_order="input", **options)
        assert [s[xs].tolist() for s in found] == [[0, 0], [0, 1], [1, 1]]
        assert calls == [
            "start",
            "decide 0 below root",
            "refute 0 below root",
            "decide 2 below right",
            "accept [1, 2] at left",
            "refute 2 below right",
            "accept [1, 3] at right",
        ]


def necklace():
    m = tv.Model()
    m.add_symmetry(sym.cycle(m.bool_array(3)))
    return m


def breaker_with(**hooks):
    return Own(type("Trial", (Breaker,), hooks))


def test_removing_a_last_value_cuts_the_node():
    def decide(self, state, branch):
        self.view.remove([self.view.literal(branch)])
        pytest.fail("the hook went on")

    count = necklace().count(method=breaker_with(decide=decide, complete=False))
    assert (count.found, count.classes, count.stats.method) == (1, None, "Own")


@pytest.mark.parametrize("consistency", [None, "sym10"])
@pytest.mark.parametrize(
    ("hooks", "message"),
    [
        ({"accept": lambda self, state: False}, "Trial.accept returned False"),
        ({"accept": lambda self, state: Settled(2)}, "gave 2 as a stabiliser's order"),
        ({"accept": lambda self, state: self.view.orbit(6)}, "the integers 0 to 5, not 6"),
        ({"accept": lambda self, state: self.view.remove([-1])}, "the integers 0 to 5, not -1"),
        ({"start": lambda self: Settled}, "returned the class Settled"),
        ({"refute": lambda self, state, branch: Cut}, "returned the class Cut"),
        ({"acept": lambda self, state: None}, "is a name misspelt"),
        ({"__init__": lambda self, context: None}, "must call super"),
    ],
)
def test_mistakes_are_named(hooks, message, consistency):
    with pytest.raises(tv.MethodError, match=message):
        necklace().count(method=breaker_with(**hooks), consistency=consistency)


def test_a_class_is_no_method():
    with pytest.raises(tv.MethodError, match=r"write Lex\(\)"):
        necklace().count(method=tv.methods.Lex)


def test_an_exported_subclass_cannot_take_its_parents_name(monkeypatch):
    monkeypatch.setattr(tv.methods, "Variant", type("Variant", (tv.methods.Lex,), {}), False)
    monkeypatch.setattr(tv.methods, "__all__", [*tv.methods.__all__, "Variant"])
    with pytest.raises(tv.MethodError, match="Lex and Variant both have the name 'lex'"):
        necklace().count(method="lex")


def test_the_moved_variables_are_numbered_first():
    m, seen = tv.Model(), []
    m.bool_var(name="a")
    m.add_symmetry(sym.values([m.int_var([4, 5], name="b")]))
    m.count(method=breaker_with(start=lambda self: seen.extend(map(self.view.meaning, range(4)))))
    assert seen == [("b", 4), ("b", 5), ("a", 0), ("a", 1)]


def test_it_is_not_combined_with_others():
    with pytest.raises(tv.MethodError, match="could lose classes"):
        necklace().count(method=[Own(Dominance), "lex"])


def test_a_method_written_for_the_first_release_still_runs():
    from transversal.search.method import Breaker, Cut, Method

    class Filter(Method):
        name = "filter"

        def _breaker(self, context):
            return Canonical(context, self.name)

    class Canonical(Breaker):
        def is_done(self, state):
            return False

        def accept(self, state):
            slots = self.context.network.slots(range(len(self.context.flat.names)))
            row = [self.store.min(slot) for slot in slots]
            return None if self.context.group.canonical(row) == row else Cut("not canonical")

    count = problems.queens(7).count(method=Filter())
    assert (count.classes, count.total, count.stats.method) == (6, 40, "filter")
