# shellcheck shell=bash disable=SC2034
# What the scripts of a release share.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")
python=${PYTHON:-python3}
export PYTHONDONTWRITEBYTECODE=1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

say() { echo "release: $1" >&2; }
fail() { say "$1"; exit 1; }

# A build that names no path of this machine. It has its own folder, so that ordinary builds stay debuggable.
shipping=(-c Release --nologo -v quiet -p:ArtifactsPath="$root/artifacts/shipping" -p:ContinuousIntegrationBuild=true
  -p:RunAnalyzers=false)

# Symbols lead to the sources in the repository, or hold the sources themselves if it has no address.
if [[ ${TAILINDEX_REPOSITORY:-} ]]; then
  links=$root/artifacts/shipping/sourcelink.json
  mkdir -p "$(dirname "$links")"
  "$python" "$here/repository.py" sourcelink > "$work/links"
  cmp -s "$work/links" "$links" || cp "$work/links" "$links"
  shipping+=(-p:EnableSourceLink=false -p:SourceLink="$links" -p:EmbedUntrackedSources=true)
  shipping+=(-p:RepositoryUrl="$TAILINDEX_REPOSITORY" -p:PackageProjectUrl="$TAILINDEX_REPOSITORY")
else
  shipping+=(-p:EnableSourceLink=false -p:EmbedAllSources=true)
fi

# notices BUILD PROJECT: the notices of what a project carries, as restored under artifacts/BUILD.
notices() { "$python" "$here/notices.py" "$root/artifacts/$1/obj/$2/project.assets.json"; }

# readme PAGE: a page of the repository, with links that work outside it.
readme() { "$python" "$here/repository.py" page "$1"; }

# archive NAME FOLDER: packs $work/NAME, with the commit's date and no owner, as FOLDER/NAME.tar.gz.
archive() {
  tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner --mode=go-w,a+rX \
    --mtime="@$(git -C "$root" log -1 --format=%ct)" -czf "$2/$1.tar.gz" "$1"
}
