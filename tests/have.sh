# shellcheck shell=bash
# have WHAT COMMAND...: whether the command succeeds. If not, it says that $suite skips WHAT, or fails with CI=true.
have() {
  if "${@:2}" >/dev/null 2>&1; then return 0; fi
  if [[ ${CI:-} == true ]]; then echo "${suite:?}: FAILED for lack of $1" >&2; exit 1; fi
  echo "${suite:?}: SKIPPED what needs $1"
  return 1
}

# The distribution's interpreter comes first, since it is the one that has the distribution's packages.
export PYTHON=${PYTHON:-$(command -v /usr/bin/python3 python3 | head -n 1 || true)}
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_ROOT_USER_ACTION=ignore
