import fc from 'fast-check'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { rabbit, torus } from '../../examples/paper/rabbit/meshes.js'
import { sum } from '../../properties/harness/dense.js'
import { decodeObj } from '../../src/io/meshes/obj.js'
import { insideCells } from '../../src/io/meshes/solid.js'
import { decodeStl } from '../../src/io/meshes/stl.js'
import { surfaceAreas } from '../../src/io/meshes/surface.js'
import { voxelize } from '../../src/io/meshes/voxelize.js'
import { attempt } from '../../src/measures/errors.js'
import { close, refuses } from '../support/assertions.js'
import { binaryStl, BOX, BOX_OBJ, BOX_STL, TRIANGLES } from '../support/meshes.js'

const obj = (text) => decodeObj(Buffer.from(text))
const stl = (contents) => decodeStl(Buffer.from(contents))
const moved = (mesh, scale, shift) =>
  mesh.map((polygon) => polygon.map((vertex) => vertex.map((x) => scale * x + shift)))
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')

test('OBJ: faces with textures and normals, counted back, continued, among comments, in any encoding', () => {
  for (const text of [
    BOX_OBJ,
    `\uFEFF${BOX_OBJ.replaceAll('\n', '\r\n')}`,
    BOX_OBJ.replaceAll('\n', '\r'),
    utf16(BOX_OBJ),
  ])
    assert.equal(obj(text), BOX)
  const busy =
    '# a part\nmtllib a.mtl\no thing\nv 0 0 0 1 0 0\nv\t1e0 +0 .0 # red\nvn 0 0 1\nvt 0 1\nv 0 1. 0\nf 1/1/1 \\\n -2//1 -1/1\nl 1 2'
  assert.equal(obj(busy), [
    [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
    ],
  ])
})

test('STL: text, and binary even when its header starts with "solid"', () => {
  for (const contents of [
    BOX_STL,
    BOX_STL.toUpperCase(),
    utf16(BOX_STL),
    binaryStl(TRIANGLES),
    binaryStl(TRIANGLES, 'solid box'),
  ])
    assert.equal(stl(contents), TRIANGLES)
  assert.equal(stl(BOX_STL + BOX_STL), [...TRIANGLES, ...TRIANGLES])
})

test('a damaged mesh is refused with its line or its length', () => {
  refuses(() => obj('v 0 0\n'), /line 1: a vertex needs three coordinates/)
  refuses(() => obj('\nv 0,5 1 2\n'), /line 2: "0,5" is not a finite number; save it with decimal points/)
  refuses(() => obj('v 0 nan 2\n'), /"nan" is not a finite number$/)
  refuses(() => obj(`${BOX_OBJ}f 1 2\n`), /line 15: a face needs three vertices/)
  refuses(() => obj(`${BOX_OBJ}f 0 1 2\n`), /"0" is no vertex; they count from 1/)
  refuses(() => obj(`${BOX_OBJ}f 1 2 -9\n`), /"-9" is no vertex/)
  refuses(() => obj(`${BOX_OBJ}f 1 2 9\n`), /names vertex 9, but there are 8/)
  refuses(() => obj('surf 0 1 0 1 1 2 3 4\n'), /free-form surface/)
  refuses(() => stl(''), /it is empty/)
  refuses(() => stl(BOX_STL.slice(0, -20)), /no "endsolid"/)
  refuses(() => stl(BOX_STL.replace(/ {2}vertex.*\n/, '')), /line 6: a facet needs three vertices, but has 2/)
  refuses(() => stl(binaryStl(TRIANGLES, 'solid').subarray(0, 600)), /12 triangles it should have 684 bytes, not 600/)
  refuses(
    () =>
      stl(
        binaryStl([
          [
            [0, 0, 0],
            [1, 0, 0],
            [0, NaN, 0],
          ],
        ]),
      ),
    /triangle 1 has a vertex that is not finite/,
  )
})

test('a mesh with random damage is voxelised whole or refused, and never crashes', () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(3),
    fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0129 \n/-e.fv'))), { maxLength: 3 }),
  )
  const samples = fc.constantFrom([obj, BOX_OBJ], [stl, BOX_STL], [stl, binaryStl(TRIANGLES)])
  const property = fc.property(
    samples,
    fc.array(edit, { maxLength: 3 }),
    fc.constantFrom('surface', 'solid'),
    ([decode, sample], edits, fill) => {
      const bytes = edits.reduce(
        (all, [at, removed, added]) => all.toSpliced(at % all.length, removed, ...added),
        [...Buffer.from(sample)],
      )
      const { right, left } = attempt(() => voxelize(decode(bytes), 7, fill))
      if (right) close(sum(right.values), 1)
      else assert.not.match(left.message, /undefined|NaN|\[object/)
    },
  )
  fc.assert(property, { seed: 7, numRuns: 1500 })
})

test('each cell gets the area that lies in it, of a slanted or a concave polygon too', () => {
  close(
    surfaceAreas(
      [
        [
          [0, 0, 0],
          [1, 0, 0],
          [0, 1, 0],
        ],
      ],
      2,
    ),
    [0.25, 0, 0.125, 0, 0.125, 0, 0, 0],
  )
  close(
    surfaceAreas(
      [
        [
          [0, 0, 0],
          [1, 0, 1],
          [1, 1, 1],
          [0, 1, 0],
        ],
      ],
      2,
    ),
    [1, 0, 1, 0, 0, 1, 0, 1].map((x) => (x * Math.SQRT2) / 4),
  )
  const bent = [
    [1, 0.5],
    [0.5, 0.5],
    [0.5, 1],
    [0, 1],
    [0, 0],
    [1, 0],
  ].map(([x, y]) => [x, y, 1])
  close(surfaceAreas([bent], 2), [0, 0.25, 0, 0.25, 0, 0.25, 0, 0])
  // Its faces lie on the walls between cells, and each counts once.
  close(sum(surfaceAreas(moved(BOX, 1, 0.5), 6)), 28)
})

test("a torus has Pappus's area and volume, and a box with round coordinates its own", () => {
  const ring = moved(torus(), 20, 29.5)
  close(sum(surfaceAreas(ring, 60)) / (4 * Math.PI ** 2 * 20 * 8), 1, 1e-3)
  close(sum(insideCells(ring, 60)) / (2 * Math.PI ** 2 * 20 * 8 ** 2), 1, 1e-2)
  for (const box of [BOX, TRIANGLES]) assert.is(sum(insideCells(moved(box, 2, 1), 12)), 64)
})

test('a volume has mass 1, keeps the proportions, and does not depend on the units', () => {
  const { shape, values } = voxelize(BOX, 41, 'solid')
  assert.equal(shape, [41, 41, 41])
  close([sum(values), values[(20 * 41 + 20) * 41 + 20]], [1, 1 / (38 * 19 * 9)], 1e-5)
  close(voxelize(moved(BOX, 1e-3, 50), 10, 'surface').values, voxelize(TRIANGLES, 10, 'surface').values, 1e-9)
  assert.ok(voxelize(rabbit(), 16, 'solid').values[(8 * 16 + 5) * 16 + 8] > 0)
})

test('what has no inside, no area or too many cells is refused', () => {
  refuses(() => voxelize(BOX.slice(1), 8, 'solid'), /no inside: 4 edges border a hole.*take its surface/)
  refuses(() => voxelize(BOX, 2, 'solid'), /no cell has its centre inside/)
  refuses(
    () =>
      voxelize(
        [
          [
            [0, 0, 0],
            [1, 1, 1],
            [2, 2, 2],
          ],
        ],
        8,
        'surface',
      ),
    /faces have no area/,
  )
  refuses(() => voxelize([Array(3).fill([1, 2, 3])], 8, 'surface'), /span 0/)
  refuses(() => voxelize(BOX, 513, 'surface'), /the limit is 134217728/, 'TooLarge')
})

test.run()
