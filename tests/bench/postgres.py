"""The section on the PostgreSQL extension, beside PostGIS's ST_ReducePrecision."""

import contextlib
import json
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from inputs import Case
from measure import Failed, PeerTime, repeat
from report import Report, Row, number, speedup
from session import Session

SERVER = Path(__file__).parent.parent / "postgres" / "server.sh"
SEGMENTS = 1_000_000
LEAST_SPEEDUP = 3


@contextlib.contextmanager
def _server(stage: Path) -> Iterator[str]:
    with subprocess.Popen([SERVER, stage], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            if not (host := process.stdout.readline().strip().partition("=")[2]):
                raise Failed("PostgreSQL did not start")
            yield host
        finally:
            process.terminate()


def _psql(host: str, script: str) -> str:
    pg_config = os.environ.get("PG_CONFIG", "pg_config")
    folder = subprocess.check_output([pg_config, "--bindir"], text=True)
    psql = f"{folder.strip()}/psql"
    command = [psql, "-XAtq", "-v", "ON_ERROR_STOP=1", "-h", host, "-p", "5432", "-U", "postgres"]
    result = subprocess.run([*command, "postgres"], input=script, capture_output=True, text=True)
    if result.returncode != 0:
        raise Failed(result.stderr.strip().splitlines()[0])
    return result.stdout


def _load(host: str, case: Case) -> None:
    """A row for each polygon or line, of those that ST_ReducePrecision accepts: the valid ones."""
    document = json.loads(case.layer.geojson.read_bytes())
    shapes = [feature["geometry"] for feature in document.get("features", [])] or [document]
    rows = "".join(json.dumps(shape) + "\n" for shape in shapes if shape)
    script = f"""
        DROP TABLE IF EXISTS layer;
        CREATE TEMPORARY TABLE sent (shape text);
        COPY sent FROM STDIN;\n{rows}\\.
        CREATE TABLE layer AS SELECT geom
        FROM sent, ST_Dump(ST_GeomFromGeoJSON(shape)) WHERE ST_IsValid(geom, 0);
        VACUUM ANALYZE layer;"""
    _psql(host, script)


def postgres(session: Session, report: Report) -> None:
    def best_ms(expression: str, settings: str = "") -> float:
        """The subquery lets PostgreSQL's own parallel workers share a plain function."""
        script = f"""
            SELECT snap_round(ST_Point(0, 0), 1) OVER (); {settings}
            \\timing on
            SELECT sum(ST_NPoints(made)) FROM (SELECT {expression} AS made FROM layer) AS result;"""
        outputs = repeat(session.runs, lambda: _psql(host, script))
        return min(float(re.findall(r"Time: ([\d.]+)", output)[0]) for output in outputs)

    def measure(has_target: bool, grid: str) -> Row:
        segments = "SELECT sum(ST_NPoints(geom) - greatest(ST_NRings(geom), 1)) FROM layer"
        theirs = best_ms(f"ST_ReducePrecision(geom, 1.0 * {grid})")
        rounding = f"snap_round(geom, '{grid}') OVER ()"
        ours, solo = best_ms(rounding), best_ms(rounding, "SET snapround.max_threads = 1;")
        faster = speedup(PeerTime(theirs, 0), ours, LEAST_SPEEDUP if has_target else None)
        count = int(_psql(host, segments))
        return [f"{count:,}", number(theirs), number(ours), faster, number(solo)]

    def row(case: Case | str) -> Row:
        """ST_ReducePrecision does not node a line, but only rounds each vertex: a lesser job."""
        if isinstance(case, str):
            _psql(host, "UPDATE layer SET geom = ST_Boundary(geom); VACUUM FULL ANALYZE layer")
            return measure(False, parcels.grid)
        _load(host, case)
        return measure(case.layer.has_polygons, case.grid)

    parcels = session.generated("parcels", SEGMENTS)
    cases: list[Case | str] = [parcels, "their outlines, as lines", *session.large_maps()]
    columns = (
        "Input, grid | Segments | ST_ReducePrecision ms | snap_round ms | Faster | 1 thread ms"
    )
    with _server(session.cache.parent / "postgres" / "stage") as host:
        _psql(host, "CREATE EXTENSION snapround CASCADE")
        report.table("PostgreSQL", columns, cases, row)


SECTIONS = {"postgres": postgres}
