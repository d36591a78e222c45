import { Option, type Command } from 'commander'
import { describeShape } from '../io/array.js'
import { openOutput } from '../io/arrays.js'
import { about } from '../io/files.js'
import { readMesh } from '../io/meshes/read-mesh.js'
import { FILLS, voxelize } from '../io/meshes/voxelize.js'
import { occupiedCount } from '../measures/occupied.js'
import { wholeNumber } from './flags.js'
import { Exit, onOneLine, type ExitCode, type Terminal } from './terminal.js'

interface Flags {
  readonly out: string
  readonly size: number
  readonly fill: (typeof FILLS)[number]
  readonly json?: boolean
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn voxelize torus.obj --out torus.npy
  debiased-sinkhorn voxelize rabbit.stl --size 100 --fill solid --out rabbit.npy

The mesh is centred and scaled to span 95% of the cube. The array's axes are x, y and z.`

async function run(terminal: Terminal, file: string, { out, size, fill, json }: Flags): Promise<ExitCode> {
  const output = openOutput(out, { shape: [size, size, size] }, [file])
  terminal.status(`reading ${file}`)
  const mesh = readMesh(file)
  terminal.status('filling the cells')
  const volume = about(file, () => voxelize(mesh, size, fill))
  await output.write(volume)
  const [faces, occupied] = [mesh.length, occupiedCount(volume.values)]
  terminal.stdout.write(
    json
      ? `${JSON.stringify({ fill, faces, shape: volume.shape, occupied, out })}\n`
      : `the ${fill} of ${faces} faces fills ${occupied} of ${describeShape(volume.shape)} cells\nwrote ${onOneLine(out)}\n`,
  )
  return Exit.fine
}

export function addVoxelize(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  program
    .command('voxelize')
    .alias('voxelise')
    .description('turn a mesh into a volume that barycenter can read')
    .argument('<mesh>', 'an .obj file, or a text or binary .stl')
    .requiredOption('-o, --out <file>', 'the .npy or .nii file to write')
    .option('--size <n>', 'cells along each axis', wholeNumber(2), 64)
    .addOption(
      new Option('--fill <what>', 'mass by area, or in each cell inside a closed mesh')
        .choices(FILLS)
        .default('surface'),
    )
    .option('--json', 'print one JSON object, for scripts')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: Flags) => finish(await run(terminal, file, flags)))
}
