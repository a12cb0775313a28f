"""The one reader for every table that a user hands to a command. Any fault in one is an `InputError`.

table = read_table(path, columns=["stress=Smax [ksi]"])  # the user's own choices
stress = table.column("stress", "sigma", "S", quantity="stress").numbers()  # MPa
reading = table.reading("fatigue tests")  # what was used, and what was left out
"""

from coldbore._tables.column import Column
from coldbore._tables.in_memory import tables_in
from coldbore._tables.reader import Source, read_table, shared_out, table_of
from coldbore._tables.roles import Columns, options_for
from coldbore._tables.table import Reading, Table, tables_of
from coldbore._tables.units import Quantity
