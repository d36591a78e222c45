const MILLISECONDS_ACROSS = 3000
/** However slow the solves, the motion takes no longer steps than this. */
const LONGEST_STEP = 0.04

/** Makes `button` swing `slider` from end to end, a step whenever the solver has caught up. */
export function playButton(button, slider, solver, onStep) {
  let direction = 1
  let steppedAt
  let frame

  function step(now) {
    frame = requestAnimationFrame(step)
    const distance = Math.min((now - steppedAt) / MILLISECONDS_ACROSS, LONGEST_STEP)
    if (solver.isBusy || distance < Number(slider.step)) return
    steppedAt = now
    if (slider.valueAsNumber === (direction > 0 ? 1 : 0)) direction = -direction
    slider.valueAsNumber += direction * distance
    onStep()
  }

  function setPlaying(isPlaying) {
    cancelAnimationFrame(frame)
    steppedAt = performance.now()
    frame = isPlaying ? requestAnimationFrame(step) : undefined
    button.textContent = isPlaying ? 'Pause' : 'Play'
  }

  button.addEventListener('click', () => setPlaying(frame === undefined))
  slider.addEventListener('input', () => setPlaying(false))
}
