"""What the packages hold and say of themselves, for every platform in the release."""

import re
import runpy
from pathlib import Path
from xml.etree import ElementTree

import pytest
from packages import RELEASE, ROOT, VERSION, contents, one, run

PACKAGES = sorted(path for path in RELEASE.iterdir() if path.name != "SHA256SUMS")
REPOSITORY = ROOT / "src" / "packaging" / "repository.py"


def each(*patterns):
    found = [path for path in PACKAGES if any(path.match(pattern) for pattern in patterns)]
    assert found, patterns
    return pytest.mark.parametrize("package", found, ids=lambda path: path.name)


def text_of(files, ending):
    (content,) = [content for name, content in files.items() if name.endswith(ending)]
    return content.decode("utf-8-sig")


def test_all_have_one_version_and_a_checksum():
    assert all(VERSION in path.name for path in PACKAGES)
    assert run("sha256sum", "--check", "SHA256SUMS", cwd=RELEASE).count(": OK") == len(PACKAGES)
    assert f"\n## {VERSION}" in (ROOT / "CHANGELOG.md").read_text()
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()


@each("*")
def test_no_path_of_this_machine(package):
    local = [f"{folder}/".encode(code) for folder in (ROOT, Path.home() / ".nuget") for code in ("utf-8", "utf-16-le")]
    assert [name for name, content in contents(package).items() if any(path in content for path in local)] == []


@each("*.nupkg")
def test_nuget_metadata_and_symbols(package):
    files, symbols = contents(package), contents(package.with_suffix(".snupkg"))
    repository = ElementTree.fromstring(text_of(files, ".nuspec")).find(".//{*}repository")
    assert any(re.fullmatch(r"(lib|tools)/.*\.xml", name) for name in files)
    assert re.fullmatch("[0-9a-f]{40}", repository.get("commit"))

    address, links = repository.get("url"), re.findall(r"\]\((?!https://dotnet)(.*?)\)", text_of(files, "README.md"))
    pdbs = [content for name, content in symbols.items() if name.endswith(".pdb")]
    assert pdbs and bool(links) == bool(address)
    for link in links:
        assert link.startswith("http") and (ROOT / re.search(f"/{repository.get('commit')}/([^#]*)", link)[1]).exists()
    if address:
        source_link = rf'{{"documents": {{"/_/\*": "http[^"]*/{repository.get("commit")}/\*"}}}}'.encode()
        assert all(re.search(source_link, pdb) for pdb in pdbs)


def test_the_gpu_package_pins_the_kernels():
    manifest = text_of(contents(one("TailIndex.Kernels.Gpu.*.nupkg")), ".nuspec")
    assert f'id="TailIndex.Kernels" version="[{VERSION}]"' in manifest


@each("*.whl")
def test_the_wheels_tag_is_what_its_libraries_need(package, tmp_path):
    files = contents(package)
    libraries = [tmp_path / Path(name).name for name in files if name.endswith(".so")]
    for library in libraries:
        library.write_bytes(files[f"tailindex/native/{library.name}"])
    report = run("readelf", "--wide", "--file-header", "--dynamic", "--version-info", *libraries)

    minor = max(int(minor) for minor in re.findall(r"Name: GLIBC_2\.(\d+)", report))
    (machine,) = {"x86_64" if "X86-64" in name else name.lower() for name in re.findall(r"Machine: +(.*)", report)}
    assert package.name == f"tailindex-{VERSION}-py3-none-manylinux_2_{minor}_{machine}.whl"
    assert f"Tag: py3-none-manylinux_2_{minor}_{machine}\n" in text_of(files, "/WHEEL")
    assert set(re.findall(r"Shared library: \[(lib\w+)", report)) <= {"libc", "libm", "libdl", "libpthread", "librt"}
    assert not re.search(r"\]\([\w/.]*\.md", text_of(files, "/METADATA"))


@each("*.whl", "*.tar.gz", "*.zip", "TailIndex.Cli.*.nupkg")
def test_notices_name_what_is_carried(package):
    files = contents(package)
    notices = text_of(files, "THIRD-PARTY-NOTICES.txt")
    assert "System.Numerics.Tensors" in notices and "Permission is hereby granted" in notices
    assert ("Microsoft.NETCore.App.Runtime" in notices) == (package.suffix != ".nupkg")
    for name in "SkiaSharp", "PureHDF", "Snappier", "DejaVu Sans":
        assert (name in notices) == any("SkiaSharp" in file for file in files)


@pytest.mark.parametrize("remote, address", [
    ("https://user:secret@example.org/owner/name.git", "https://example.org/owner/name"),
    ("https://example.org:8443/group/owner/name/", "https://example.org:8443/group/owner/name"),
    ("git@example.org:owner/name.git", "https://example.org/owner/name"),
    ("ssh://git@example.org:2222/owner/name", "https://example.org/owner/name"),
    ("/home/someone/name.git", ""), ("file:///home/someone/name", ""), ("../name", ""), ("C:/name", ""), ("", ""),
])
def test_a_remote_gives_an_address_without_secrets_or_folders(remote, address):
    assert runpy.run_path(REPOSITORY)["web_address"](remote) == address


def test_without_an_address_links_become_text(monkeypatch):
    monkeypatch.delenv("TAILINDEX_REPOSITORY", raising=False)
    page = runpy.run_path(REPOSITORY)["page"]("README.md")
    assert "](docs/" not in page and "![" not in page and "| Findings |" in page
