"""What one solve may use."""

from dataclasses import dataclass


@dataclass(frozen=True)
class EngineSettings:
    seed: int = 0
    threads: int = 1
    memory_bytes: int = 2**30  # for the bounds' tables and labels
    # Tests lower these to force the methods for large instances onto tiny ones.
    few_jobs: int = 10  # up to here the dynamic program goes first
    coarsest_cells_per_job: int = 16
    most_cells: int = 200_000
    first_sweep_work: int = 2_500_000
    most_sweep_work: int = 400_000_000
    first_graph_arcs: int = 1_000_000
    first_beam_width: int = 1000

    @classmethod
    def within(cls, memory_mb: int, jobs: int, seed: int, threads: int) -> "EngineSettings":
        """The interpreter with its kernels, and the matrices of setups, come out of the budget first."""
        budget = memory_mb * 2**20
        return cls(seed, threads, max(budget - 300 * 2**20 - 130 * jobs**2, budget // 16))
