"""Links from a package back to the repository, at the present commit.

    repository.py address [URL]   its web address: URL, or that of the remote origin, or nothing
    repository.py page FILE       a Markdown page, with its relative links made absolute, or else plain text
    repository.py sourcelink      the map from the paths in symbols to the sources

The last two take the address from TAILINDEX_REPOSITORY. The links have the form that GitHub and GitLab serve.
"""

import json
import os
import posixpath
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ADDRESS = os.environ.get("TAILINDEX_REPOSITORY", "")

# Code comes first, so that what looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(r"```.*?```|`[^`\n]*`|(?P<image>!?)\[(?P<text>[^][]*)\]\((?P<target>[^()\s]+)\)", re.DOTALL)


def web_address(remote: str) -> str:
    """Without any user or password. A folder has none, and the port of an ssh remote is not the web's."""
    web = re.fullmatch(r"(https?://)(?:[^/]*@)?([^/@]+)/(.+)", remote)
    ssh = re.fullmatch(r"()(?:ssh|git)://(?:[^/]*@)?([^/:@]+)(?::\d+)?/(.+)", remote)
    short = re.fullmatch(r"()(?:[^/:]*@)?([^/:@]+\.[^/:@]+):/?([^/].*)", remote)
    found = web or ssh or short
    return f"{found[1] or 'https://'}{found[2]}/{found[3].rstrip('/').removesuffix('.git')}" if found else ""


def address(given: str = "") -> str:
    if given and not web_address(given):
        raise SystemExit(f"'{given}' is not the address of a repository, such as https://HOST/OWNER/NAME.")
    return web_address(given or _git("config", "--default", "", "remote.origin.url"))


def page(path: str) -> str:
    def relink(found: re.Match[str]) -> str:
        if not found["target"] or "://" in found["target"]:
            return found[0]
        if not ADDRESS:
            return "" if found["image"] else found["text"]
        file, mark, anchor = found["target"].partition("#")
        file = posixpath.normpath(posixpath.join(posixpath.dirname(path), file)) if file else path
        base = _raw_files() if found["image"] else f"{ADDRESS}/blob/{_git('rev-parse', 'HEAD')}"
        return f"{found['image']}[{found['text']}]({base}/{file}{mark}{anchor})"

    return CODE_OR_LINK.sub(relink, (ROOT / path).read_text("utf-8"))


def sourcelink() -> str:
    return json.dumps({"documents": {"/_/*": f"{_raw_files()}/*"}})


def _raw_files() -> str:
    """NuGet shows GitHub's pictures only from its host of raw files."""
    raw = ADDRESS.replace("https://github.com/", "https://raw.githubusercontent.com/")
    return f"{raw if raw != ADDRESS else ADDRESS + '/raw'}/{_git('rev-parse', 'HEAD')}"


def _git(*words: str) -> str:
    return subprocess.check_output(["git", "-C", str(ROOT), *words], text=True).strip()


if __name__ == "__main__":
    job, *arguments = sys.argv[1:]
    text = address(*arguments) if job == "address" else page(*arguments) if job == "page" else sourcelink()
    sys.stdout.buffer.write(text.encode())
