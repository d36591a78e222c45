import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { decodeTable } from '../../src/io/tables/read.js'
import { formatTable } from '../../src/io/tables/write.js'
import { refuses } from '../support/assertions.js'

const read = (text, options = {}) => {
  const { shape, values } = decodeTable(Buffer.from(text), options)
  return [shape, [...values]]
}
const CLEAN = '0.5,0.0,2.25\n1.0,1500.0,0.125\n'

const SAVED_BY = {
  'a plain writer': CLEAN,
  'numpy.savetxt': '# a b c\n5.000000000000000000e-01 0.000000000000000000e+00 2.25e+00\n1.0e+00 1.5e+03 1.25e-01\n',
  pandas: ',0,1,2\n0,0.5,0.0,2.25\n1,1.0,1500.0,0.125\n',
  'pandas with no index': `0,1,2\n${CLEAN}`,
  'pandas with no header': '0,0.5,0.0,2.25\n1,1.0,1500.0,0.125\n',
  'pandas with names': 'id,a,b,c\n7,0.5,0.0,2.25\n9,1.0,1500.0,0.125\n',
  "R's write.csv": '"","V1","V2","V3"\n"1",0.5,0,2.25\n"2",1,1500,0.125\n',
  "R's write.csv2": '"";"V1";"V2";"V3"\n"1";0,5;0;2,25\n"2";1;1500;0,125\n',
  "R's write.table": '"V 1" "V 2" "V 3"\n"1" 0.5 0 2.25\n"2" 1 1500 0.125\n',
  'someone who names rows': 'top,0.5,0,2.25\nbottom,1,1500,0.125\n',
  'a German spreadsheet': 'sep=;\r\n0,5;0;2,25\r\n1;1.500;0,125\r\n',
  'a French spreadsheet': '0,5\t0\t2,25\n1\t1\u202f500,0\t0,125\n',
  'a spreadsheet that quotes decimal commas': '"0,5",0,"2,25"\n1,1500,"0,125"\n',
  'a spreadsheet that groups thousands': '0.5,0,2.25\n1,"1,500",0.125\n',
  'a spreadsheet with margins': ',,,,\n,0.5,0,2.25,\n,1,1500,0.125,\n,,,,\n',
  'blanks and decimal commas': '0,5  0  2,25\n1 1500 0,125',
  Fortran: ' 5.0D-01 0.0D+00 2.25D+00\n 1.0D+00 1.5D+03 1.25D-01\n\x1a',
  'an old Mac': CLEAN.replaceAll('\n', '\r'),
  Notepad: `\uFEFF${CLEAN.replaceAll('\n', '\r\n\r\n')}`,
  'someone who adds a title': `Masses of run 3,,\n\na,b,c\n${CLEAN}`,
  'the same, between blanks': 'Masses of run 3\n0.5 0 2.25\n1 1500 0.125\n',
  PowerShell: Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'),
  'big-endian UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16(),
  'UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le'),
  'a legacy code page': Buffer.from(`côté,größe,año\n${CLEAN}`, 'latin1'),
}

for (const [source, text] of Object.entries(SAVED_BY)) {
  test(`a table from ${source}`, () =>
    assert.equal(read(text), [
      [2, 3],
      [0.5, 0, 2.25, 1, 1500, 0.125],
    ]))
}

test('single rows and columns', () => {
  assert.equal(read('0,1,2'), [
    [1, 3],
    [0, 1, 2],
  ])
  assert.equal(read('0\n1\n2\n'), [
    [3, 1],
    [0, 1, 2],
  ])
  assert.equal(read('mass\n0,05\n0,95\n'), [
    [2, 1],
    [0.05, 0.95],
  ])
  assert.equal(read('0\n0.0\n0.5\n'), [
    [2, 1],
    [0, 0.5],
  ])
  assert.equal(read('0\n0.5\n0\n'), [
    [3, 1],
    [0, 0.5, 0],
  ])
  assert.equal(read('True,False\nFALSE,true'), [
    [2, 2],
    [1, 0, 0, 1],
  ])
  assert.equal(read('u,v\n\u22121,2\n3,4'), [
    [2, 2],
    [-1, 2, 3, 4],
  ])
  assert.equal(read('1,234;2,500'), [
    [1, 2],
    [1.234, 2.5],
  ])
})

test("a column's name survives a row of units, and numpy.savetxt's comment sign", () => {
  for (const text of ['x,mass\nm,kg\n0.5,2\n', '# x mass\n0.5 2\n'])
    assert.equal(decodeTable(Buffer.from(text), { points: true }).names, ['x', 'mass'])
})

test('what could be read in two ways is refused, with the way out', () => {
  refuses(() => read('0,1,2\n3,4,5\n'), /line 1 .* add --header yes or --header no/)
  assert.equal(read('0,1,2\n3,4,5\n', { header: true }), [
    [1, 3],
    [3, 4, 5],
  ])
  assert.equal(read('0,1,2\n3,4,5\n', { header: false }), [
    [2, 3],
    [0, 1, 2, 3, 4, 5],
  ])
  refuses(() => read('0,7,7\n1,8,8\n2,9,9\n'), /add --index yes or --index no/)
  assert.equal(read('0,7,7\n1,8,8\n2,9,9\n', { index: true }), [
    [3, 2],
    [7, 7, 8, 8, 9, 9],
  ])
  assert.equal(read('u,v\n0,5\n0,25\n'), read('0.0,5\n0.0,25\n'))
  refuses(() => read('Mass, kg\n0,5\n0,25\n'), /two numbers or one with a decimal comma/)
  refuses(() => read('0,5\n0,25\n'), /two numbers or one with a decimal comma/)
  refuses(() => read('1,234\t5\n6\t7'), /line 1: the comma in "1,234" may mark decimals or thousands/)
})

test('a bad cell is named by line and column, and is never taken for a header', () => {
  refuses(() => read('1,abc,3\n4,5,6'), /line 1, column 2: "abc" is not a finite number/)
  refuses(() => read('1,2,3\n\n4,,6'), /line 3, column 2: the cell is empty/)
  refuses(() => read('nan,nan,nan\n4,5,6'), /line 1, column 1: "nan"/)
  refuses(() => read('#DIV/0!,2\n3,4'), /line 1, column 1: "#DIV\/0!"/)
  refuses(() => read('x,y,mass\n1,2,\n3,4,'), /line 2, column 3: the cell is empty/)
  refuses(() => read('1,2,3\n4,5,1e999'), /line 2, column 3/)
  refuses(() => read('0,5;0.25'), /"0.25" is not a finite number with a decimal comma/)
  refuses(() => read('1,2,3\n4,5\n6,7,8'), /line 2 has 2 cells but line 1 has 3/)
  refuses(() => read('1,2,3\n"4,5,6\n7,8,9'), /cannot be read as a table at line 2/)
  refuses(() => read(' \n'), /it is empty/)
  refuses(() => read('a,b\nc,d'), /no row of numbers/)
  refuses(() => read('1,2,3', { header: true }), /a header and no data/)
  refuses(() => read('1\n2', { index: true }), /an index and no data/)
  refuses(() => read('\x89PNG\0\0\0'), /not text/)
})

test('what is written reads back exactly, even where it starts like a header', () => {
  for (const [shape, values] of [
    [[3], [0, 1, 0]],
    [
      [2, 2],
      [0, 1, 1 / 3, 5e-324],
    ],
    [
      [3, 2],
      [0, 0.5, 0.125, 0.125, 0.25, 0],
    ],
  ]) {
    for (const separator of [',', '\t', ' '])
      assert.equal(read(formatTable({ shape, values: Float64Array.from(values) }, separator))[1], values)
  }
})

test.run()
