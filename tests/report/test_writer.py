import csv
import errno
import html
import re
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from rotplan.model.plan import Provenance
from rotplan.report import open_book, write_reports, writer
from rotplan.report.planfile import read_plan
from tests.report.plans import empty_plan, full_plan, hostile_plan, relaxed_plan

NAMES = ["plan.json", "plan.xlsx", "plan.html", "legs.csv", "costs.csv", "handout.html"]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def lock_as_windows_does(monkeypatch, locked):
    def refusing(original):
        def method(self, *others, **options):
            if locked in (self, *others):
                raise PermissionError(errno.EACCES, "in use by another process")
            return original(self, *others, **options)

        return method

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))


@pytest.mark.parametrize("make", [full_plan, relaxed_plan, empty_plan, hostile_plan])
def test_every_kind_of_plan_gives_all_files_and_no_others(make, tmp_path):
    written = write_reports(make(), tmp_path / "a" / "b")
    assert [path.name for path in written.paths] == NAMES
    assert set(written.paths) == set((tmp_path / "a" / "b").iterdir())
    assert written.warnings == written.missing == ()


def test_reports_from_the_file_are_those_from_the_plan(tmp_path):
    first = write_reports(full_plan(), tmp_path / "first").paths
    again = write_reports(read_plan(first[0]), tmp_path / "again", source=first[0]).paths
    for one, other in zip(first, again, strict=True):
        assert one.suffix == ".xlsx" or one.read_bytes() == other.read_bytes()


def test_the_source_is_not_rewritten(tmp_path):
    source = write_reports(full_plan(), tmp_path).paths[0]
    source.write_text(text := source.read_text().replace("{", '{"note": "mine",', 1))
    write_reports(read_plan(source), tmp_path, source=source)
    assert source.read_text() == text


@pytest.mark.parametrize("lock", ["windows", "~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_a_locked_workbook_is_saved_under_another_name(lock, tmp_path, monkeypatch):
    old = tmp_path / "plan.xlsx"
    old.write_text("open in Excel")
    if lock == "windows":
        lock_as_windows_does(monkeypatch, old)
    else:
        (tmp_path / lock).touch()
    first, second = (write_reports(full_plan(), tmp_path) for _ in range(2))
    assert old.read_text() == "open in Excel"
    assert len({old, first.paths[1], second.paths[1]}) == 3
    assert first.paths[1].read_bytes().startswith(b"PK")
    assert "locked" in first.warnings[0] and first.paths[1].name in first.warnings[0]


@pytest.mark.parametrize("moved", [False, True])
def test_an_input_named_like_a_report_is_left_alone(moved, tmp_path):
    (tmp_path / "config.yaml").touch()
    (tmp_path / "plan.xlsx").write_text("the timetable")
    made = Provenance(
        config=str((Path("gone") if moved else tmp_path) / "config.yaml"),
        inputs={"trips": "plan.xlsx#Trips #2"},
    )
    written = write_reports(replace(full_plan(), provenance=made), tmp_path)
    assert (tmp_path / "plan.xlsx").read_text() == "the timetable"
    assert "is an input" in written.warnings[0]


def failing(error):
    def write(view, path):
        path.write_text("half")
        raise error

    return write


def test_an_interruption_leaves_the_new_plan_and_no_old_report(tmp_path, monkeypatch):
    write_reports(empty_plan(), tmp_path)
    monkeypatch.setitem(writer.REPORTS, "plan.xlsx", failing(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        write_reports(full_plan(), tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"plan.json", "previous"}
    assert {path.name for path in tmp_path.glob("previous/*/*")} == set(NAMES)
    assert read_plan(tmp_path) == full_plan()


def test_a_report_that_cannot_be_written_does_not_stop_the_others(tmp_path, monkeypatch):
    write_reports(empty_plan(), tmp_path)
    monkeypatch.setitem(writer.REPORTS, "plan.xlsx", failing(OSError(errno.ENOSPC, "No space left")))
    written = write_reports(full_plan(), tmp_path)
    assert written.missing == ("plan.xlsx",)
    assert "No space left" in written.warnings[0]
    assert {path.name for path in tmp_path.iterdir()} == {*NAMES, "previous"} - {"plan.xlsx"}


def test_a_solve_outlives_a_folder_that_cannot_be_made(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "file").touch()
    written = write_reports(full_plan(), tmp_path / "file" / "out")
    assert read_plan(written.paths[0]) == full_plan()
    assert str(written.paths[0].parent) in written.warnings[0]
    with pytest.raises(OSError):
        write_reports(full_plan(), tmp_path / "file" / "out", source=written.paths[0])


def test_csv_files_hold_every_leg_and_the_whole_cost(tmp_path):
    write_reports(full_plan(), tmp_path)
    legs = rows_of(tmp_path / "legs.csv")
    assert len(legs) == 14 + 29
    assert ",".join(legs[0].values()) == "1,M,1,1,1,Mon,trip,101/Mon,101,Mon,RE1,MS,Aue,Brück,420,500,60,M 1"
    assert sum(float(row["amount"]) for row in rows_of(tmp_path / "costs.csv")) == 6159


def test_csv_text_is_no_formula_whichever_way_a_line_is_split(tmp_path):
    plan = hostile_plan()
    write_reports(replace(plan, costs=(replace(plan.costs[0], line="a;=cmd|x", amount=-1),)), tmp_path)
    legs = rows_of(tmp_path / "legs.csv")
    assert (legs[0]["trip"], legs[0]["from"]) == ("'=1+1", "'@SUM(A1)")
    assert not any(cell.startswith(tuple("=+-@")) for row in legs for cell in row.values())
    cost = rows_of(tmp_path / "costs.csv")[0]
    assert (cost["line"], cost["amount"]) == ("a;'=cmd|x", "-1")


@pytest.mark.parametrize("title", ["R&D", "R&G", "&[Picture]&&P", "&G" * 99, "_x0041_"])
def test_a_footer_shows_its_text_and_runs_no_code(title, tmp_path):
    with open_book(tmp_path / "a.xlsx", title, "1") as book:
        sheet = book.add_sheet("One", "#000000")
        sheet.add_row()
        sheet.finish(1)
    xml = zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/worksheets/sheet1.xml").decode()
    left = html.unescape(re.search("<oddFooter>&amp;L(.*)&amp;C", xml)[1])
    assert re.sub("&(.)", lambda code: {"&": "&", "8": ""}[code[1]], left).startswith(f" {title[:30]}")
