"""The one reader for every table that a user hands to a command.

    table = read_table(path, columns=["stress=Smax [ksi]"])         # the user's own choices
    stress = table.column("stress", "sigma", "S", quantity="stress").numbers()      # MPa
    life = table.column("cycles", "life", "N", quantity="cycles")
    cycles, more_than = life.lower_bounds()                         # ">1e6" gives 1e6, True
    flag = table.find("runout", "status", "comment")                # None if there is none
    if flag and flag.cells[3] == "?":
        raise flag.error(3, "write failure or run-out")             # names the file, row and column
    sequence = read_table(path).only_column("load").numbers()       # a header is optional
    reading = table.reading("fatigue tests")                        # what was used, and what was left out

Every fault in the file is an `InputError`.
"""

from coldbore._inputs.tables.column import Column
from coldbore._inputs.tables.reading import Reading, table_keys
from coldbore._inputs.tables.table import (
    Columns,
    Source,
    Table,
    options_for,
    read_table,
    shared_out,
    table_of,
    tables_in,
    text_lines,
)
from coldbore._inputs.tables.units import Quantity

__all__ = [
    "Column",
    "Columns",
    "Quantity",
    "Reading",
    "Source",
    "Table",
    "options_for",
    "read_table",
    "shared_out",
    "table_keys",
    "table_of",
    "tables_in",
    "text_lines",
]
