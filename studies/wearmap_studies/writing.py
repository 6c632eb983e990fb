"""A study's folder: CSV tables, PNG and PDF figures, `run.json`, and one offline page."""

import base64
import io
import json
import platform
from importlib import metadata
from pathlib import Path

import polars as pl
import polars.selectors as cs
from PIL import Image

from wearmap import __version__
from wearmap.atomic import atomic_folder
from wearmap.export.pages import page_environment
from wearmap.export.tables import as_text
from wearmap_studies.results import Report

_LIBRARIES = ("numpy", "scipy", "scikit-learn", "numba", "polars", "matplotlib", "joblib")


def require_writable(out: Path) -> None:
    """Better to learn before the work than after it that `out` cannot be written."""
    with atomic_folder(next(each for each in (out, *out.absolute().parents) if each.exists())):
        pass


def write_report(report: Report, out: Path) -> Report:
    """Write the whole folder or nothing, and hand the report back."""
    with atomic_folder(out) as scratch:
        for section in report.sections:
            mark = {"data": pl.lit("simulated")} if section.simulated else {}
            for table in section.tables:
                write_csv(table.frame.with_columns(**mark), scratch / f"{table.name}.csv")
            for picture in section.pictures:
                (scratch / "figures").mkdir(exist_ok=True)
                (scratch / "figures" / f"{picture.name}.png").write_bytes(picture.png)
                (scratch / "figures" / f"{picture.name}.pdf").write_bytes(picture.pdf)
            for name, content in section.files.items():
                (scratch / name).write_bytes(content)
        if report.verdicts.height:
            figure = pl.when("timed").then(pl.lit("a timing")).otherwise("figure")
            claims = report.verdicts.with_columns(figure=figure).drop("timed")
            write_csv(claims, scratch / "claims.csv")
        (scratch / "run.json").write_text(json.dumps(_record(report), indent=2) + "\n", "utf-8")
        (scratch / "report.html").write_text(_page(report), "utf-8", errors="replace")
    return report


def write_csv(frame: pl.DataFrame, path: Path) -> None:
    """Six significant digits, and no text that a spreadsheet would run."""
    frame.with_columns(
        cs.float().fill_nan(None).round_sig_figs(6),
        cs.string().map_elements(as_text, return_dtype=pl.String),
    ).write_csv(path, float_scientific=False)


def _versions() -> dict[str, str]:
    own = {"wearmap": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in _LIBRARIES}


def _record(report: Report) -> dict[str, object]:
    return {
        "study": report.title,
        "simulated": report.simulated,
        "settings": dict(report.settings),
        "not_run": [each for section in report.sections for each in section.not_run],
        "left_out": [{"name": each.name, "cause": each.cause} for each in report.left_out],
        "versions": _versions(),
        "platform": f"{platform.system()} {platform.machine()}",
    }


def _embedded(png: bytes) -> str:
    """With a palette, a page of many recordings is a third of the size."""
    smaller = io.BytesIO()
    with Image.open(io.BytesIO(png)) as image:
        image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE).save(smaller, "png")
    return base64.b64encode(smaller.getvalue()).decode()


def _page(report: Report) -> str:
    environment = page_environment("wearmap_studies")
    environment.filters["embedded"] = _embedded
    return environment.get_template("study.html").render(report=report, versions=_versions())
