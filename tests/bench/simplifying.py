"""The section on POST /simplify, at a tenth of the vertices."""

import functools
import json
from pathlib import Path

from cleaning import MILLION, _has_mapshaper, _time_command
from inputs import Case, Layer
from measure import PeerTime, repeat
from overlay import _districts
from python_package import _script
from report import Report, Row, at_most, number, peer_ms, speedup
from session import Request, Session

KEEP = 10
BENDS = {"2,500 districts": 100, "10,000 districts": 25}


@functools.cache
def _file(cache: Path, segments: int, bends: int) -> Path:
    file = cache / f"coverage-{segments}-{bends}.geojson"
    layer = {"type": "FeatureCollection", "features": _districts(segments, bends, 0, False)}
    file.write_text(json.dumps(layer, separators=(",", ":")))
    return file


def simplifying(session: Session, report: Report) -> None:
    cache, seconds = session.cache, 2 * session.peer_seconds
    has_mapshaper, output = _has_mapshaper(cache), cache / "simplified.geojson"

    def best_of(*command: object) -> PeerTime:
        runs = repeat(session.runs, lambda: _time_command(seconds, *command))
        return min(runs, key=lambda run: run.ms)

    def command_row(name: str) -> Row:
        file = _file(cache, MILLION, BENDS[name])
        ours = (cache.parent / "snapround", "simplify", file, "-o", output)
        keep = best_of(*ours, "--keep", KEEP)
        size = best_of(*ours, "--size", output.stat().st_size)
        cells: Row = [number(keep.ms), at_most(size.ms / keep.ms, 2)]
        if not has_mapshaper:
            return [*cells, "", ""]
        how = ("-simplify", f"{KEEP}%", "keep-shapes", "-o", "force", output)
        peer = best_of(cache / "peers/mapshaper", file, *how)
        return [*cells, peer_ms(peer), speedup(peer, keep.ms, 8)]

    def python_row(name: str) -> Row:
        file = _file(cache, MILLION, BENDS[name])
        [(ours, peer)] = _script(session, "simplify_frame.py", min(session.runs, 3), file, KEEP)
        return [number(ours), number(peer), speedup(PeerTime(peer, 0), ours, 4)]

    def case_of(name: str, segments: int) -> Case:
        if name not in BENDS:
            return session.generated(name, segments)
        file = _file(cache, segments, BENDS[name])
        return Case(Layer(name, file, file, segments, True), "")

    def growth_row(name: str) -> Row:
        cases = [case_of(name, segments) for segments in (MILLION // 10, MILLION)]
        requests = [Request(case, "simplify", f"keep={KEEP}", has_grid=False) for case in cases]
        small, large = session.in_turn(*requests)
        times = [small.core_ms / small.count("segments"), large.core_ms / large.count("segments")]
        return [
            number(small.core_ms),
            number(large.core_ms),
            at_most(10 * times[1] / times[0], 13),
            number(large.core_peak_bytes / large.count("segments")),
        ]

    columns = "A million segments | `keep` ms | `size` against it | mapshaper ms | Faster"
    report.table("Simplifying, from file to file", columns, BENDS, command_row)
    columns = "A million segments | simplify ms | coverage_simplify ms | Faster"
    report.table("Simplifying a GeoDataFrame", columns, BENDS, python_row)
    columns = "100,000 to a million segments | Small ms | Large ms | Time | Bytes a segment"
    report.table("Growth of simplifying", columns, ["2,500 districts", "ring"], growth_row)


SECTIONS = {"simplifying": simplifying}
