// What each row and column of a table is taken to be.
import fc from 'fast-check'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { decodeTable } from '../../src/io/tables/read.js'
import { formatTable } from '../../src/io/tables/write.js'
import { refuses } from '../support/assertions.js'

const decoded = (text, options = {}) => decodeTable(Buffer.from(text.replaceAll(' / ', '\n')), options)

/** Such as "3×1 1,0,0 at 10,20,30 and - by columns". */
function summaryOf(text, options) {
  const { shape, values, axes, lists } = decoded(text, options)
  const places = axes ? ` at ${axes.map((axis) => axis?.positions ?? '-').join(' and ')}` : ''
  return `${shape.join('×')} ${values}${places}${lists ? ` by ${lists}` : ''}`
}

const [STACK, POINTS] = [{ stack: true }, { points: true }]
const HISTOGRAM = '3×1 1,0,4 at 10,20,35 and - by columns'

const READ = {
  'positions and counts': ['x,count / 10,1 / 20,0 / 35,4', HISTOGRAM],
  'under any names': ['Tiefe (m);Anzahl / 10;1 / 20;0 / 35;4', HISTOGRAM],
  "after pandas' index": [',depth,n / 0,10,1 / 1,20,0 / 2,35,4', HISTOGRAM],
  "as pandas' index": [',count / 10,1 / 20,0 / 35,4', HISTOGRAM],
  "under numpy.savetxt's header": ['# wavelength flux / 10 1 / 20 0 / 35 4', HISTOGRAM],
  'with a total and a remark': ['x,count,note / 10,1,ok / 20,0,odd / 35,4,ok / Total,5,', HISTOGRAM],
  'the other way round': ['count,x / 1,10 / 0,20 / 4,35', HISTOGRAM],
  'with an empty column between': ['x,,count / 10,,1 / 20,,0 / 35,,4', HISTOGRAM],
  'in wide digits': ['x,count / 10,１ / ２０,0 / 35,4', HISTOGRAM],
  'chosen by name': ['x,a,b / 10,7,1 / 20,7,0 / 35,7,4', HISTOGRAM, { columns: ['B'] }],
  'sorted when asked': ['x,count / 35,4 / 10,1 / 20,0', HISTOGRAM, { positions: true }],
  'with no header when asked': ['10,1 / 20,0 / 35,4', HISTOGRAM, { positions: true }],
  'with an empty row, which shifts nothing': ['x,count / 10,1 / , / 20,0 / 35,4', HISTOGRAM],
  'by the edges of bins': ['left,right,n / 5,15,1 / 15,25,0 / 25,45,4', HISTOGRAM],
  'falling positions': ['ppm,intensity / 3,1 / 2,0 / 1,4', '3×1 1,0,4 at 3,2,1 and - by columns'],
  'several spectra': ['nm,a,b / 1,5,6 / 2,7,8 / 4,9,0', '3×2 5,6,7,8,9,0 at 1,2,4 and - by columns'],
  'no positions when told so': ['x,count / 10,1 / 20,0', '2×2 10,1,20,0', { positions: false }],
  'nor where the index is said to be data': ['x,count / 10,1 / 20,0', '2×2 10,1,20,0', { index: false }],
  'nor under a series of names': ['p0,p1 / 1,0 / 2,5 / 3,1', '3×2 1,0,2,5,3,1'],
  'years in the header': [
    'name,2019,2020,2021 / alice,1,0,0 / bob,0,2,0',
    '2×3 1,0,0,0,2,0 at - and 2019,2020,2021 by rows',
    STACK,
  ],
  'the same with no corner': [
    '2019,2020,2021 / 1,0,0 / 0,2,0',
    '2×3 1,0,0,0,2,0 at - and 2019,2020,2021 by rows',
    STACK,
  ],
  'the same with a total': ['land,2019,2020,Total / a,1,2,3 / b,0,2,2', '2×2 1,2,0,2 at - and 2019,2020 by rows'],
  'the same with the names last': ['2019,2020,who / 1,0,a / 0,2,b', '2×2 1,0,0,2 at - and 2019,2020 by rows', STACK],
  'bin centres in the header': ['sample,0.5,1.5 / a,1,0 / b,0,2', '2×2 1,0,0,2 at - and 0.5,1.5 by rows'],
  'named rows with no header': ['a,1,2,3 / b,3,2,1', '2×3 1,2,3,3,2,1'],
  'a cross table': ['r,10,20 / 1,1,0 / 2,0,1', '2×2 1,0,0,1 at 1,2 and 10,20'],
  'the same with margins': ['r,10,20,All / 1,1,0,1 / 2,0,3,3 / All,1,3,4', '2×2 1,0,0,3 at 1,2 and 10,20'],
  'a pivot table': [',10,20 / 0.5,1,2 / 1.5,4,5', '2×2 1,2,4,5 at 0.5,1.5 and 10,20'],
  'a column of labels': ['label,p0,p1,p2 / 7,1,0,0 / 3,0,0,1', '2×3 1,0,0,0,0,1', STACK],
  'the same, last': ['p0,p1,class / 1,0,7 / 0,1,3', '2×2 1,0,0,1', STACK],
  'named bins and their total': ['age,count / 0-9,5 / 10-19,7 / Total,12', '2×1 5,7'],
  'a total on top': ['age,count / Total,12 / 0-9,5 / 10+,7', '2×1 5,7'],
  'a row that is only called all': ['who,count / some,5 / none at all,7 / all,3', '3×1 5,7,3'],
  'a total that is kept when asked': ['age,count / 0-9,5 / Total,5', '2×1 5,5', { totals: false }],
  percentages: ['share / 10% / 60 % / 30%', '3×1 0.1,0.6,0.3'],
  'percentages with decimal commas': ['a;b / 12,5%;87,5%', '1×2 0.125,0.875'],
  'decimal commas when asked': ['Anteil / 3,1 / 12,4 / 7,5', '3×1 3.1,12.4,7.5', { comma: 'decimal' }],
  'decimal commas that show': ['Anteil / 3,1 / 12 / 7,5', '3×1 3.1,12,7.5'],
  'thousands when asked': ['count / 1,200 / 950 / 1,002,100', '3×1 1200,950,1002100', { comma: 'thousands' }],
  'two columns under a title when asked': ['Run A / 3,1 / 2,4', '2×2 3,1,2,4', { comma: 'separator' }],
  "pandas' 0 when asked": ['0 / 85 / 63 / 51', '3×1 85,63,51', { header: true }],
  'missing cells as 0': ['count / 3 / "" / NaN /  / 5', '5×1 3,0,0,0,5', { missingAsZero: true }],
  'a missing row as zeros': ['1,2 / , / 3,NA', '3×2 1,2,0,0,3,0', { missingAsZero: true }],
  'or closed up': ['1,2 / , / 3,4', '2×2 1,2,3,4', { skipEmpty: true }],
  'a blank line after each': ['3 /  / 4 /  / 5 /  / ', '3×1 3,4,5'],
  'points without their ids and names': [
    'point_id,x,name,y,seen / 7,1,p,2,2020-01-05 / 9,3,q,4,2020-01-06',
    '2×2 1,2,3,4',
    POINTS,
  ],
  'points by chosen columns': ['x,y,z,w / 1,2,3,4', '1×3 3,1,4', { ...POINTS, columns: ['z', '1'], mass: 'w' }],
  'costs, with walls and labels': [',1,5 / 1,0,inf / 5,2,0', '2×2 0,Infinity,2,0', { isCost: true }],
}

for (const [name, [text, expected, options]] of Object.entries(READ))
  test(name, () => assert.is(summaryOf(text, options), expected))

const REFUSED = {
  'a decimal comma under one name': [
    'Anteil / 3,1 / 12,4 / 7,5',
    /"3,1" may be .*--comma separator, --comma decimal or --comma thousands/,
  ],
  'thousands under one name': ['count / 1,200 / 3,450 / 2,100', /--comma thousands/],
  'thousands with a leading zero': ['count / 1,050 / 3,450', /line 2: .*--comma decimal or --comma thousands/],
  'thousands beside positions': ['x,count / 10,1,200 / 20,3,450', /line 1 has 2 names but line 2 has 3 cells/],
  "what may be pandas' 0": ['0 / 85 / 63 / 51', /line 1 .*--header yes or --header no/],
  'what may be centres of bins': ['10,20,30 / 1,0,2 / 0,3,1', /line 1 .*--header yes or --header no/],
  'what may be positions': ['10,1 / 20,0 / 30,4', /--positions yes or --positions no/],
  'positions out of order': ['x,count / 30,4 / 10,1 / 20,0', /--positions yes or --positions no/],
  'a position twice': ['x,count / 30,4 / 10,1 / 30,0', /the position 30 stands in two rows/, { positions: true }],
  'positions with nothing beside them': ['x / 1 / 2', /--positions yes needs/, { positions: true }],
  'an empty cell': ['count / 3.0 / "" / 5.0', /line 3 is empty.*--missing-as-zero.*--skip-empty/],
  'an empty first cell': ['count / "" / 3 / 5', /line 2 is empty/],
  'an empty last cell': ['count / 3 / 5 / "" / ', /line 4 is empty/],
  'a first bin in words': ['count / ca.3 / 5', /line 2, column 1/],
  'a blank line in a list': ['3 / 4 /  / 5', /line 3 is empty/],
  'an empty row': ['1,2 / , / 3,4', /line 2 is empty/],
  'a first bin that is no number': ['count / <5 / 12 / 30', /line 2, column 1: "<5"/],
  'the same beside its name': ['age,count / 0-9,<5 / 10-19,12', /line 2, column 2: "<5"/],
  'the same with no header': ['<5 / 12 / 30', /line 1 .*--header yes/],
  'numbers with their units': ['x,mass / 1,5 kg / 2,7 kg', /line 2, column 2: "5 kg"/],
  NaN: ['x,count / 1,NaN / 2,3', /line 2, column 2: .*--missing-as-zero/],
  'a total that does not add up': ['age,count / 0-9,5 / 10-19,7 / Total,40', /line 4 .*--totals yes .*--totals no/],
  'a column that is not there': ['x,a / 1,2', /no column "b" for --columns; its columns are x, a/, { columns: ['b'] }],
}

for (const [name, [text, message, options]] of Object.entries(REFUSED))
  test(`${name} is refused`, () => refuses(() => decoded(text, options), message))

test('whatever is left out is said, and named series get a hint', () => {
  const { reading } = decoded('Survey / id,x,count,note / 7,10,1,ok / 9,20,3,ok / Total,,4,', {})
  assert.match(reading.join('; '), /line 1 skipped; "note" left out; the total on line 5 left out/)
  assert.match(decoded('alice,bob / 8,1 / 1,1 / 1,8', STACK).notes[0], /2 series \("alice", "bob"\).*--by-column/)
  for (const name of ['mass', 'Mass (kg)', 'weight [g]', 'mass_kg'])
    assert.is(decoded(`x,${name},y / 1,2,3`, POINTS).massColumn, 1)
})

test('a fault far down a long table is found, and its line named', () => {
  const lines = Array.from({ length: 6000 }, (_, i) => `${i / 2},${i % 7}`)
  const withLine = (line) => ['x,n', ...lines.with(4000, line)].join('\n')
  refuses(() => decoded(withLine('2000,1,5')), /line 4002 has 3 cells/)
  refuses(() => decoded(withLine('2000,?')), /line 4002, column 2/)
  assert.is(decoded(withLine('2000,50%')).values[4000], 0.5)
})

test('a long row is a list, and a fault in it is found', () => {
  const cells = Array.from({ length: 3000 }, (_, j) => j % 7)
  assert.is(summaryOf(`${cells}\n`), `1×3000 ${cells}`)
  refuses(() => decoded(String(cells.with(2000, 'x'))), /column 2001/)
})

test('names that are written stay text in a spreadsheet, and positions read back', () => {
  const names = ['=1+1', '@x', 'a,"b"', '-2\n']
  assert.is(
    formatTable({ shape: [1, 4], values: new Float64Array(4), names }, ',').split('\n')[0],
    `'=1+1,'@x,"a,""b""",'-2`,
  )
  const axes = [{ name: '+t s', positions: Float64Array.of(3, -1.5) }]
  for (const separator of [',', '\t', ' ']) {
    const text = formatTable({ shape: [2, 1], values: Float64Array.of(0.25, 0.75), names: ['mass'], axes }, separator)
    assert.is(summaryOf(text), '2×1 0.25,0.75 at 3,-1.5 and - by columns')
  }
})

test('however a table of positions and counts is dressed, it gives those', () => {
  const tables = fc.record({
    steps: fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 3, maxLength: 9 }),
    counts: fc.array(fc.nat(3000), { minLength: 9, maxLength: 9 }),
    separator: fc.constantFrom(',', ';', '\t', ' ', '|'),
    names: fc.constantFrom(['x', 'count'], ['Tiefe', 'Anzahl'], ['"bin centre"', 'n'], ['t', 'v']),
    ending: fc.constantFrom('\n', '\r\n', '\r'),
    dress: fc.subarray(['falling', 'title', 'index', 'total', 'remark', 'quotes', 'halves']),
  })
  const property = fc.property(tables, ({ steps, counts, separator, names, ending, dress }) => {
    const has = (piece) => dress.includes(piece)
    const xs = steps.map(
      (_, i) => (has('falling') ? -1 : 1) * steps.slice(0, i + 1).reduce((x, y) => x + y, has('halves') / 2),
    )
    const masses = counts.slice(0, xs.length)
    const number = (x) => (has('quotes') ? `"${x}"` : separator === ';' ? String(x).replace('.', ',') : x)
    const row = (index, cells, remark) =>
      [...(has('index') ? [index] : []), ...cells, ...(has('remark') ? [remark] : [])].join(separator)
    const lines = [
      ...(has('title') ? ['Counts of the third run in May'] : []),
      row('""', names, 'remark'),
      ...xs.map((x, i) => row(i, [number(x), number(masses[i])], 'ok')),
      ...(has('total') ? [row('Total', [has('index') ? '""' : 'Total', masses.reduce((x, y) => x + y)], 'ok')] : []),
    ]
    assert.is(summaryOf(lines.join(ending)), `${xs.length}×1 ${masses} at ${xs} and - by columns`)
  })
  fc.assert(property, { seed: 3, numRuns: 2000 })
})

test.run()
