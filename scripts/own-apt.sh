# shellcheck shell=sh
# To be sourced. It gives an apt whose state is in the folder $work, so it needs no root and leaves the machine's alone.

# Prints the mirror that this machine takes its own release of Debian from, which has the others too.
debian_mirror() {
  # shellcheck disable=SC1091,SC2016 # The file is the system's, and apt expands those fields itself.
  (. /etc/os-release && [ "$ID" = debian ] && apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
    awk -v own="$VERSION_CODENAME" '$1 == own { print $2; exit }')
}

# From now on own_apt reads these suites, and not the machine's own sources. Arguments: ARCHITECTURE SUITE...
# They come from $mirror, if that is set.
use_suites() {
  architecture=$1
  shift
  [ -n "${mirror-}" ] || mirror=$(debian_mirror)
  [ -n "$mirror" ] || return 1
  for suite; do
    echo "deb [arch=$architecture signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
  done >"${work:?}/sources.list"
}

# Arguments: apt-get or apt-cache, and its own.
own_apt() {
  program=$1
  shift
  mkdir -p "${work:?}/lists/partial"
  if [ -e "$work/sources.list" ]; then
    set -- -o Dir::State::status=/dev/null -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=/dev/null \
      -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" "$@"
  fi
  # Container images turn apt's cache off, and then each call parses every package list again.
  "$program" -qq -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o Dir::Cache::pkgcache=pkgcache.bin \
    -o Acquire::IndexTargets::deb::DEP-11::DefaultEnabled=false -o Acquire::Languages=none -o APT::Sandbox::User="$(id -un)" "$@"
}

# Downloads Debian's packages of one series of Go, and makes a plain GOROOT of them.
# Arguments: SERIES NEW-FOLDER [PACKAGE-REVISION]
unpack_go() {
  mkdir "${work:?}/packages"
  (cd "$work/packages" && own_apt apt-get download "golang-$1-go${3:+=$3}" "golang-$1-src${3:+=$3}" >&2)
  for package in "$work"/packages/*.deb; do dpkg-deb --extract "$package" "$work/packages/root"; done
  # The packages split a GOROOT across folders and join it with links; some lead to packages that are not needed.
  find "$work/packages/root" -xtype l -delete
  cp --recursive --dereference --link "$work/packages/root/usr/lib/go-$1" "$2"
  rm -rf "$work/packages"
}
