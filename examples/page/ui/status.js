import { statusText } from './wording.js'

/**
 * Keeps a panel's status lines true to its worker's reports, and hands each answer to `draw(method, result)`, with no
 * result if there is none to show. Gives the function that starts a solve.
 */
export function trackSolves(panel, solver, draw) {
  const viewOf = (method) => panel.querySelector(`[data-method="${method}"]`)

  solver.listen((report) => {
    const { type, method, isNewest, result, error } = report
    const view = viewOf(method)
    view.querySelector('.status').textContent = statusText(report)
    if (type !== 'answer') return
    draw(method, result)
    if (isNewest) view.dataset.state = error ? 'failed' : 'solved'
    panel.ariaBusy = String(solver.isBusy)
  })

  return (jobs) => {
    for (const { options } of jobs) viewOf(options.method).dataset.state = 'solving'
    panel.ariaBusy = 'true'
    solver.solve(jobs)
  }
}
