"""Finding a table's columns on a sheet that has other cells beside it."""

from itertools import groupby

from coldbore._tables.layout import SAMPLE, is_value
from coldbore._tables.sources import Row


def side_columns(rows: list[Row]) -> list[int]:
    """Those beyond an empty column, unless they are headed and filled as the table's own are."""
    width = max((len(cells) for _, cells in rows[:SAMPLE]), default=0)
    columns = list(zip(*(cells + [""] * (width - len(cells)) for _, cells in rows[:SAMPLE]), strict=True))
    runs = [_headed_numbers(cells) for cells in columns]
    longest = max(map(len, runs), default=0)
    if longest < 2:
        return []
    # A table usually stands to the left of what is worked out from it.
    first, body = next((at, run) for at, run in enumerate(runs) if 3 * len(run) >= longest and len(run) > 1)
    top = body.start - 1
    is_apart = [
        not any(cells[top : body.stop]) or (is_value(cells[top]) and top not in run)
        for cells, run in zip(columns, runs, strict=True)
    ]
    return [
        at
        for at, cells in enumerate(columns)
        if any(is_apart[min(at, first) : max(at, first) + 1]) and any(cells[top :])
        and not (all(cells[top : body.stop]) and not is_apart[at] and runs[at].stop <= body.stop)
    ]  # fmt: skip


def _headed_numbers(cells: tuple[str, ...]) -> range:
    """The longest run of numbers with text right above it."""
    runs = ([*run] for is_run, run in groupby(range(len(cells)), lambda at: is_value(cells[at])) if is_run)
    headed = (range(run[0], run[-1] + 1) for run in runs if run[0] and cells[run[0] - 1])
    return max(headed, key=len, default=range(0))
