"""The numbers that decide how the search spends its time. Each was chosen on the made-up plants.

A *heat* is a share of a region's uphill moves, and stands for the temperature below which their costs lie.
A *sweep* draws a few moves at each place. *Work* is counted in about nanoseconds.
"""

# Long coolings of the whole schedule.
MELTING_HEATS = (0.01, 0.2)  # between which a cooling starts, whatever one job costs
WARM_SPAN = 10  # the large runs set while the temperature falls by this factor
WARM_SHARE = 0.94  # of its time goes into that. Then the best draft alone is quenched.
SELECTION = 1.5  # times Boltzmann's exponent, as a small population drifts more than it selects
REBUILDING_FROM = 0.5  # of its time; while it is hot, plain moves do as much in half the time
SWEEPS_FOR_EACH_DRAFT = 220  # a longer cooling freezes into a likely order, not into a better one
MOST_DRAFTS = 64
FEWEST_DRAFTS = 3  # with time for fewer, separate coolings that are then crossed do better
SWEEPS_TO_BE_CROSSED = 170
FEWEST_SWEEPS = 40  # a cooling with time for fewer is not begun

# When they happen.
MANY_JOBS = 80  # from there on, refining the opening seldom mends the order of the large runs
FIRST_ANSWER_SECONDS = 5  # by then a solve has a good schedule, however long its limit
COOLING_SHARE = 0.88  # of the time up to then, or up to the limit. The rest is for refining.
GROWTH, DOUBT = 3, 0.25  # a later cooling takes so much of the time so far, if the last has paid or has not
NEAR_THE_BEST = 0.03  # a cooling that ends within this share has paid, as it is worth crossing
LONGEST_SECONDS = 15
PATIENCE = 2_000_000  # work for each job without a gain worth the name, after which refining has stalled
WORTH_THE_NAME = 0.001  # of the cost of a hundred jobs

# Refining the best schedule.
CROSSING_SHARE = 4  # of the work, beside a plain region that gains as much
CROSSING_WARMTH, CROSSING_SWEEPS = 0.2, 8  # of the melting point: enough to mend the seams, and no more
REGION_SIZES = (32, 64, 250)  # beside the largest
FIRST_HEAT, LEAST_HEAT, MOST_HEAT = 0.06, 0.002, 0.2
HOTTER, COOLER = 1.5, 0.8  # each size's heat is kept so that it only just melts its regions
MELTED = 1 / 16  # a setback of this share of the first temperature shows that a region has really changed
REGION_SWEEPS = (15.0, 200.0)  # the most grows as the solve goes on
LONGEST_SHARE = 0.2  # of all work so far, for one region
GUIDED_SHARE, GUIDED_HEAT, GUIDED_SWEEPS = 0.5, 0.3, (10.0, 40.0)  # it starts in another schedule's order
MOST_JOBS_TO_REBUILD = 150  # on a region's line, as each rebuilding looks at them all
