"""The default search against the published growth factors, from default starts.

Usage: records.py PROGRAM [SECONDS], the time for each complete pivoting record from n = 9.
"""

import json
import statistics
import subprocess
import sys
from typing import Any

# Edelman and Urschel, "Some new results on the maximum growth factor in Gaussian elimination".
RECORDS = {9: 8.6953, 10: 9.9669, 11: 11.0504, 12: 12.5513, 13: 13.7697, 16: 18.4627}
GOALS = [
    ("complete", 5, 4.1324),
    ("complete", 6, 4.9999),
    ("complete", 7, 6.0568),
    ("complete", 8, 7.9999),
    ("complete", 13, 13.0205),
    ("partial", 8, 0.99 * 2**7),
    ("partial", 16, 0.99 * 2**15),
    ("rook", 3, 2.9),
    ("rook", 4, 4.16),
    ("rook", 5, 5.36),
]


def hunt(pivot: str, n: int, *options: object) -> dict[str, Any]:
    target = ["ge-growth", "--set", f"pivot={pivot}", "--set", f"n={n}"]
    command = [sys.argv[1], "hunt", *target, *map(str, options), "--out", "-"]
    report: dict[str, Any] = json.loads(subprocess.run(command, capture_output=True).stdout)
    return report


def main() -> None:
    print("| pivoting | n | goal | seeds that reach it | median s | longest s | status |")
    for pivot, n, goal in GOALS:
        limits = "--stop-at", goal, "--time", 60
        reports = [hunt(pivot, n, *limits, "--seed", seed) for seed in range(1, 6)]
        reached = sum(report["worst"]["value"] >= goal for report in reports)
        seconds = [report["search"]["seconds"] for report in reports]
        statuses = {report["worst"]["verification"]["status"] for report in reports}
        print(
            f"| {pivot} | {n} | {goal:g} | {reached} of 5 | {statistics.median(seconds):.2f} "
            f"| {max(seconds):.2f} | {', '.join(sorted(statuses))} |",
            flush=True,
        )
    print("\n| n | record | ours | short by | status |")
    for n, record in RECORDS.items():
        worst = hunt("complete", n, "--time", sys.argv[2] if len(sys.argv) > 2 else 15)["worst"]
        print(
            f"| {n} | {record} | {worst['value']:.4f} | {1 - worst['value'] / record:.2%} "
            f"| {worst['verification']['status']} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
