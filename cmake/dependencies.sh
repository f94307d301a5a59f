# shellcheck shell=bash disable=SC2034
# What the project needs on Debian 12, and how ./run and .ci/run get it.

build_packages=(g++ cmake ninja-build libtrilinos-kokkos-dev libhdf5-dev zlib1g-dev
  libcli11-dev libtomlplusplus-dev libmuparser-dev libfmt-dev liblapack-dev libcerf-dev libudunits2-dev
  libopenmpi-dev openmpi-bin libhdf5-openmpi-dev)
python_packages=(python3-dev python3-venv)
test_packages=(catch2 ffmpeg libfftw3-dev libtrilinos-kokkos-kernels-dev)

# Where it cannot install, it names the packages and goes on: they may be there by other means.
install_packages() {
  local missing=() package elevate=()
  for package in "$@"; do
    dpkg-query -W -f='${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || elevate=(sudo)
  if command -v apt-get >/dev/null && command -v "${elevate[0]:-apt-get}" >/dev/null; then
    echo "Installing with apt: ${missing[*]}" >&2
    "${elevate[@]}" apt-get update -qq >&2 || true
    "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
      "${missing[@]}" >&2 && return 0
  fi
  echo "Cannot install packages here. If the build fails, provide these (Debian's names): ${missing[*]}" >&2
}

# install_python ROOT LIST: keeps ROOT/.venv in step with a list of requirements in ROOT/python.
install_python() {
  local venv=$1/.venv folder=$1/python
  cat "$folder"/requirements*.txt | cmp -s - "$venv/$2" && return 0
  echo "Installing into $venv with pip: python/$2" >&2
  python3 -m venv "$venv"
  "$venv/bin/python" -m pip install --quiet --no-compile --disable-pip-version-check -r "$folder/$2" >&2
  cat "$folder"/requirements*.txt >"$venv/$2"
}
