#!/bin/sh
# Builds the kernel: build.sh JAVA_HOME LIBRARY [strict]. CC and CFLAGS are honoured.
# Unless it is strict, a missing or failing compiler only leaves the simd engine out.
set -eu
# The objects are linked in the order of their names, which must not depend on the locale.
export LC_ALL=C
jdk=$1
library=$2
strict=${3:-}
sources=$(dirname "$0")
compiler=${CC:-cc}

give_up() {
  echo "sigsift: the simd engine is left out: $1" >&2
  rm -f "$library"
  [ "$strict" != strict ]
  exit
}

[ -f "$library" ] && [ -z "$(find "$sources" -newer "$library")" ] && exit
command -v "$compiler" >/dev/null || give_up "there is no C compiler"
objects=$(mktemp -d)
trap 'rm -rf "$objects"' EXIT
mkdir -p "$(dirname "$library")"

compile() {
  # shellcheck disable=SC2086
  "$compiler" -std=gnu11 -O2 -fPIC -fvisibility=hidden -Wall -Wextra -Werror ${CFLAGS:-} "$@"
}

variant() {
  name=$1
  shift
  for source in p256 p384 ed25519 rsa sha2; do
    compile "$@" -c "$sources/$source.c" -o "$objects/$source-$name.o" || return
  done
}

on_x86() { [ "$(uname -m)" != x86_64 ] || variant "$@"; }

on_x86 avx2 -mavx2 -mfma -frounding-math &
avx2=$!
built=true
variant stand-ins -DSIGSIFT_IFMA -DSIGSIFT_STAND_INS && on_x86 ifma -DSIGSIFT_IFMA -mavx512bw -mavx512ifma || built=false
wait $avx2 || built=false
$built || give_up "it does not compile"
compile -shared -I"$jdk/include" -I"$jdk/include/linux" "$sources/jni.c" "$objects"/*.o -o "$library" || give_up "it does not link"
