"""Markdown tables, printed a row at a time, and the tally of targets."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from measure import Failed, PeerTime

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class Verdict:
    figure: str
    target: str
    met: bool | None  # None if a stopped peer leaves it open

    def __str__(self) -> str:
        outcome = {True: "met", False: "**missed**", None: "open"}[self.met]
        return f"{self.figure} ({self.target}: {outcome})"


Row = list[str | Verdict]


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def megabytes(size: int | None) -> str:
    return "" if size is None else number(size / 1e6)


def peer_ms(peer: PeerTime) -> str:
    return ">" * peer.stopped + number(peer.ms)


def at_most(value: float, most: float | None, unit: str = "×") -> str | Verdict:
    figure = number(value) + unit
    return figure if most is None else Verdict(figure, f"≤ {most:,g}", value <= most)


def speedup(peer: PeerTime, our_ms: float, least: float | None = None) -> str | Verdict:
    ratio = peer.ms / our_ms
    figure = f"{'>' * peer.stopped}{number(ratio)}×"
    if least is None:
        return figure
    return Verdict(
        figure, f"≥ {least:g}", None if peer.stopped and ratio < least else ratio >= least
    )


class Report:
    def __init__(self) -> None:
        self.verdicts: list[Verdict] = []
        self.failures = 0

    def table(
        self, title: str, columns: str, subjects: Iterable[Subject], row: Callable[[Subject], Row]
    ) -> None:
        """A row for each subject, headed by its name. `columns` are separated by " | "."""
        for place, subject in enumerate(subjects):
            if place == 0:
                print(f"\n### {title}\n\n| {columns} |\n|---|{'--:|' * columns.count('|')}")
            try:
                cells = row(subject)
            except Failed as failure:
                self.failures += 1
                cells = [f"**failed**: {failure}"]
            self.verdicts += [cell for cell in cells if isinstance(cell, Verdict)]
            print(f"| {subject} | {' | '.join(map(str, cells))} |", flush=True)

    def summary(self) -> str:
        met, missed, undecided = map([v.met for v in self.verdicts].count, (True, False, None))
        return (
            f"Targets: {met} met, {missed} missed, {undecided} open. Failed rows: {self.failures}."
        )
