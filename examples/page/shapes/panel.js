import { moments, unwrap } from 'debiased-sinkhorn'
import { readSliders } from '../ui/slider.js'
import { trackSolves } from '../ui/status.js'
import { paint } from './heatmap.js'
import { shapePicker } from './picker.js'
import { playButton } from './play.js'
import { savePicture } from './save.js'

const TOLERANCES = { ibp: { wasm: 1e-4, webgpu: 1e-4 }, debiased: { wasm: 1e-4, webgpu: 3e-2 } }

function momentsText(measure) {
  const { mean, covariance } = unwrap(moments(measure))
  const variance = covariance[0][0] + covariance[1][1]
  return `centre (${mean[1].toFixed(3)}, ${mean[0].toFixed(3)}), variance ${variance.toFixed(4)}`
}

export function shapesPanel(panel, solver, engines) {
  const named = (name) => panel.querySelector(`[name="${name}"]`)
  /** Counts changes of shape or grid, across which a warm start would not serve. */
  let warmKey = 0

  const solve = trackSolves(panel, solver, (method, result) => {
    const figure = panel.querySelector(`[data-method="${method}"]`)
    paint(figure.querySelector('canvas'), result?.measure, method)
    figure.querySelector('.moments').textContent = result ? momentsText(result.measure) : ''
  })
  const pickers = [...panel.querySelectorAll('.picker')].map((root) => shapePicker(root, restart))

  function update() {
    const { epsilon, damping, weight } = readSliders(panel)
    const measures = pickers.map((measureFor) => measureFor(Number(named('side').value)))
    solve(
      ['ibp', 'debiased'].map((method) => ({
        measures,
        // Undamped, a warm start would make the debiased picture depend on where the sliders have been.
        warmKey: method === 'ibp' || damping > 0 ? warmKey : undefined,
        options: {
          method,
          epsilon,
          damping: method === 'ibp' ? 0 : damping,
          weights: [1 - weight, weight],
        },
        tolerances: TOLERANCES[method],
      })),
    )
  }

  function restart() {
    warmKey++
    update()
  }

  for (const name of ['weight', 'epsilon', 'damping']) named(name).addEventListener('input', update)
  named('side').addEventListener('change', restart)
  for (const figure of panel.querySelectorAll('figure')) {
    const save = () => savePicture(figure.querySelector('canvas'), `${figure.dataset.method}-barycenter`)
    figure.querySelector('[name="save"]').addEventListener('click', save)
  }
  playButton(named('play'), named('weight'), solver, update)
  engines.onChange(restart)
  update()
}
