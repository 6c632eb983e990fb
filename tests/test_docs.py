import re
import shlex
from pathlib import Path

import pytest
import typer

import wearmap
from wearmap_app.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


WITH_EXAMPLES = [each for each in PAGES if "```python" in each.read_text("utf-8")]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run_in_order(page, cli, tmp_path, monkeypatch):
    blocks = re.findall(r"```(sh|python)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    monkeypatch.chdir(tmp_path)
    cli("simulate", "sensewear", "--out", "my-recording.csv", "--hours", 8)
    names = {}
    assert blocks
    for language, text in blocks:
        if language == "python":
            exec(text, names)
        for name, content in re.findall(r"cat > (\S+) <<'END'\n(.*?)END\n", text, re.DOTALL):
            Path(name).write_text(content)
        for line in re.findall(
            r"^(?:\.venv/bin/)?wearmap (?!gui|study|fetch)(.*)", text, re.MULTILINE
        ):
            outcome = cli(*shlex.split(line, comments=True))
            assert outcome.status == 0, f"{line}: {outcome.err}"


def test_the_reference_has_every_command_flag_and_public_name():
    text = (ROOT / "docs/reference.md").read_text("utf-8")
    commands = typer.main.get_command(app).commands
    flags = {flag for each in commands.values() for one in each.params for flag in one.opts}
    flags = {flag for flag in flags if flag.startswith("--")}
    assert set(re.findall(r"`(--[\w-]+)`", text)) == flags
    assert [name for name in [*commands, *wearmap.__all__] if f"`{name}" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8"))
    for name, anchor in targets:
        target = page.parent / (name or page.name)
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
