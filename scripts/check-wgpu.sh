#!/usr/bin/env bash
# Runs the GPU code on a second stack: wgpu, which is Deno's and Firefox's WebGPU, on Mesa's software driver lavapipe.
# For Debian and its kin, after `npm run build`. Arguments name other specs to run.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

packages=(mesa-vulkan-drivers libvulkan1)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi
echo '{}' >"$scratch/package.json"
(cd "$scratch" && npm install --silent --ignore-scripts deno@2.9)

VK_ICD_FILENAMES=$(dpkg -L mesa-vulkan-drivers | grep 'lvp_icd.*json$')
# With CI set, a missing adapter fails the specs instead of skipping them.
export VK_ICD_FILENAMES CI=true DENO_DIR=$scratch/cache DENO_NO_UPDATE_CHECK=1 XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-$scratch}
deno() { "$scratch/node_modules/.bin/deno" run --allow-all --no-lock --sloppy-imports "$@"; }

deno dist/cli/main.js check-gpu --seconds 0.001
[ $# -gt 0 ] || set -- spec/gpu/{sums,laws,compilers}.spec.ts
for spec in "$@"; do deno "$spec"; done
