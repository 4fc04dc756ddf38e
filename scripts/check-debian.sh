#!/usr/bin/env bash
# Runs the README's two commands and the package check on a clone of the last commit, as an ordinary user
# in a bare Debian root. The compiler's warnings count as errors. It needs root.
# Usage: scripts/check-debian.sh RELEASE [FOLDER]   (RELEASE is a name such as trixie; a FOLDER is kept)
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)

if (($# < 1 || EUID != 0)); then
  echo "Run this as root, with the name of a Debian release: sudo $0 trixie" >&2
  exit 2
fi
release=$1
root=${2:-$(mktemp -d)}
[[ -v 2 ]] || trap 'rm -rf --one-file-system "$root"' EXIT
"$project/scripts/install-deps.sh" debian

# The new root reaches the network as this machine does: by its mirror, proxy, certificates and npm registry.
# shellcheck disable=SC2016  # apt expands this
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
debootstrap --variant=minbase --include=sudo,ca-certificates "$release" "$root" ${mirror:+"$mirror"} >/dev/null
chmod 755 "$root"
cp /etc/hosts "$root/etc/"
cp /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/machine.crt"
apt-config dump Acquire::http Acquire::https >"$root/etc/apt/apt.conf.d/90machine"
network=(NODE_EXTRA_CA_CERTS=/etc/ssl/machine.crt)
if command -v npm >/dev/null; then network+=("npm_config_registry=$(npm config get registry)"); fi
mapfile -t -O "${#network[@]}" network < <(env | grep -iE '^(https?|no)_proxy=')

chroot "$root" useradd --create-home physicist
echo 'physicist ALL=(ALL) NOPASSWD: ALL' >"$root/etc/sudoers.d/physicist"
git clone --quiet --no-local "$project" "$root/home/physicist/knudsen"
chroot "$root" chown -R physicist: /home/physicist

# In namespaces of their own, the mounts and any process left behind end with the command.
as_physicist() {
  # shellcheck disable=SC2016  # the inner shell expands these
  unshare --mount --pid --fork --kill-child bash -ec '
    mount --rbind "$0" "$0"
    mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    mount --rbind /sys "$0/sys"
    chroot "$0" setpriv --reuid=physicist --regid=physicist --init-groups --reset-env \
      env --chdir=/home/physicist/knudsen "$@" & wait $!' "$root" KNUDSEN_WERROR=ON "${network[@]}" "$@"
}

for script in demo test check-package; do
  started=$SECONDS
  as_physicist "scripts/$script.sh"
  echo "== Debian $(<"$root/etc/debian_version"): scripts/$script.sh passed in $((SECONDS - started)) s"
done
