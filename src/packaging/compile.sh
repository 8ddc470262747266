# shellcheck shell=bash
# What the build scripts of the C library and the native command share. The caller defines fail.
#   TAILINDEX_TARGET  linux-x64 or linux-arm64; by default this machine. Arm can be built on x86-64.
#   TAILINDEX_LEVELS  the builds to make: by default "baseline v3 v4" for x86-64, and "baseline" for Arm.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
[[ $(uname -s) == Linux ]] || fail "it builds on Linux only."

host=linux-$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')
target=${TAILINDEX_TARGET:-$host}
cross=()
if [[ $target != "$host" ]]; then
  [[ $target == linux-arm64 ]] || fail "TAILINDEX_TARGET is $target, but only linux-arm64 can be built on $host."
  # The SDK passes the linker a --target, which gcc rejects.
  clang=$(command -v clang clang-{20..14} | head -n 1) || true
  [[ $clang ]] || fail "building for $target needs clang, which is not on PATH."
  cross=(-p:CppCompilerAndLinker="$clang" -p:ObjCopyName=aarch64-linux-gnu-objcopy)
  compiler=aarch64-linux-gnu-gcc
else
  compiler=${CC:-cc}
fi
command -v dotnet >/dev/null || fail "building needs the .NET 10 SDK, and dotnet is not on PATH."
command -v "$compiler" >/dev/null || fail "building needs a C compiler, and $compiler is not on PATH."

known=baseline
if [[ $target == linux-x64 ]]; then known="baseline v3 v4"; fi
levels=${TAILINDEX_LEVELS:-$known}
for level in $levels; do
  [[ " $known " == *" $level "* ]] || fail "TAILINDEX_LEVELS has $level, but the levels of $target are: $known."
done

# compile_level PROJECT LEVEL: compiles it ahead of time into the folder $published.
# Its own artifacts folder keeps this restore, which adds the compiler's packages, apart from ordinary builds. Those run
# the analyzers; here the compiler makes its own checks.
compile_level() {
  published=$root/artifacts/aot/$(basename "$1")-$target-$2
  dotnet publish "$1" -c Release -r "$target" --disable-build-servers --nologo -v quiet "${cross[@]}" -o "$published" \
    -p:Level="$2" -p:ArtifactsPath="$root/artifacts/aot" -p:RunAnalyzers=false -p:ContinuousIntegrationBuild=true
}

# compile_c ARGUMENT...: compiles a program that chooses among the levels with levels.h.
compile_c() {
  "$compiler" -std=gnu11 -O2 -s -Wall -Wextra -I"$root/src/packaging" -DBUILT="\"$levels\"" "$@"
}
