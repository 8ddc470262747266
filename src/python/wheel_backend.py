"""The build backend (PEP 517): compiles libtailindex and packs it with the package as a platform wheel.

The wheel has no extension module, so nothing that a general backend does is needed, and installing from a checkout
downloads no build tools. TAILINDEX_NATIVE may name a folder that src/TailIndex.Native/build has filled already.
"""

import base64
import hashlib
import os
import subprocess
import sysconfig
import tempfile
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    version = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    info = f"tailindex-{version}.dist-info"

    sources = [*(HERE / "tailindex").glob("*.py"), HERE / "tailindex" / "py.typed"]
    files = {f"tailindex/{path.name}": path.read_bytes() for path in sorted(sources)}
    files |= {f"tailindex/native/{name}": content for name, content in _native_files().items()}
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
        return {name: Path(folder, name).read_bytes() for name in ["tailindex.h", "libtailindex.so", *engines]}


def _metadata(version: str | None) -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text("utf-8"))["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {version}"]
    lines += [f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}"]
    lines += [f"Requires-Dist: {need}" for need in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {need}; extra == "{extra}"' for need in needs)]
    lines += ["Description-Content-Type: text/markdown", "", (ROOT / "docs" / "python.md").read_text("utf-8")]
    return "\n".join(lines)


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
