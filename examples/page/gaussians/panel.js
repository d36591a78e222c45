import { moments, unwrap } from 'debiased-sinkhorn'
import { readSliders } from '../ui/slider.js'
import { trackSolves } from '../ui/status.js'
import { drawChart } from './chart.js'
import { gaussianProblem, varianceOf } from './problem.js'

export function gaussiansPanel(panel, solver, engines) {
  const chart = panel.querySelector('svg')
  const write = (method, field, text) => (panel.querySelector(`[data-method="${method}"] ${field}`).textContent = text)
  const measures = {}
  let problem
  const redraw = () => drawChart(chart, problem, measures)

  const solve = trackSolves(panel, solver, (method, result) => {
    measures[method] = result?.measure
    write(method, '.computed', result ? varianceOf(unwrap(moments(result.measure))).toFixed(4) : '–')
    redraw()
  })

  function update() {
    problem = gaussianProblem(readSliders(panel))
    for (const [method, law] of Object.entries(problem.predictions)) {
      write(method, '.predicted', law.kind === 'dirac' ? '0 (Dirac)' : varianceOf(law).toFixed(4))
    }
    panel.querySelector('.collapse').textContent = problem.collapseEpsilon.toFixed(2)
    solve(problem.jobs)
    redraw()
  }

  panel.addEventListener('input', update)
  engines.onChange(update)
  update()
  new ResizeObserver(redraw).observe(chart)
}
