"""The examples of the README and the docs run, and print what the pages say."""

import re
import shlex
import subprocess
import sys

import pytest

from support import ROOT, command, output_of, package, run_c, run_csharp

PAGES = [ROOT / "README.md", ROOT / "samples" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)")

# What the examples in C# may take for granted.
CSHARP_DATA = """
    var random = new Random(1);
    double[] Uniform() => [.. Enumerable.Range(0, 50_000).Select(_ => random.NextDouble())];
    double[] x1 = Uniform(), x2 = Uniform(), y = [.. Uniform().Select(u => Math.Pow(1 - u, -0.5))];
"""
CSHARP_DEFAULTS = {
    "sample": "new Sample([x1, x2], y)", "grid": "new Grid(new GridAxis(0, 1, 20), new GridAxis(0, 1, 20))",
}


def examples(page, language):
    """Each block of a language, with the text block that follows it at once; or None if none does."""
    body = r"\n((?:(?!```).*\n)*)```"
    found = re.finditer(rf"^```{language}{body}(?:\n\n```text{body})?", page.read_text(), re.M)
    return [match.groups() for match in found]


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if examples(page, language)], ids=lambda page: str(page.relative_to(ROOT))
    )


def same_line(shown, printed):
    """A page may round a number, and align columns."""
    ours, theirs = (NUMBER.split(" ".join(line.replace(",", " ").split())) for line in (shown, printed))
    if ours[::2] != theirs[::2]:
        return False
    for short, long in zip(ours[1::2], theirs[1::2]):
        mantissa, _, exponent = short.lower().partition("e")
        last_place = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
        if not abs(float(short) - float(long)) <= 0.501 * last_place:
            return False
    return True


def shows(shown, printed):
    """A line of one ellipsis stands for any number of lines."""
    if not shown:
        return not printed
    if shown[0] == "…":
        return any(shows(shown[1:], printed[skipped:]) for skipped in range(len(printed) + 1))
    return bool(printed) and same_line(shown[0], printed[0]) and shows(shown[1:], printed[1:])


def assert_shows(shown, printed):
    assert shown is None or shows(shown.splitlines(), printed.splitlines()), f"The example prints:\n{printed}"


@pytest.fixture
def folder(tmp_path):
    """Empty but for a copy of the samples."""
    (tmp_path / "samples").mkdir()
    for sample in (ROOT / "samples").glob("*.csv"):
        (tmp_path / "samples" / sample.name).write_bytes(sample.read_bytes())
    return tmp_path


@pytest.mark.parametrize("shown, printed, same", [
    ("a 1.2\n…\nz", "a,1.249\nb\nz", True), ("a 1.2", "a 1.26", False), ("a\n…", "b\nc", False), ("a", "a\nb", False),
])
def test_the_comparison_allows_rounding_and_nothing_else(shown, printed, same):
    assert shows(shown.splitlines(), printed.splitlines()) == same


@pages_with("sh")
def test_commands(page, folder):
    prelude = f'set -euo pipefail; tailindex() {{ {shlex.join(command())} "$@"; }}\n'
    for script, shown in examples(page, "sh"):
        script = script.replace("dotnet run --project src/TailIndex.Cli --", "tailindex")
        done = subprocess.run(["bash", "-c", prelude + script], cwd=folder, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, script + done.stderr
        assert_shows(shown, done.stderr + done.stdout)


@pages_with("python")
def test_python(page, folder):
    for name in "pandas xarray netCDF4 distributed".split():
        package(name)
    scripts, shown = zip(*examples(page, "python"))
    (folder / "example.py").write_text("\n".join(scripts))
    printed = output_of([sys.executable, "example.py"], folder)
    assert_shows("".join(filter(None, shown)) or None, printed)


@pages_with("c")
def test_c(page, folder):
    for program, shown in examples(page, "c"):
        assert_shows(shown, run_c(program, folder))


def test_csharp(folder):
    """One program, since building takes long. Each page is a block of its own."""
    pages = {page: "".join(code for code, _ in examples(page, "csharp")) for page in PAGES}
    program = CSHARP_DATA
    for page, code in pages.items():
        given = [f"var {name} = {value};" for name, value in CSHARP_DEFAULTS.items() if f" {name} = " not in code]
        program += f'{{\n{" ".join(given)}\n#line 1 "{page.name}"\n{code.replace("using TailIndex;", "")}}}\n'
    assert sum(map(bool, pages.values())) >= 5
    run_csharp(program, folder)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text())):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings], anchor
