"""usage: notices.py project.assets.json

Prints the notices of the third-party code that a restored project carries, from the packages' own files. A package that
only names its licence gets that text from the folder third-party, and one with neither stops the release.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
FONT_LICENCE = HERE.parent / "TailIndex.Plots" / "Font" / "LICENSE.txt"
LEGAL_FILE = re.compile(r".*(licen[cs]e|notice).*\.txt", re.IGNORECASE)

# Packages that give only the address of their licence.
LICENCES = {"K4os.Compression.LZ4": "MIT"}


def carried(assets: dict[str, Any]) -> Iterator[str]:
    """The folders of the packages with code that is shipped, and of the runtime if it is."""
    platform, packages = list(assets["targets"].items())[-1]
    for name, package in packages.items():
        files = [file for kind in ("runtime", "native", "runtimeTargets") for file in package.get(kind, [])]
        if package["type"] == "package" and any(not file.endswith("_._") for file in files):
            yield assets["libraries"][name]["path"]
    for framework in assets["project"]["frameworks"].values():
        for pack in framework.get("downloadDependencies", []):
            if pack["name"] == f"Microsoft.NETCore.App.Runtime.{platform.partition('/')[2]}":
                yield f"{pack['name'].lower()}/{pack['version'].strip('[]').split(',')[0]}"


def describe(package: Path) -> tuple[str, list[str]]:
    """A package's name and copyright, and the texts that go with it."""
    manifest = ElementTree.parse(next(package.glob("*.nuspec")))
    name, version, authors, rights, licence = (
        manifest.findtext(f".//{{*}}{field}", "") for field in ("id", "version", "authors", "copyright", "license")
    )
    files = [file for file in sorted(package.rglob("*")) if LEGAL_FILE.fullmatch(file.name)]
    if not any(file.name.lower() == "license.txt" for file in files):
        standard = HERE / "third-party" / f"{LICENCES.get(name, licence)}.txt"
        if not standard.is_file():
            raise SystemExit(f"{name} carries no licence, and src/packaging/third-party has none for '{licence}'.")
        files.insert(0, standard)
    return f"{name} {version}, by {authors}. {rights}".strip(), [read(file) for file in files]


def read(file: Path) -> str:
    return file.read_text("utf-8-sig", errors="replace").strip()


def notices(assets: dict[str, Any]) -> str:
    """Each text stands once, under all the packages that share it."""
    caches = [Path(folder) for folder in assets["packageFolders"]]
    owners: dict[str, list[str]] = {}
    for folder in carried(assets):
        title, texts = describe(next(cache / folder for cache in caches if (cache / folder).is_dir()))
        for text in texts:
            owners.setdefault(text, []).append(title)
    if any(name.startswith("TailIndex.Plots/") for name in assets["libraries"]):
        owners[read(FONT_LICENCE)] = ["DejaVu Sans, in part"]

    rule = "=" * 100
    sections = ["\n".join([rule, *titles, rule, "", text]) for text, titles in owners.items()]
    return "\n\n".join(["This package carries work by others, under the terms below.", *sections]) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(notices(json.loads(Path(sys.argv[1]).read_text("utf-8"))).encode())
