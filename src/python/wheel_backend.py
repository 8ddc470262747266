"""The build backend (PEP 517): compiles libtailindex and packs it with the package as a platform wheel.

The wheel has no extension module, so nothing that a general backend does is needed, and installing from a checkout
downloads no build tools. TAILINDEX_NATIVE may name a folder that src/TailIndex.Native/build has filled already.
"""

import base64
import hashlib
import os
import re
import struct
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# By the number in an ELF header.
PROCESSORS = {62: "x86_64", 183: "aarch64"}

# The parts of glibc. A manylinux wheel may rely on these.
GLIBC = re.compile(r"lib(c|m|dl|rt|pthread)\.so\.\d|ld-linux-.*")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    version = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")
    native = _native_files()
    tag = "py3-none-" + _platform([content for name, content in native.items() if name.endswith(".so")])
    info = f"tailindex-{version}.dist-info"

    sources = [*(HERE / "tailindex").glob("*.py"), HERE / "tailindex" / "py.typed"]
    files = {f"tailindex/{path.name}": path.read_bytes() for path in sorted(sources)}
    files |= {f"tailindex/native/{name}": content for name, content in native.items()}
    files[f"{info}/METADATA"] = _metadata(version).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: tailindex\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()

    wheel = f"tailindex-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name.endswith(".so") else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise SystemExit("tailindex is built from the whole repository, so it has no sdist. Build a wheel (--wheel).")


def _native_files() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = os.environ.get("TAILINDEX_NATIVE")
        if not folder:
            folder = scratch
            if subprocess.run(["bash", str(ROOT / "src" / "TailIndex.Native" / "build"), folder]).returncode:
                raise SystemExit("libtailindex could not be built; the cause is above.")
        engines = sorted(path.name for path in Path(folder).glob("libtailindex-*.so"))
        if not engines:
            raise SystemExit(f"TAILINDEX_NATIVE is {folder}, which holds no build of libtailindex.")
        notices = [path.name for path in Path(folder).glob("THIRD-PARTY-NOTICES.txt")]
        names = ["tailindex.h", "libtailindex.so", *engines, *notices]
        return {name: Path(folder, name).read_bytes() for name in names}


def _platform(libraries: list[bytes]) -> str:
    """What the libraries themselves ask for, whichever machine built them: manylinux if that is glibc alone."""
    processors = {PROCESSORS.get(struct.unpack_from("<H", library, 18)[0]) for library in libraries}
    if len(processors) > 1 or None in processors:
        raise SystemExit("The builds of libtailindex must all be for x86-64, or all for Arm64.")
    needs = [need for library in libraries for need in _needs(library)]
    versions = [re.fullmatch(r"GLIBC_2\.(\d+)[.\d]*", need) for need in needs if not GLIBC.fullmatch(need)]
    if not versions or not all(versions):
        return f"linux_{processors.pop()}"
    return f"manylinux_2_{max(int(version[1]) for version in versions if version)}_{processors.pop()}"


def _needs(library: bytes) -> list[str]:
    """The libraries and the versions of symbols that a 64-bit ELF file depends on."""
    dynamic, versions_needed, needed = 6, 0x6FFFFFFE, 1
    first, size, count = struct.unpack_from("<Q10xHH", library, 40)
    sections = [struct.unpack_from("<4xI16xQQII", library, first + i * size) for i in range(count)]
    names = []
    for kind, at, length, strings, entries in sections:
        offsets = []
        if kind == dynamic:
            offsets = [value for tag, value in struct.iter_unpack("<qQ", library[at:at + length]) if tag == needed]
        for _ in range(entries if kind == versions_needed else 0):
            versions, version_at, to_next_file = struct.unpack_from("<2xH4xII", library, at)
            for _ in range(versions):
                offset, to_next_version = struct.unpack_from("<8xII", library, at + version_at)
                offsets.append(offset)
                version_at += to_next_version
            at += to_next_file
        starts = [sections[strings][1] + offset for offset in offsets]
        names += [library[start:library.index(0, start)].decode() for start in starts]
    return names


def _metadata(version: str | None) -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text("utf-8"))["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {version}"]
    lines += [f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}"]
    lines += [f"Requires-Dist: {need}" for need in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {need}; extra == "{extra}"' for need in needs)]
    if address := os.environ.get("TAILINDEX_REPOSITORY"):
        lines += [f"Project-URL: Repository, {address}"]
    page = [sys.executable, str(ROOT / "src" / "packaging" / "repository.py"), "page", "docs/python.md"]
    lines += ["Description-Content-Type: text/markdown", "", subprocess.check_output(page, encoding="utf-8")]
    return "\n".join(lines)


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
