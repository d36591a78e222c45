import { moments, unwrap } from 'debiased-sinkhorn'
import { readSliders } from '../ui/slider.js'
import { trackSolves } from '../ui/status.js'
import { paint } from './heatmap.js'
import { shapePicker } from './picker.js'
import { playButton } from './play.js'

// The exact debiased minimiser breaks up into dots; a loose tolerance gives the smoother picture.
const TOLERANCES = { wasm: { ibp: 1e-4, debiased: 1e-2 }, webgpu: { debiased: 3e-2 } }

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
    const { epsilon, weight } = readSliders(panel)
    const measures = pickers.map((measureFor) => measureFor(Number(named('side').value)))
    solve(
      ['ibp', 'debiased'].map((method) => ({
        measures,
        // At its loose tolerance, a warm start would make the debiased picture depend on where the sliders have been.
        warmKey: method === 'ibp' ? warmKey : undefined,
        options: { method, epsilon, weights: [1 - weight, weight], tolerance: TOLERANCES[engines.current][method] },
      })),
    )
  }

  function restart() {
    warmKey++
    update()
  }

  for (const name of ['weight', 'epsilon']) named(name).addEventListener('input', update)
  named('side').addEventListener('change', restart)
  playButton(named('play'), named('weight'), solver, update)
  engines.onChange(restart)
  update()
}
