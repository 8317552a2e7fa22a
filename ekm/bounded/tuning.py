"""Every number that steers the search.

They change how soon a proof is found, and never whether it holds. The tolerances that proofs rest on are in
``incumbent.py`` and ``relaxation.py``. Work is counted in costs visited and never in seconds, so a run repeats.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Stall(NamedTuple):
    """A bound has stalled if its last ``rounds`` gained at most ``fraction`` of what was within reach."""

    rounds: int
    fraction: float


class StepRule(NamedTuple):
    """The volume algorithm's numbers, in a form that a kernel can take."""

    min_blend: float = 0.01  # the least weight of a new subgradient in the direction, so that old ones fade
    max_blend: float = 0.1  # the most, so that the primal estimate averages over ten steps or more
    first_factor: float = 0.1  # the step factor starts low, since the target may be far above the best bound
    min_factor: float = 1e-5  # from here it can still recover within a round
    max_factor: float = 2.0  # Polyak's step converges only up to 2
    growth: float = 1.3  # after a step that gained and did not overshoot
    decay: float = 0.66  # after every ``patience`` failed steps in a row
    patience: int = 10  # failed steps still improve the direction, so a few are no reason to slow down


@dataclass(frozen=True)
class Tuning:
    # Memory
    max_matrix_bytes: int = 2**29  # beyond this, computing costs as needed is worth the memory that it saves
    max_matrix_share: float = 0.5  # of the free memory; the rest is for the core and the tree
    core_costs_per_point: int = 100  # room for the core's costs, which keeps memory linear in N
    min_core_costs: int = 2**23  # so that a small problem's core is never cut short
    max_open_nodes: int = 2000  # choosing a node scans them all; beyond this the search goes depth first
    max_open_bytes: int = 2**29  # the same, for problems whose nodes are large

    # Responsiveness: the work between two polls of the monitor, each a fraction of a second
    pricing_work_per_poll: int = 10**8  # enough to repay starting the threads
    swap_work_per_poll: int = 2 * 10**7  # less, as a swap's pass does not vectorise
    annealing_work_per_poll: int = 10**8
    large_core_costs: int = 3 * 10**6  # from this size, a round's volume steps are split ...
    large_core_polls: int = 4  # ... into this many calls
    axes_per_unit_of_work: int = 4  # computing a cost over this many axes takes as long as using it

    # The first incumbent: a swap search on a random sample, since later rounds find better candidates anyway
    sample_per_medoid: int = 20  # so that most clusters have a candidate near their middle
    min_sample: int = 200  # so few cost next to nothing at a small K

    # Later incumbents: a swap search from the rounded primal estimate
    support: float = 0.02  # a candidate with a lower primal value is noise from early steps
    promising_per_medoid: int = 2  # it also tries the candidates with the largest savings: this many times K ...
    promising_extra: int = 8  # ... and a few more, for small K
    rounding_share: float = 0.4  # of all work, at most; at large K one search takes as long as many rounds
    free_rounding_work: int = 10**7  # so that a small problem never misses one

    # The core
    core_base: int = 64  # its first size is this ...
    core_per_medoid: int = 8  # ... and a few rivals for each medoid
    core_support: float = 1e-3  # a candidate with more primal value stays in, or the next round would undo this one
    core_leaders: float = 0.5  # the share taken by savings alone; the very best are often all neighbours
    core_error: float = 0.3  # the core is too small if its bound overstates the true one by this share of the gap
    core_growth: float = 1.3  # gently, as each step's work grows with it
    core_growth_rounds: int = 30  # after these a node may stall even so, so that it ends

    # How far multipliers move
    trust_radius: float = 0.3  # times a point's scale, in a round; the core stores only the costs within it
    cluster_scale: float = 0.5  # the share of a scale that comes from the cluster, so that a medoid's own can move
    overall_scale_divisor: int = 100  # a little comes from the whole objective, so that a cluster of cost 0 can move
    reach: float = 0.1  # of the multipliers' sum: about what a round can gain inside the trust region
    min_reach: float = 1e-4  # of the objective, so that multipliers at their least can start

    # The volume algorithm
    steps_per_round: int = 60  # enough to repay building the core and pricing all candidates
    step_rule: StepRule = StepRule()  # noqa: RUF009
    # Steps go on a little past the cutoff, so that the bound still clears it after its allowance for rounding:
    overshoot: float = 0.5  # this share of the way to the incumbent's objective, ...
    max_integral_overshoot: float = 0.01  # ... but little where that way is a whole unit, ...
    rounding_overshoot: float = 1e-11  # ... plus this share of the objective

    # When to stop raising a node's bound
    root_stall: Stall = Stall(rounds=4, fraction=0.02)  # noqa: RUF009  # what the root gains, every node inherits
    node_stall: Stall = Stall(rounds=1, fraction=0.1)  # noqa: RUF009  # below it, branching gains more than waiting

    # Sharing the work among the strands
    even_cluster_size: int = 16  # at so many points for each medoid, the LP's strands get as much as the main tree
    min_lp_share: float = 0.1  # enough to close a bound that first-order steps never quite reach
    max_lp_share: float = 30.0  # the main tree is the one strand that never gives up
    polishing_share: float = 0.5  # times that; islands improve the incumbent too
    annealing_share: float = 0.5  # likewise
    islands_share: float = 1.0  # likewise; with polishing, it fills one core while the whole tree has the other
    head_start_per_point: int = 3 * 10**4  # about what building and solving the root's LP takes at the least
    step_work_per_point: int = 4  # besides the core's costs, a volume step passes over the multipliers a few times
    sorting_work: int = 100  # for each cost sorted
    island_overhead: int = 10**5  # a look at one island's tables, in Python
    round_overhead: int = 10**6  # a round's time in Python

    # The LP
    max_lp_points: int = 40_000  # with more, one LP takes hours
    max_lp_costs: int = 3 * 10**6  # below the caps; more would take seconds just to sort
    lp_size_sample: int = 100  # candidates, from which that number is estimated
    lp_radius: float = 2.0  # the root's caps, as a multiple of the multipliers that the volume algorithm found
    lp_rows_per_point: int = 4  # beyond this, rows that do not bind are dropped
    lp_work_per_row: float = 20.0  # an iteration of the simplex takes this ...
    lp_work_per_entry: float = 0.5  # ... and this
    lp_set_up: int = 30  # a call takes as long as so many iterations ...
    lp_overhead: int = 5 * 10**5  # ... and this time in Python
    lp_work_per_poll: int = 10**8  # a dense basis takes several times the work that is counted
    min_lp_iterations: int = 200  # between two polls; each restart factorises the basis again

    # Annealing
    annealing_radius: float = 1.3  # its caps, as a multiple of the multipliers
    chains: int = 2  # fixed, so that the thread count changes nothing
    first_temperature: float = 0.13  # of a medoid's price: enough to shift a few neighbours at once
    last_temperature: float = 0.008  # little but ties still moves
    sweeps: int = 25  # over all candidates, in one cooling
    first_coolings: int = 16  # in the first pass
    annealing_work: int = 10  # for each cost in a sweep
    annealing_delay: float = 2.0  # a fruitless pass is charged this many times all work so far

    # Polishing
    trusted_primal: float = 0.9  # no patch is centred on a medoid with this value in the LP
    first_patch_points: int = 150  # small patches mend most faults, and take milliseconds
    min_patch_medoids: int = 5  # fewer would find little that swaps do not
    patch_growth: float = 1.4  # from one pass to the next
    max_patch_points: int = 2000  # beyond this, or ...
    max_patch_share: float = 0.6  # ... this share of the medoids, a patch is about as hard as the whole
    patch_middle: float = 0.5  # the share of a patch's medoids that need no patch of their own in this pass
    patch_work: int = 10**8  # for each; the best answer comes long before its proof
    patches_at_once: int = 4  # fixed, so that the thread count changes nothing
    patch_delay: float = 1.0  # a fruitless pass is charged this many times all work so far

    # Islands
    first_margin: float = 0.5  # the charge on the incumbent's medoids, in gaps for each that the LP moves
    margin_growth: float = 2.0  # after a chart has grown ...
    max_growths: int = 100  # ... so often
    outdated_gap: float = 0.4  # a chart is drawn again once the gap has shrunk to this share
    outdated_candidates: float = 0.7  # the chart of the whole, only if its candidates have shrunk to this share too
    island_radius: float = 1.15  # times a point's multiplier; wider radii join islands, and narrower ones bind
    whole_group_share: float = 0.75  # a separate group of points with this share inside is taken whole
    max_island_share: float = 0.6  # of the largest separate group; a larger island only repeats the tree of the whole
    max_island_costs: int = 2**26  # an island stores its matrix
    island_turn: int = 5 * 10**7  # the work between two looks at which counts matter

    # HiGHS's MIP solver, on an island
    max_mip_entries: int = 3 * 10**5  # on a larger model it is slower than the tree, and slow to stop
    mip_share: float = 0.2  # of the tree's work, where it only finds answers
    trusted_mip_share: float = 2.0  # where its bounds count
    mip_overhead: int = 10**9  # a call's presolve and heuristics; the tree has to earn this before the first
    early_mip: float = 0.25  # while another island's runs, this share of the earnings will do, or a core would idle
    finished_mip_charge: float = 0.2  # of its work, if its bound counts: the trees need not catch up with it
    price_span: int = 3  # a medoid's price is the bound's mean slope from K less this to K plus this
    quick_mip_entries: int = 20_000  # on more, that grows with their square, since a call holds up all other strands
    mip_work_per_row: float = 200.0  # for each simplex iteration
    mip_nodes: int = 500  # the limit of an island's first call, ...
    mip_node_growth: int = 3  # ... which grows so much with each
    mip_margin: float = 1e-10  # of the objective: its cutoff is this much higher than needed, for rounding

    # Pricing
    pricing_batch: int = 64  # candidates that share a block of coordinates while it is in the cache
    max_box_dimensions: int = 4  # in more, a box is near almost every point and bounds nothing
    min_box_work: float = 10**8  # a shorter pass does not repay the k-d tree
    box_fan_bits: int = 2  # a box splits into four: halves would tighten the bound too little for a pass
    top_box_bits: int = 6  # start from about 2**6 boxes; larger ones are never excluded
    min_probes: int = 16  # the best boxes each have one candidate priced, which raises the level early: these ...
    boxes_per_probe: int = 16  # ... and one more for so many boxes
    level_margin: float = 1.01  # times the gap: a little more than it takes to fix a candidate at the level
    max_level_depth: float = 0.02  # of the weakest chosen saving; a lower level leaves too many to price singly

    # Size limits
    selection_work: int = 3  # pricing a cost takes this much longer, as the best points have to be selected
    transport_work: int = 5  # and scoring an answer this much
    max_quota_centres: int = 200  # a natural group that matters has many of them
    quota_separation: float = 2.0  # the first cost outside a quota's ball is this many times the last inside
    min_quota_balance: float = 0.15  # f (1 - f), for the fraction f of a medoid in it; less may be noise
    quotas_per_medoid: int = 2  # a node has at most these, so that the search ends

    # Enumeration
    enumeration_per_medoid: int = 2  # it is tried on at most this many times K candidates ...
    enumeration_extra: int = 200  # ... and these; with more, the list would overflow anyway
    max_answers: int = 4000  # the checker has to score them too, in NumPy
    min_answers: int = 64  # so few are cheaper than another round at any N
    max_enumeration_work: int = 10**7  # between the two, about the work of a round

    # Branching
    max_ball_centres: int = 4000  # evenly spaced points; more would only find similar balls
    max_ball_support: int = 1500  # the candidates of most primal value, which bounds the table of their costs
    ball_neighbours: int = 24  # a point's primal values sum to 1 well within its nearest few
    balls_tried: int = 40  # each takes a pass over the candidates
    root_trials: int = 12  # balls whose children the LP tries, at a region's root ...
    node_trials: int = 4  # ... and below it
    trial_steps: int = 2  # for each child: one round of cuts shows most of its gain
    trial_iterations: int = 50  # of the simplex, in each of those
    least_gain: float = 1e-4  # of the gap; a child that gains nothing must not hide what the other gains
    min_ball_mass: float = 0.05  # with less primal value inside, or outside, one child would repeat its parent
