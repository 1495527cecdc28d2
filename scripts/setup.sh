# shellcheck shell=bash
# Sourced by the other scripts: installs packages and builds. Its own messages go to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Debian's Python packages serve this interpreter, whatever python3 is on the PATH.
export python=/usr/bin/python3

# install_packages GROUP: what is missing from that group of packages.txt and those above it.
install_packages() {
  local wanted
  mapfile -t wanted < <(awk -v last="[$1]" '/^\[/ { if (done) exit; done = $0 == last; next } /^[a-z]/ { print $1 }' \
    "$root/scripts/packages.txt")
  install_missing "${wanted[@]}"
}

# install_missing PACKAGE...
install_missing() {
  local missing=() package sudo=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: the build needs the equivalents of scripts/packages.txt." >&2
    return
  fi
  local installed
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n')
  for package in "$@"; do
    grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq >&2 </dev/null
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
    >&2 </dev/null
}

# The page's test and lint tools, held at versions that run on Debian 12's Node.js 18.
install_web_tools() {
  local stamp=$root/web/node_modules/.package-lock.json
  command -v npm >/dev/null || install_missing nodejs npm
  [ "$stamp" -nt "$root/web/package-lock.json" ] ||
    npm --prefix "$root/web" ci --ignore-scripts --no-audit --no-fund >&2 </dev/null
}

# configure FOLDER [CMAKE_OPTION...]
configure() {
  local folder=$root/$1 generator=()
  shift
  [ -f "$folder/CMakeCache.txt" ] || generator=(-G Ninja)
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >&2
}

# build FOLDER [TARGET]
build() {
  cmake --build "$root/$1" --parallel "$(nproc)" --target "${2:-all}" >&2
}
