import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coldbore._inputs.record import _setting
from coldbore._tables import options_for, read_table, sources
from postprocess.errors import InputError

STRESS, CYCLES = [284.5, 300.0, 1250.25], [1369000, 411000, 950]
CLEAN = "Stress [MPa],Cycles,Note\n284.5,1369000,run out\n300,411000,failed\n1250.25,950,failed\n"
GERMAN = "Stress [MPa];Cycles;Note\n284,5;1.369.000;run out\n300;411.000;failed\n1.250,25;950;failed\n"
HEADER, *BODY = CLEAN.splitlines(keepends=True)
ROWS = "".join(BODY)


@pytest.fixture
def read(tmp_path):
    def read(content, *columns):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, columns=columns)

    return read


def stress_and_cycles(table):
    stress, cycles = (
        table.column("stress", quantity="stress", also="amplitude"),
        table.column("cycles", quantity="cycles", also="failure"),
    )
    return stress.numbers().tolist(), cycles.numbers().tolist()


FORMS = {
    "clean": CLEAN,
    "upper case": CLEAN.upper(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": CLEAN.replace(",", "   ").replace("Cycles", "Cycles to failure"),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "comma and space": CLEAN.replace(",", ", "),
    "markdown": "|" + (HEADER + "---,---,---\n" + ROWS).replace(",", " | ").replace("\n", "|\n|")[:-1],
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "grouped by spaces": GERMAN.replace(".", "\u202f"),
    "quoted groups": CLEAN.replace("1369000", '"1,369,000"').replace("411000", '"411,000"'),
    "powers of ten": CLEAN.replace("1369000", "1.369×10^6").replace("411000", "4.11E+05"),
    "units in cells": CLEAN.replace("284.5", "284.5 MPa").replace("300,", "0.3 GPa,"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\r\n,,\r\n\r\n"),
    "title": "Tests of 2024-T3, batch 7\n\n" + CLEAN,
    "title over spaces": "Tests of 2024 at R = 0.1\n\n" + CLEAN.replace(",", " "),
    "long metadata": "".join(f"Setting {n},,{n}\n" for n in range(9)) + CLEAN,
    "long metadata over tabs": "".join(f"Setting: {n}\n" for n in range(9)) + CLEAN.replace(",", "\t"),
    "units row": "Stress,Cycles,Note\nMPa,-,\n" + ROWS,
    "units row of dashes": HEADER + "-,-,\n" + ROWS,
    "units row and spaces": ("Stress,Cycles,Note\n(MPa),(-)\n" + ROWS).replace(",", " "),
    "comments": "# by the lab\n" + HEADER + "# first day\n" + "# checked\n".join(BODY),
    "NumPy's header": "# " + CLEAN.replace(",", " "),
    "repeated header": HEADER + HEADER.join(BODY),
    "label under the header": HEADER + "Batch A\n" + ROWS,
    "header of two rows": HEADER + "amplitude,to failure,by lab\n" + ROWS,
    "footnote": CLEAN + "\nTested at 20 Hz\n",
    "summary row": "Specimen," + HEADER + "".join("A," + row for row in BODY) + "Mean,611.6,593650\n",
    "Excel's hint": "sep=;\n" + GERMAN,
    "note of two lines": CLEAN.replace("run out", '"run\nout"'),
    "UTF-8 mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Western code page": CLEAN.replace("MPa", "N/mm²").encode("cp1252"),
    "Cyrillic code page": CLEAN.replace("MPa", "МПа").replace("Note", "Примечание").encode("cp1251"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_numbers(read, form):
    assert stress_and_cycles(read(FORMS[form])) == (STRESS, CYCLES)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("stress;cycles\n300;411.000\n280;950.000\n", "row 2, 'cycles': '411.000' is ambiguous"),
        ("stress\tcycles\n300\t411,000\n280\t950\n", "'411,000' is ambiguous"),
        ("stress;cycles\n300.5;4\n280,5;9\n", "row 3.*decimal mark"),
        ("stress,cycles\n284,5,411000\n300,5,950\n", "row 2: 3 cells under 2 headings"),
        ("300,411000\n280,950000\n", "one number or two"),
        (CLEAN.replace("300,", "3OO,"), "row 3.*'3OO' is not a number"),
        (CLEAN.replace("284.5,", "nan,"), "row 2.*not a number"),
        (CLEAN.replace("284.5,", "1e999,"), "row 2.*not a number"),
        (CLEAN.replace("284.5,", "#DIV/0!,"), "row 2.*not a number"),
        (CLEAN.replace("411000", ""), "row 3.*empty"),
        (CLEAN.replace("411000", ">411000"), "row 3.*not a number"),
        (CLEAN.replace("run out", '"run out'), "row 2: a quote"),
        (CLEAN.replace("MPa", "bar"), "'bar' is not a unit of stress"),
        (HEADER + "ksi,-,\n" + ROWS, "'MPa and ksi' is not a unit"),
        (CLEAN + "Second batch\n" + CLEAN, "row 5: 'Second batch' stands between"),
        ("max stress,min stress,cycles\n300,30,1000\n", "could each be the stress"),
        ("stress ratio,cycles\n0.1,1000\n", "no stress column"),
        ("stress,log cycles\n300,5.2\n", "no cycles column"),
        ("stress cycles\n300 1000\n2000\n280 3000\n", "row 3: not as many numbers"),
        ("stress cycles\n300 1000\n290 2000\n280 1 000 000\n", "row 4: not as many numbers"),
        (HEADER, "no rows of numbers"),
        ("", "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old or encrypted Excel"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
    ],
)
def test_a_bad_or_ambiguous_table_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=f"table.csv.*{cause}"):
        stress_and_cycles(read(content))


@pytest.mark.parametrize(
    ("heading", "quantity", "size"),
    [
        ("x (ksi)", "stress", 6.894757),
        ("x_psi", "stress", 6.894757e-3),
        ("x in GPa", "stress", 1000),
        ("x / kgf/mm^2", "stress", 9.80665),
        ("x (ksi) max", "stress", 6.894757),
        ("x (true)", "stress", 1),
        ("x [lbf]", "force", 4.448222),
        ("x_in", "length", 25.4),
        ("x [µm]", "length", 1e-3),
        ("x %", "strain", 0.01),
        ("x (µε)", "strain", 1e-6),
        ("x (×10³)", "cycles", 1000),
        ("x (Nf)", "cycles", 1),
        ("x [ksi*sqrt(in)]", "stress_intensity", 1.098843),
        ("x_mm_per_cycle", "growth_rate", 1e-3),
    ],
)
def test_units(read, heading, quantity, size):
    values = (
        read(f"id,size{heading[1:]}\n1,2\n").column("size", quantity=quantity, also="max true nf").numbers()
    )
    assert values == pytest.approx([2 * size], rel=1e-6)


@pytest.mark.parametrize(
    "content", ["0\r\n0.9\r\n-1\r\n", "0\n0,9\n\n−1\n", "Load, kN\n0,0\n0,9\n-1,0\n", "Block A\n0\n.9\n-1"]
)
def test_one_column_needs_no_header(read, content):
    assert read(content).only_column("load").numbers().tolist() == [0, 0.9, -1]


@pytest.mark.parametrize("content", ["0.5x\n1\n2\n", "1\n2\nNaN\n", "1\n2\n#REF!\n", "1\n2\n1.2.3\n"])
def test_a_slip_at_either_end_is_not_taken_for_a_title_or_footnote(read, content):
    with pytest.raises(InputError, match="not a number"):
        read(content).only_column("load").numbers()


@pytest.mark.parametrize("ending", ["\n\n", "\nEnd of block\n"])
def test_a_long_sequence_keeps_its_values_and_rows(read, ending):
    loads = np.random.default_rng(0).normal(size=2500)
    column = read("Title\nload\n" + "\n".join(map(str, loads)) + ending).only_column("load")
    assert np.array_equal(column.numbers(), loads)
    assert list(column.rows) == list(range(3, 2503))


def test_whole_numbers_under_two_headings_are_two_columns(read):
    assert stress_and_cycles(read("stress,cycles\n300,411\n")) == ([300], [411])
    assert stress_and_cycles(read("stress,kcycles\n300,411\n", "cycles=2")) == ([300], [411000])


def test_the_user_names_columns_and_units(read):
    table = read('"V1","V2","V3"\n1,20,0.5\n', "Cycles=v2 [kilocycles]", "stress=3 (ksi)")
    assert stress_and_cycles(table) == (pytest.approx([3.447379]), [20000])
    with pytest.raises(InputError, match="'stress' is no role"):
        options_for("stress=3", ["cycles"], ["cycles"])
    for option in ("stress=V9", "stress=0", "stress=4", "stress"):
        with pytest.raises(InputError, match="`column="):
            read("V1,V2,V3\n1,20,0.5\n", option)


def test_bounds_blanks_text_and_row_numbers(read):
    table = read("Title\n\nlife,note\n> 1e6,RO\n\nn/a,\n")
    values, more_than = table.column("life").lower_bounds(allow_blank=True)
    np.testing.assert_equal(values, [1e6, np.nan])
    assert (more_than.tolist(), table.column("note").cells, table.rows) == ([True, False], ["RO", ""], [4, 6])


@pytest.mark.parametrize(
    "line", ['Diameter,(in),"0.5"', "Diameter [in],0.5", "Diameter,0.5,in", "# Diameter = 12.7 mm"]
)
def test_settings_above_the_header(read, line):
    table = read(f"Final diameter,,3\n{line}\n{CLEAN}")
    assert _setting(table, "diameter", quantity="length").numbers() == pytest.approx([12.7])


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    for row in ([], [None, "Batch 7"], [None, "Stress", "Strain (%)"], [None, 1.234, 0.005]):
        book.active.append(row)
    book.active["C4"].number_format = "0.0%"
    book.create_sheet("Notes").append(["nothing here"])
    book.save(path := tmp_path / "book.xlsx")
    table = read_table(path)
    assert table.column("stress", quantity="stress").numbers().tolist() == [1.234]
    assert table.column("strain", quantity="strain").numbers().tolist() == [0.005]
    assert table.rows == [4]

    book.create_sheet("Day 2").append([7])
    book.save(path)
    with pytest.raises(InputError, match="several sheets"):
        read_table(path)
    assert read_table(f"{path}#day 2").only_column("load").numbers().tolist() == [7]


def test_size_limits(read, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="MB at most"):
        read("1\n" * 501)
    with zipfile.ZipFile(path := tmp_path / "swollen.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 10_000)
    with pytest.raises(InputError, match="too large"):
        read_table(path)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    rows=st.lists(st.tuples(*[st.floats(-1e7, 1e7)] * 2), min_size=1, max_size=6),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    style=st.sampled_from([".2f", ".4f", ".6e", ".0f"]),
    title=st.sampled_from(["", "Run 12 of 2024\n", "Results; final, checked\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_what_is_written_is_read_back(tmp_path_factory, rows, marks, style, title, encoding):
    separator, decimal = marks
    cells = [[format(value, style) for value in row] for row in rows]
    lines = [separator.join(row).replace(".", decimal) for row in [["stress", "cycles"], *cells]]
    path = tmp_path_factory.getbasetemp() / "written.txt"
    path.write_text(title + "\n".join(lines), encoding=encoding)
    assert np.array_equal(np.transpose(stress_and_cycles(read_table(path))), np.array(cells, dtype=float))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.lists(
        st.sampled_from([*'01.,;\t \n\n"#-%>|(', "1.5", "MPa", "(ksi)", "stress", "x", "é"]), max_size=30
    )
)
def test_any_text_gives_finite_numbers_or_an_input_error(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any.txt"
    path.write_text("".join(pieces), encoding="utf-8")
    try:
        values = read_table(path).only_column("stress", quantity="stress").numbers()
    except InputError as error:
        assert "any.txt" in str(error)
    else:
        assert len(values) and np.isfinite(values).all()


@pytest.mark.parametrize(
    ("page", "header"),
    [
        ("cp932", "応力 (MPa),ひずみ（％）"),
        ("gbk", "应力 (MPa),应变（％）"),
        ("cp949", "응력 (MPa),변형률 (%)"),
        ("cp950", "應力 (MPa),應變（％）"),
    ],
)
def test_another_code_page_garbles_only_headings(read, page, header):
    content = f"{header}\n300,0.5\n310,0.7\n".encode(page)
    with pytest.raises(InputError, match="no stress column"):
        read(content).column("stress")
    assert read(content, "stress=1").column("stress", quantity="stress").numbers().tolist() == [300, 310]


@pytest.mark.parametrize(("page", "word"), [("cp1251", "Сила"), ("cp1252", "d [µm]"), ("cp1252", "Größe")])
def test_a_european_code_page_is_read(read, page, word):
    assert read(f"{word},x\n300,0.5\n310,0.7\n".encode(page)).columns[0].heading == word
