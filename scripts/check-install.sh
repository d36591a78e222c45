#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from git, and uses it as a newcomer would.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

(cd "$checkout" && npm pack --silent --pack-destination "$scratch" >/dev/null)
npm install --silent --prefix "$scratch/older" typescript@5.9

# Every entry's types, on TypeScript 5 and 6, with and without `dom`, and beside a user's own WebGPU types.
check_types() {
  node -p "Object.keys(require('debiased-sinkhorn/package.json').exports).filter((entry) => !entry.endsWith('.json'))
    .map((entry, i) => 'export * as entry' + i + ' from \"debiased-sinkhorn' + entry.slice(1) + '\"').join('\n')" >entries.ts
  cat >device.ts <<'TS'
import { webgpu, type Gpu } from 'debiased-sinkhorn/gpu'

export function use({ device }: Gpu): number {
  webgpu(device)
  // @ts-expect-error: it is no device
  webgpu({})
  // @ts-expect-error: a buffer needs a size
  device.createBuffer({ usage: 8 })
  return device.limits.maxBufferSize
}
TS
  cat >own-device.ts <<'TS'
import { webgpu, type Gpu } from 'debiased-sinkhorn/gpu'

export const ours = async (adapter: GPUAdapter) => webgpu(await adapter.requestDevice())
export const theirs = ({ device }: Gpu): GPUDevice => device
TS
  compile() { "$1/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2022 device.ts "${@:2}"; }
  for typescript in "$scratch/older" "$checkout"; do
    for lib in es2022 es2022,dom; do compile "$typescript" --lib "$lib" entries.ts; done
  done
  compile "$checkout" own-device.ts
  compile "$scratch/older" own-device.ts "$checkout/node_modules/@webgpu/types/dist/index.d.ts"
}

for source in "$scratch"/*.tgz "git+file://$checkout"; do
  cd "$(mktemp -d "$scratch/user.XXXX")"
  echo '{ "type": "module" }' >package.json
  npm install --silent "$source"

  cat >use.ts <<'TS'
import { barycenter, exactTransport, grid, measure, nonBlocking, unwrap, wasm } from 'debiased-sinkhorn'
import { coordinatesOfEach } from 'debiased-sinkhorn/batch'
import { requestGpu } from 'debiased-sinkhorn/gpu'
import { oracleTransport } from 'debiased-sinkhorn/oracle'
import { gibbsKernel, histogram, otProduct } from 'debiased-sinkhorn/paper'
import { bigNumberAlgebra } from 'debiased-sinkhorn/paper/bignumber'
import { algebraLaws } from 'debiased-sinkhorn/paper/laws'
import { verify } from 'debiased-sinkhorn/proof'
import { gaussian } from 'debiased-sinkhorn/theory'

const line = unwrap(grid([[0, 1, 2]]))
const inputs = [[1, 0, 0], [0, 0, 1]].map((masses) => unwrap(measure(line, masses)))
const middle: number = unwrap(barycenter(inputs, { epsilon: 0.1 })).measure.masses[1]
const later = unwrap(await barycenter(inputs, { epsilon: 0.1, executor: nonBlocking(wasm) })())
// @ts-expect-error: the types must be real ones
barycenter(inputs, { epsilon: '1' })
const exact = unwrap(oracleTransport({ support: { cost: [[2]] }, measures: [[1], [1]], epsilon: 1 })).value.toNumber()
const cost = unwrap(await exactTransport(inputs[0], inputs[1])())
const fits = unwrap(await coordinatesOfEach(inputs, inputs, { epsilon: 1 })())
if (!(cost.lowerBound <= 4 && 4 <= cost.value && cost.gap < 1e-12 && unwrap(fits[1]).weights[1] > 0.99)) throw new Error('wrong answer')
if (!(unwrap(verify(unwrap(barycenter(inputs, { epsilon: 0.1, proof: true })).proof)).gap < 1e-5)) throw new Error('no proof')
const digits = unwrap(bigNumberAlgebra(30))
const point = unwrap(histogram(digits)([1]))
const printed = unwrap(otProduct(digits, { tolerance: 1e-20 })({ kernel: unwrap(gibbsKernel(digits, 1)([[2]])), alpha: point, beta: point }))
if (!(printed.toNumber() === 2 && Object.keys(algebraLaws(digits, 1e-26)).length > 0)) throw new Error('wrong answer')
const gpu = await requestGpu()()
const asksForPackage = gpu._tag === 'Left' && gpu.left.message.includes('npm install webgpu')
if (!(middle > 0.999 && later.gap < 1e-5 && exact === 2 && unwrap(gaussian(0, 1)).kind === 'gaussian' && asksForPackage)) throw new Error('wrong answer')
TS
  # `check_types` checks the declarations themselves.
  "$checkout/node_modules/.bin/tsc" --skipLibCheck --strict --module nodenext --target es2022 use.ts
  node use.js
  if [[ $source == *.tgz ]]; then check_types; fi

  cp "$checkout/examples/"{ellipses,shapes}.js .
  node ellipses.js >/dev/null
  npx --no debiased-sinkhorn barycenter ellipses.png ellipses.png --invert --out same.png >/dev/null
  test -s same.png
  echo "installs and runs: ${source##*/}"
done
