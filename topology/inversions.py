"""The distinct mechanisms of a chain: its choices of frame, inputs, output and sliders."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TypedDict, Unpack

from ..common.errors import InputError
from ..common.spelling import check_keywords
from .assur import Groups, groups_of
from .canonical import link_orbits
from .chain import Chain, check_chain, degrees, pieces, symmetries
from .chain_id import MAX_JOINTS
from .cylinders import driving_cylinders, group_sizes
from .mechanism import Mechanism, neighbours
from .rigidity import PebbleGame, is_truss, rigid_subchain
from .roles import LinkRoles, orbit
from .sliders import ALWAYS_HARMLESS, SliderMotions

Bounds = int | tuple[int, int]


class MechanismOptions(TypedDict, total=False):
    """The keywords that say what to choose in a chain, besides the frame, and what to keep.

    Attributes:
        inputs: Also choose W input links, jointed to the frame, that together drive every link.
        outputs: Also choose an output: a moving link that is not an input.
        sliders: Make up to this many joints prismatic, or give (least, most). A choice that
            locks a joint or adds a freedom is left out.
        frame_joints: Keep the frames that carry this many joints, or give (least, most).
        dyads_only: Keep the mechanisms whose Assur groups are all dyads: for the chosen inputs
            or, if none are chosen, for some inputs.
        simple_frame: Keep the frames that carry no multiple joint.
        output_on_frame: Keep the outputs that are jointed to the frame. This implies `outputs`.
        no_idle_links: Keep the outputs on which every link acts. This implies `inputs` and
            `outputs`.
        cylinders: Choose W cylinders as the inputs. The frame and the output are in none of them.
    """

    inputs: bool
    outputs: bool
    sliders: Bounds
    frame_joints: Bounds | None
    dyads_only: bool
    simple_frame: bool
    output_on_frame: bool
    no_idle_links: bool
    cylinders: bool


def mechanisms(chain: Chain, **options: Unpack[MechanismOptions]) -> Iterator[Mechanism]:
    """List the distinct mechanisms (inversions) of a chain.

    Each link may be the frame. Choices that a symmetry of the chain turns into each other give
    the same mechanism, which is listed once.

    Args:
        chain: A chain in one piece, with no rigid subchain.
        **options: What else to choose, and what to keep. See `MechanismOptions`.

    Returns:
        An iterator over the mechanisms, those with fewer sliders first.

    Raises:
        InputError: If the chain is in pieces or has a rigid subchain, or an option is invalid.

    Example:
        >>> stephenson = Chain([(0, 2), (2, 1), (0, 3), (3, 1), (0, 4), (4, 5), (5, 1)])
        >>> [mechanism.name for mechanism in mechanisms(stephenson)]
        ['Stephenson III', 'Stephenson I', 'Stephenson II']
    """
    check_sound(chain)
    check_keywords(options, MechanismOptions, mechanisms)
    search = Inversions(chain, MechanismCriteria(**options))
    return map(search.mechanism, search.roles())


def count_mechanisms(chains: Chain | Iterable[Chain], **options: Unpack[MechanismOptions]) -> int:
    """Count what `mechanisms` would list, for one chain or for many together.

    For all the chains of one size, `linkwright.enumerate.tally_mechanisms` is faster.

    Args:
        chains: One chain, or any number of them.
        **options: What else to choose, and what to keep. See `MechanismOptions`.

    Returns:
        The number of mechanisms.

    Raises:
        InputError: If a chain is in pieces or has a rigid subchain, or an option is invalid.

    Example:
        >>> count_mechanisms(Chain([(0, 1), (1, 2), (2, 3), (3, 0)]), sliders=4)
        7
    """
    check_keywords(options, MechanismOptions, count_mechanisms)
    criteria, total = MechanismCriteria(**options), 0
    for chain in [chains] if isinstance(chains, Chain) else chains:
        check_sound(chain)
        total += Inversions(chain, criteria).count()
    return total


def check_sound(chain: Chain, names: Sequence[int | str] | None = None) -> None:
    """Refuse a chain that is in pieces or has a rigid part."""
    check_chain(chain)
    if len(parts := pieces(chain)) > 1:
        raise InputError(f"The chain is in {len(parts)} separate pieces. Join them, or give one.")
    if rigid := rigid_subchain(chain):
        listed = ", ".join(str(names[link] if names else link) for link in rigid)
        remedy = "Make them one link."
        if is_truss(chain):
            remedy = "It is a Baranov truss. Give a chain with W ≥ 1."
        raise InputError(
            f"Links {listed} form a rigid subchain, so the chain has no "
            f"mechanisms of its own. {remedy}"
        )


@dataclass(frozen=True, kw_only=True)
class MechanismCriteria:
    """The `MechanismOptions`, checked and with their defaults."""

    inputs: bool = False
    outputs: bool = False
    sliders: Bounds = 0
    frame_joints: Bounds | None = None
    dyads_only: bool = False
    simple_frame: bool = False
    output_on_frame: bool = False
    no_idle_links: bool = False
    cylinders: bool = False

    def __post_init__(self) -> None:
        vars(self).update(
            inputs=(self.inputs or self.no_idle_links) and not self.cylinders,
            outputs=self.outputs or self.no_idle_links or self.output_on_frame,
        )
        if _span("sliders", self.sliders)[-1] and self.cylinders:
            raise InputError("With `cylinders`, all other joints are pins. Leave out `sliders`.")
        if self.frame_joints is not None:
            _span("the frame's joints", self.frame_joints)

    @cached_property
    def slider_counts(self) -> range:
        """The numbers of prismatic joints to try."""
        span = _span("sliders", self.sliders)
        return range(span.stop) if isinstance(self.sliders, int) else span

    @cached_property
    def frame_span(self) -> range:
        """The numbers of joints that the frame may carry."""
        bounds = (0, MAX_JOINTS) if self.frame_joints is None else self.frame_joints
        return _span("the frame's joints", bounds)

    @cached_property
    def frames_only(self) -> bool:
        """Whether a mechanism is no more than an orbit of links."""
        return not (self.driven or self.outputs or self.dyads_only or self.slider_counts[-1])

    @property
    def driven(self) -> bool:
        """Whether inputs or cylinders are chosen, so that a mechanism has Assur groups."""
        return self.inputs or self.cylinders

    def frames(self, chain: Chain) -> list[int]:
        """Return the links that pass the filters on the frame."""
        links = set(range(chain.links))
        if self.simple_frame:
            links -= {link for joint in chain.joints if len(joint) > 2 for link in joint}
        if self.frame_joints is not None:
            links &= {link for link, count in enumerate(degrees(chain)) if count in self.frame_span}
        return sorted(links)


def _span(what: str, bounds: Bounds) -> range:
    pair = tuple(bounds) if isinstance(bounds, tuple | list) else (bounds, bounds)
    if len(pair) != 2 or not all(isinstance(n, int) for n in pair) or not 0 <= pair[0] <= pair[1]:
        raise InputError(
            f"The number of {what} is given as {bounds!r}. Give a whole number from 0 up, or the "
            "least and the most."
        )
    return range(pair[0], pair[1] + 1)


class Inversions:
    """The search through one sound chain, which keeps what its mechanisms share."""

    def __init__(self, chain: Chain, criteria: MechanismCriteria) -> None:
        self.chain = chain
        self.criteria = criteria
        self.generators = symmetries(chain).generators
        self.frames = criteria.frames(chain)
        self._groups: dict[frozenset[int], Groups] = {}

    def count(self) -> int:
        """Count the distinct mechanisms."""
        if self.criteria.frames_only and not self.generators:
            return len(self.frames)
        return sum(1 for _ in self.roles())

    def roles(self) -> Iterator[LinkRoles]:
        """Yield the distinct choices, those with fewer sliders first."""
        if self.criteria.frames_only:
            firsts = (members[0] for members in link_orbits(self.chain.links, self.generators))
            yield from (LinkRoles((), link, (), None) for link in firsts if link in self.frames)
            return
        sliders, motions = (), None
        for roles in self._distinct_choices() if self.generators else self._choices():
            if len(roles.sliders) > ALWAYS_HARMLESS and roles.sliders != sliders:
                sliders, motions = roles.sliders, SliderMotions(self.chain, self.prismatic(roles))
            if (motions is None or motions.sound) and self._passes(roles, motions):
                yield roles

    def prismatic(self, roles: LinkRoles) -> list[int]:
        """Return the numbers of the joints that slide."""
        return sorted(self.chain.joints.index(pair) for pair in roles.sliders + roles.cylinders)

    def mechanism(self, roles: LinkRoles) -> Mechanism:
        """Return the mechanism of a choice."""
        driven = map(self.chain.joints.index, roles.cylinders)
        return Mechanism(
            self.chain,
            roles.frame,
            roles.inputs,
            self.prismatic(roles),
            roles.output,
            cylinders=driven,
        )

    def decomposition(self, roles: LinkRoles) -> tuple[Groups, list[int]]:
        """Return the Assur groups of a driven choice, and their sizes."""
        if not roles.cylinders:
            groups = self.groups(roles.frame, roles.inputs)
            return groups, [len(group) for group in groups]
        groups = groups_of(self._game.locked(roles.cylinders), roles.frame, ())
        return groups, group_sizes(self.chain, groups, roles.cylinders)

    def groups(self, frame: int, inputs: tuple[int, ...]) -> Groups:
        """Return the Assur groups for valid inputs. They depend only on the links held."""
        held = frozenset((frame, *inputs))
        if held not in self._groups:
            self._groups[held] = groups_of(self._game.driven(frame, inputs), frame, inputs)
        return self._groups[held]

    def _distinct_choices(self) -> Iterator[LinkRoles]:
        """Yield the first choice of each orbit."""
        coming: set[LinkRoles] = set()
        for roles in self._choices():
            if roles not in coming:
                coming |= orbit(roles, self.generators)
                yield roles
            coming.remove(roles)

    def _choices(self) -> Iterator[LinkRoles]:
        """Yield every choice on the numbered chain, valid or not."""
        criteria = self.criteria
        if criteria.cylinders:
            yield from self._cylinder_choices()
            return
        simple = sorted(joint for joint in self.chain.joints if len(joint) == 2)
        for size in criteria.slider_counts[: len(simple) + 1]:
            for sliders in combinations(simple, size):
                for frame in self.frames:
                    for inputs in self._input_sets(frame) if criteria.inputs else [()]:
                        for output in self._outputs(frame, inputs):
                            yield LinkRoles(sliders, frame, inputs, output)

    def _cylinder_choices(self) -> Iterator[LinkRoles]:
        for cylinders in driving_cylinders(self.chain, self._game):
            taken = tuple(link for pair in cylinders for link in pair)
            for frame in self.frames:
                if frame not in taken:
                    for output in self._outputs(frame, taken):
                        yield LinkRoles((), frame, (), output, cylinders)

    def _input_sets(self, frame: int) -> Iterable[tuple[int, ...]]:
        return combinations(self._neighbours[frame], self.chain.mobility)

    def _outputs(self, frame: int, inputs: tuple[int, ...]) -> list[int] | list[None]:
        if not self.criteria.outputs:
            return [None]
        near = self._neighbours[frame] if self.criteria.output_on_frame else range(self.chain.links)
        return [link for link in near if link != frame and link not in inputs]

    def _passes(self, roles: LinkRoles, motions: SliderMotions | None) -> bool:
        frame, inputs = roles.frame, roles.inputs
        if roles.cylinders:
            dyads = not self.criteria.dyads_only or max(self.decomposition(roles)[1]) == 2
            return dyads and self._all_links_act(roles)
        if not self.criteria.inputs:
            others = (links for links in self._input_sets(frame) if roles.output not in links)
            return not self.criteria.dyads_only or any(
                self._suits(frame, links, motions) for links in others
            )
        return self._suits(frame, inputs, motions) and self._all_links_act(roles)

    def _all_links_act(self, roles: LinkRoles) -> bool:
        """Tell whether a driven choice passes the filter on idle links."""
        if not self.criteria.no_idle_links or roles.output is None:
            return True
        held = [*((roles.frame, link) for link in roles.inputs), *roles.cylinders]
        return len(self._game.locked(held).needed(roles.frame, roles.output)) == self.chain.links

    def _suits(self, frame: int, inputs: tuple[int, ...], motions: SliderMotions | None) -> bool:
        """Tell whether inputs are valid and pass the filter. A single input is always valid."""
        if len(inputs) > 1 and (
            self._game.driven(frame, inputs).redundant
            or (motions is not None and not motions.driven_by(frame, inputs))
        ):
            return False
        return not self.criteria.dyads_only or all(
            len(group) == 2 for group in self.groups(frame, inputs)
        )

    @cached_property
    def _game(self) -> PebbleGame:
        return PebbleGame(self.chain.links, self.chain.joints)

    @cached_property
    def _neighbours(self) -> list[list[int]]:
        return [neighbours(self.chain, link) for link in range(self.chain.links)]
