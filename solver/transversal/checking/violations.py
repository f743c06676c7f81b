"""Searches for a solution whose image under a generator violates a constraint, or costs more.

Each doubtful constraint is restated as a condition on the image, and added to the model. A search
then looks for a solution in which that condition is false. If there is none, it is proved. If no
image costs more then none costs less either, since repeating the generator leads back to the
solution.

The helpers' values in the image are a guess: they move as the generator says, or stay. So what a
search finds is only a candidate, and the exact test in images.py decides.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ..errors import ModelError
from ..flat.builder import FALSE, Builder, Form, combine, difference, negation, plain
from ..flat.descents import ShortSearch
from ..flat.item import FlatModel
from ..flat.network import Network
from ..flat.rewriting import Rewriter
from ..flat.table import lower_table
from ..flat.value_map import affine
from ..groups.generator import Generator, Pair
from ..limits import TooLarge, WorkLimit
from .images import ImageTest
from .proof import Doubts

#: The budgets: steps of restating, and the kernel's steps of search. Each is a second or two.
MOST_RESTATED, MOST_WORK = 1_000_000, 50_000_000
#: What a search may spend in the first round, and how that grows from round to round.
_FIRST_WORK, _GROWTH = 20_000, 3
#: What setting up one search costs, in the same steps.
_OVERHEAD = 1_000
#: The rounds alternate between two orders. Taking the condition's own variables first quickly
#: proves a condition that follows from nearby constraints. The other order goes where failures
#: lead.
_ORDERS = [("input", "ascending"), ("dom/wdeg", "random")]


@dataclass(eq=False)
class _Claim:
    """A condition that holds in every solution, if these generators are symmetries."""

    condition: Form
    generators: set[int]


class Violations:
    """Raises TooLarge once its budget is spent."""

    def __init__(
        self,
        source: FlatModel,
        doubted: Sequence[tuple[Generator, Doubts]],
        poll: Callable[[], None],
    ) -> None:
        self._source = source
        self._poll = poll
        self._count = len(doubted)
        self._spend = WorkLimit(MOST_RESTATED, poll).spend
        self._claims: dict[Form, _Claim] = {}
        n = len(source.names)
        # Where the image of a variable is no simple term, it is a new variable.
        extra = [(k, y) for k, (g, _) in enumerate(doubted) for y in _scrambled(g)]
        self._extra = {key: x for x, key in enumerate(extra, n)}
        flat = FlatModel(
            source.domains[:n] + [source.domains[y] for _, y in extra],
            source.names + [source.names[y] for _, y in extra],
            source.helpers.union(self._extra.values()),
            [*source.merged, *self._extra.values()],
        )
        self._builder = builder = Builder(flat, poll)
        self._own = [plain(x) for x in source.merged]
        self._before = Rewriter(source, builder, dict(enumerate(self._own)), lambda _: poll())
        try:
            for constraint in source.constraints:
                self._before.require(constraint)
            for k, (g, doubts) in enumerate(doubted):
                self._restate(k, g, doubts)
        except ModelError:  # a sum of the image's terms might overflow
            raise TooLarge from None
        builder.finish(x for condition in self._claims for x, _ in condition.terms)
        needed = flat.beneath(x for item, _ in flat.constraints for x in item.args)
        self._network = Network(flat, poll, dormant=flat.definitions.keys() - needed)
        self._work = 0

    def _claim(self, k: int, condition: Form) -> None:
        if not self._builder.is_required(condition):
            self._claims.setdefault(condition, _Claim(condition, set())).generators.add(k)

    def _restate(self, k: int, g: Generator, doubts: Doubts) -> None:
        source, builder = self._source, self._builder
        forms = dict(enumerate(self._own))
        forms.update(self._by_literals(k, g) if g.literals else self._by_moves(k, g))
        if doubts.assignment:
            for x in source.decisions:
                self._claim(k, builder.zero(difference(forms[x], forms[source.merged[x]])))
        after = Rewriter(source, builder, forms, self._spend)
        for constraint in doubts.constraints:
            for condition in after.conjuncts(constraint):
                self._claim(k, condition)
        if doubts.objective and (cost := source.objective) is not None:
            rise = difference(after.form(cost), self._before.form(cost))
            self._claim(k, builder.nonpositive(rise))

    def _by_moves(self, k: int, g: Generator) -> Iterator[tuple[int, Form]]:
        builder = self._builder
        for x, (y, values) in g.moves.items():
            if line := affine(values):
                yield y, combine([(self._own[x], line[0])], line[1])
            elif values:
                self._spend(len(values.images))
                image = plain(self._extra[k, y])
                builder.require(lower_table(builder, [self._own[x], image], values.images.items()))
                yield y, image

    def _by_literals(self, k: int, g: Generator) -> Iterator[tuple[int, Form]]:
        builder = self._builder
        sources: dict[int, dict[int, Pair]] = defaultdict(dict)
        for pair, (y, w) in g.literals.items():
            sources[y][w] = pair
        for y, pairs in sources.items():
            self._spend(50 * len(pairs))
            image = plain(self._extra[k, y])
            holds = {w: builder.equals(self._own[x], v) for w, (x, v) in pairs.items()}
            just_one = builder.equals(combine((b, 1) for b in holds.values()), 1)
            if y not in self._source.helpers:
                self._claim(k, just_one)
            # The image may give y no value, or several. The new variable is then left free, so that
            # the search can still find that solution.
            for w, b in holds.items():
                same = builder.zero(difference(b, builder.equals(image, w)))
                builder.require(builder.disjunction([negation(just_one), same]))
            yield y, image

    def proofs(self, images: ImageTest) -> Iterator[int]:
        """Yields each generator's number once it is proved. `images` may raise SymmetryError."""
        claims, allowance, turn = list(self._claims.values()), _FIRST_WORK, 0
        waiting = set(range(self._count))
        while True:
            doubted = {k for claim in claims for k in claim.generators}
            yield from sorted(waiting - doubted)
            waiting = doubted
            if not claims:
                return
            if self._work > MOST_WORK:
                raise TooLarge
            before = self._work
            claims = [c for c in claims if not self._exhausts(c.condition, images, allowance, turn)]
            # There may be many claims, whose searches each visit most of the solutions. So also
            # spend as much on one search of all the solutions, which would decide every claim at
            # once.
            if claims and self._exhausts(FALSE, images, self._work - before, turn):
                claims = []
            allowance, turn = allowance * _GROWTH, turn + 1

    def _exhausts(self, condition: Form, images: ImageTest, allowance: int, turn: int) -> bool:
        """Searches the solutions in which the condition is false. True if it met them all."""
        network, flat = self._network, self._network.flat
        if not network.consistent:
            return True
        allowance = min(allowance, MOST_WORK - self._work)
        if allowance <= 0:
            self._work = MOST_WORK + 1
            return False
        everything = range(len(flat.names))
        beneath = flat.beneath(x for x, _ in condition.terms)
        variables = [*(x for x in beneath if x in everything), *everything]
        fails = [(x, condition.constant) for x, _ in condition.terms]
        start = images.work - _OVERHEAD - 20 * len(beneath) - len(variables)
        orders = _ORDERS[turn % len(_ORDERS)]
        with ShortSearch(network, variables, orders, turn, whole=True) as search:
            search.assume(fails, beneath)
            while not search.done and (
                not search.nodes or search.work + images.work - start < allowance
            ):
                self._poll()
                images.test(search.advance(32 + search.nodes // 4, 1 + search.found))
        self._work += search.work + images.work - start
        if search.done and not search.found:  # a theorem, which may shorten the later searches
            store = network.store
            removed = all(store.remove(network.slot[x], value) for x, value in fails)
            network.consistent = removed and store.propagate()
        return search.done


def _scrambled(g: Generator) -> list[int]:
    """The variables whose values in the image are not another's, shifted or mirrored."""
    if g.literals:
        return sorted(g.variables)
    return sorted(y for y, values in g.moves.values() if not affine(values))
