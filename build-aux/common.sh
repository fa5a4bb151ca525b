# Sourced by the scripts beside it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# packages SECTION...: the names listed under those sections of packages.txt.
packages() {
  awk -v wanted=" $* " '
    /^\[/ { on = index(wanted, " " substr($0, 2, length($0) - 2) " "); next }
    on && /^[a-z]/' "$root/build-aux/packages.txt"
}

# install_packages SECTION...: installs what is missing, or says what is needed.
install_packages() {
  local package missing=() as_root=()
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system. Bayescope needs your distribution's equivalents of:" >&2
    packages "$@" | xargs | fold -s -w 76 | sed 's/^/  /' >&2
    return
  fi
  for package in $(packages "$@"); do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure FOLDER [OPTION...]: sets a build folder up, once.
configure() {
  [[ -f $root/$1/build.ninja ]] || meson setup "${@:2}" "$root/$1" "$root" >&2
}
