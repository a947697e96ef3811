"""GeoParquet files as Arrow tables."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ._geoarrow import NAME, NOTE, WKB
from ._problems import Error

_EXTENSIONS = ("", ".parquet", ".geoparquet", ".parq", ".pq")


def _mark_geometry(table: Any, file: Any) -> Any:
    """Parquet has types of its own for geometry, and a file that uses them needs no metadata."""
    notes = file.metadata.metadata or {}
    for column in file.schema if b"geo" not in notes else ():
        kind = json.loads(column.logical_type.to_json())
        if kind["Type"] not in ("Geometry", "Geography") or column.path not in table.column_names:
            continue
        crs = kind.get("crs") or "OGC:CRS84"
        if crs.startswith("projjson:"):
            crs = notes.get(crs.removeprefix("projjson:").encode(), crs.encode()).decode()
        note = {"crs": None if crs == "srid:0" else crs.replace("srid:", "EPSG:")}
        if kind["Type"] == "Geography":
            note["edges"] = "spherical"
        field = table.field(column.path).with_metadata({NAME: WKB, NOTE: json.dumps(note)})
        table = table.set_column(table.column_names.index(field.name), field, table[field.name])
    return table


def read_file(path: str) -> tuple[Any, dict[str, Any]]:
    """The table, and what write_table needs to lay out a file like this one."""
    with pa.OSFile(path) as source:  # given a name, pyarrow would follow a URL
        try:
            file = pq.ParquetFile(source)
            table = _mark_geometry(file.read(), file)
        except (pa.ArrowException, OSError) as error:
            detail = f"{path} cannot be read as Parquet: {error}".strip()
            raise TypeError(f"{detail} The program snapround reads other formats.") from error
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    layout: dict[str, Any] = {}
    if groups and file.metadata.num_columns:
        codec = groups[0].column(0).compression
        layout["compression"] = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}.get(codec, codec)
    if len(groups) > 1:
        layout["row_group_size"] = max(1, *(group.num_rows for group in groups))
    return table, layout


class Destination:
    """A file that is replaced whole or not at all."""

    def __init__(self, name: str) -> None:
        if name == "-" or Path(name).suffix.lower() not in _EXTENSIONS:
            raise Error("bad_option", f"The result is Parquet, so call it .parquet and not {name}.")
        self.name, self.path = name, Path(os.path.realpath(name))
        self.before = self._version()
        if self.before and not self.path.is_file():
            raise OSError(f"{name} is not a regular file.")
        if not os.access(self.path.parent, os.W_OK) or (
            self.before and not os.access(name, os.W_OK)
        ):
            raise OSError(f"{name} cannot be written: it is read-only, or its folder is missing.")

    def _version(self) -> tuple[int, ...] | None:
        if not self.path.exists():
            return None
        status = self.path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def write(self, table: Any, layout: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory(prefix=".snapround-", dir=self.path.parent) as folder:
            staged = Path(folder, "part")
            with pa.OSFile(str(staged), "wb") as file:
                try:
                    pq.write_table(table, file, **layout)
                except pa.ArrowException as error:
                    raise OSError(f"{self.name} cannot be written: {error}") from error
                os.fsync(file.fileno())
            if self._version() != self.before:
                raise OSError(
                    f"Another program changed {self.name} meanwhile, so it is left alone."
                )
            if self.before:
                shutil.copymode(self.path, staged)
            staged.replace(self.path)
