import { Option, type Command } from 'commander'
import { BARYCENTER_METHODS } from '../../dispatch/methods.js'
import { wholeNumber, withCloudFlags, withProblemFlags, withProofFlag, withRhoFlag } from '../flags.js'
import type { ExitCode, Terminal } from '../terminal.js'
import { OF_AVERAGE, OF_BARYCENTER } from './defaults.js'
import { background, size, type Flags } from './flags.js'
import { runBarycenter } from './run.js'

const AVERAGE = {
  name: 'average',
  defaults: OF_AVERAGE,
  description: 'the shape, picture or histogram that lies between others, with defaults chosen for you',
  files: 'pictures, arrays, tables, folders of them, or - for standard input',
  help: {
    epsilon: 'from the finest detail in the inputs',
    damping: '0.03',
    background: 'auto',
    size: `for pictures, up to ${OF_AVERAGE.longestSide?.ofOne}, or ${OF_AVERAGE.longestSide?.ofFrames} with --frames`,
  },
  examples: `
Examples:
  debiased-sinkhorn average a.png b.png --out mean.png
  debiased-sinkhorn average a.png b.png --frames 7 --out morph.png      (and morph.gif)
  debiased-sinkhorn average a.png b.png c.png d.png --frames 5 --out square.png
  debiased-sinkhorn average cat.jpg dog.jpg --weights 1,3 --size 400 --out mean.png
  debiased-sinkhorn average spectrum1.csv spectrum2.csv --out mean.svg
  debiased-sinkhorn average monday.csv friday.csv --periods 24 --out mean.svg
  debiased-sinkhorn average torus.npy rabbit.npy --frames 9 --out morph.gif

It is the barycenter command with other defaults, which it prints.`,
}

const BARYCENTER = {
  name: 'barycenter',
  defaults: OF_BARYCENTER,
  description: 'the barycenter of images, volumes, histograms or point clouds, as the paper defines it',
  files: 'pictures, arrays, tables, folders of them, or - for standard input; without --rho each is scaled to mass 1',
  help: {
    epsilon: undefined,
    damping: undefined,
    background: 'bright is mass, and the result is grey',
    size: 'as they are',
  },
  examples: `
Examples:
  debiased-sinkhorn barycenter a.png b.png c.png --damping 0.03 --out mean.png
  debiased-sinkhorn barycenter shapes.npy --stack --epsilon 0.002 --out mean.npy
  debiased-sinkhorn barycenter a.csv b.csv --weights 1,3 --method ibp --json
  debiased-sinkhorn barycenter a.png b.png --out mean.png --proof mean.proof.json
  debiased-sinkhorn barycenter a.png b.png --method exact --out mean.png
  debiased-sinkhorn barycenter counts1.csv counts2.csv --rho 0.05 --out mean.csv
  debiased-sinkhorn barycenter cloud1.csv cloud2.csv --points --out mean.csv

The exact debiased minimiser rings, and is often a pattern of dots. For a picture add --damping, or use average.
--tolerance bounds a slope for sharp; a share of the cost's range for exact (default: 1e-9); and with --points only
what the search could see (default: 1e-3).`,
}

export function addBarycenters(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  for (const { name, defaults, description, files, help, examples } of [AVERAGE, BARYCENTER]) {
    const command = withRhoFlag(withProblemFlags(program.command(name), BARYCENTER_METHODS, help))
      .addOption(
        new Option('--algorithm <name>', 'paper runs Algorithm 1 exactly as printed (default: accelerated)').choices([
          'accelerated',
          'paper',
        ]),
      )
      .optionsGroup('Pictures:')
      .option(
        '--background <what>',
        `auto finds it, none takes every pixel, or name it: white, f0e8d0 (default: ${help.background})`,
        background,
      )
      .option(
        '--size <n|WxH>',
        `fit the inputs to one canvas, with n cells on its longest side (default: ${help.size})`,
        size,
      )
      .optionsGroup('Point clouds:')
    const writing = withCloudFlags(
      command,
      'the files are tables with a point in each row; the barycenter finds its own points',
    )
      .option('--max-points <n>', 'with --points: the most that it may have (default: 2000)', wholeNumber(1))
      .description(description)
      .argument('<files...>', files)
      .optionsGroup('Writing:')
      .option(
        '-o, --out <file>',
        '.png, .gif, .svg, .npy, .nii, .nii.gz, .csv, .tsv or .txt (default: a table on standard output)',
      )
      .option(
        '--frames <n>',
        'interpolate: a strip of n frames for two inputs, a triangle for three, a square for four',
        wholeNumber(2),
      )
    withProofFlag(writing)
      .addHelpText('after', examples)
      .action(async (paths: string[], flags: Flags) => finish(await runBarycenter(terminal, paths, flags, defaults)))
  }
}
