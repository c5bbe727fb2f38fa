"""Print each family's table, and fail if a rate misses its bound."""

import sys
from argparse import ArgumentParser
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks.coverage import clustered, common_effect, heavy_stratum, verdicts
from benchmarks.coverage.jobs import Job, Rate

FAMILIES = {
    module.__name__.rpartition(".")[2]: module for module in (common_effect, verdicts, heavy_stratum, clustered)
}


def _print_table(jobs: list[Job], found: list[dict[Rate, float]]) -> bool:
    """Whether every rate is within its bound."""
    settings = list(dict.fromkeys(job.setting for job in jobs))
    table: dict[Rate, dict[str, str]] = defaultdict(dict)
    for job, shares in zip(jobs, found, strict=True):
        for rate, share in shares.items():
            table[rate][job.setting] = f"{100 * share:.1f}{' FAIL' if rate.fails(share) else ''}"
    print("| % |", " | ".join(settings), "|\n|---|" + "--:|" * len(settings))
    for rate in sorted(table):
        print(f"| {rate} |", " | ".join(table[rate].get(setting, "") for setting in settings), "|", flush=True)
    return not any(rate.fails(share) for shares in found for rate, share in shares.items())


def main() -> int:
    parser = ArgumentParser(prog="python -m benchmarks.coverage")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="only this one; may be repeated")
    parser.add_argument("--runs", type=int, default=2000, help="studies in each setting (2000)")
    parser.add_argument("--processes", type=int, help="one for each core, unless given")
    given, passed = parser.parse_args(), True
    with ProcessPoolExecutor(given.processes) as pool:
        for name in given.family or FAMILIES:
            family = FAMILIES[name]
            print(f"\n{family.TITLE}\n")
            passed &= _print_table(family.JOBS, list(pool.map(partial(Job.run, runs=given.runs), family.JOBS)))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
