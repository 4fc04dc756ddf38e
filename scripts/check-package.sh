#!/usr/bin/env bash
# Checks that the packaged program stands on its own: the demo and a guarded ramp run as an ordinary user,
# from a folder of their own, both from the .deb and after `cmake --install`. The Python example must run
# both on the .deb's package and on the one that pip installs from the repository's last commit.
#
# By default it packages build/ and unpacks the .deb into a temporary folder. With --full it clones the
# repository, builds the clone, deletes it, and installs the .deb with apt (as root), removing it afterwards.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/install-deps.sh" build package

work=$(mktemp -d)
chmod 755 "$work"
trap 'rm -rf "$work"' EXIT

source=$root
if [[ ${1:-} == --full ]]; then
  source=$work/clone
  git clone --quiet "file://$root" "$source"
  "$source/scripts/build.sh" build -DKNUDSEN_TESTS=OFF all
else
  "$source/scripts/build.sh" build all
fi
cpack --config "$source/build/CPackConfig.cmake" -B "$work/package" >/dev/null
cmake --install "$source/build" --prefix "$work/prefix" >/dev/null
deb=$(echo "$work"/package/knudsen_*.deb)

if [[ ${1:-} == --full ]]; then
  rm -rf "$source"
  apt-get install -qq -y --no-install-recommends "$deb" >/dev/null
  trap 'apt-get remove -qq -y knudsen >/dev/null; rm -rf "$work"' EXIT
  usr=/usr
else
  dpkg-deb --extract "$deb" "$work/unpacked"
  usr=$work/unpacked/usr
fi

fail() {
  echo "check-package: $*" >&2
  exit 1
}

# Debian links Ceres statically, and it brings glog with it.
for needed in glog libserial libsqlite3 libcpp-httplib gnuplot; do
  [[ $(dpkg-deb --field "$deb" Depends) == *"$needed"* ]] || fail "the package does not depend on $needed"
done
contents=$(dpkg-deb --contents "$deb")
for file in man/man1/knudsen.1.gz bash-completion/completions/knudsen doc/knudsen/examples/he050.csv; do
  [[ $contents == *"./usr/share/$file"* ]] || fail "the package lacks $file"
done
[[ $contents == *./usr/bin/knudsen-guard* ]] || fail "the package lacks knudsen-guard"
if grep -qF "$source/" "$usr"/bin/knudsen{,-guard}; then fail "a program holds a path into the source tree"; fi

# shellcheck disable=SC2016  # the inner shell expands these
completed=$(bash -c 'source "$1"; COMP_WORDS=(knudsen fit --mon); COMP_CWORD=2; _knudsen; echo "${COMPREPLY[*]}"' \
  - "$usr/share/bash-completion/completions/knudsen")
[[ $completed == --monte-carlo ]] || fail "completion gives '$completed' for 'knudsen fit --mon'"

as_user=()
((EUID != 0)) || as_user=(setpriv --reuid=nobody --regid=nogroup --clear-groups)
# Runs a command as an ordinary user in a new $folder, and keeps its output there.
in_new_folder() {
  folder=$(mktemp -d -p "$work")
  chmod 777 "$folder"
  (cd "$folder" && "${as_user[@]}" env HOME="$folder" "$@" >output)
}

cp "$root/scripts/guarded-ramp.sh" "$work"
for program in "$usr/bin/knudsen" "$work/prefix/bin/knudsen"; do
  in_new_folder "$work/guarded-ramp.sh" "$program"
  in_new_folder "$program" demo
  grep -q 0.28404 "$folder/output" || fail "$program demo does not print helium's α"
  [[ -s $folder/knudsen-demo/report.html ]] || fail "$program demo wrote no report"
done

# A repository of its own, since this one may be shallow: pip's partial clone of such a one makes git 2.39 start
# processes without end.
git init --quiet "$work/repository"
git -C "$root" archive HEAD | tar -x -C "$work/repository"
git -C "$work/repository" add --all
git -C "$work/repository" -c user.name=check -c user.email=check@localhost commit --quiet --message check
# Debian's NumPy, pandas and setuptools serve, so that pip needs no network.
/usr/bin/python3 -m pip install --quiet --no-index --no-deps --no-build-isolation --root-user-action ignore \
  --target "$work/pip" "git+file://$work/repository"
for packages in "$usr/lib/python3/dist-packages" "$work/pip"; do
  [[ -f $packages/knudsen/py.typed ]] || fail "$packages lacks the Python package or its py.typed"
  in_new_folder env -u KNUDSEN PATH="$usr/bin:/usr/bin:/bin" PYTHONPATH="$packages" \
    /usr/bin/python3 "$usr/share/doc/knudsen/examples/alpha_against_composition.py"
  grep -q 0.28404 "$folder/output" || fail "the Python example on $packages does not print helium's α"
  [[ -s $folder/alpha.png ]] || fail "the Python example on $packages drew no figure"
done
echo "The package, the installed program and the Python package work."
