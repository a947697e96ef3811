"""The C extension. Arrays cross as bytes, in the machine's order."""

from typing import Any, Literal, TypeAlias, TypedDict

# Operation, options, threads, most bytes, and whether this thread runs Python's signal handlers.
Request: TypeAlias = tuple[str, tuple[tuple[str, str], ...], int, int, bool]
# Group, name and value.
Fact: TypeAlias = tuple[str | None, str, float | bool | str]
ColumnType: TypeAlias = Literal["integer", "number", "word", "list", "ids", "attribute"]
# An aggregated value. Bytes are a number written as a decimal.
Value: TypeAlias = int | float | bytes | str | None
PropertyType: TypeAlias = Literal["group", "quantity", "flag", "values"]

class Table(TypedDict):
    geometry: list[bytes | None]
    rows_are_features: bool
    carried: list[bytes | None]  # as in sr_table
    suffixes: list[str | None]  # from sr_schema_suffix, for each of the names
    # Name, type, and cells. Between those is the attribute to take, if the cells are its features.
    columns: list[tuple[str, ColumnType, str | None, list[Any]]]
    collapsed: list[int]
    repaired: list[tuple[int, str]]  # feature and reason
    summary: list[Fact]
    metrics: list[Fact]
    places: list[tuple[str, dict[str, object]]]  # each with the name of its list
    warnings: list[tuple[str, str, int, list[int]]]  # code, detail, count and features
    failure: tuple[str, str] | None  # code and detail

def version() -> str: ...
def operations() -> list[tuple[str, str, list[tuple[str, str, str]]]]:
    """Each operation, with its summary and the name, values and help of its options."""

def plan(
    request: Request, names: tuple[bytes, ...] = ..., /
) -> tuple[list[tuple[str, str | None]], list[tuple[str, str, PropertyType]]]:
    """Each option's value, and each property's option and name. `names` are the columns'."""

def run(
    request: Request,
    items: tuple[bytes | None, ...],
    layers: tuple[tuple[int, str | None, tuple[int, float]], ...],
    properties: tuple[bytes | tuple[Value, ...] | None, ...],
    arrays: tuple[tuple[int, int], ...],
    names: tuple[bytes, ...],
    first_name_count: int,
    has_ids: bool,
    /,
) -> Table:
    """A layer is a count, a CRS and its units, and an array is a feature and a length.

    The last three are for sr_schema_new.
    """

def bounds(request: Request, items: tuple[bytes | None, ...], /) -> bytes:
    """Six doubles for each item: its least and greatest x, y and Z, or NaN."""

def segments(request: Request, items: tuple[bytes | None, ...], /) -> bytes:
    """Four doubles for each segment. A point is a segment of no length."""

def routes(request: Request, segments: bytes, /) -> tuple[bytes, bytes, bytes]:
    """The starts and members of the classic sr_graph.routes, and the nodes' centres."""
