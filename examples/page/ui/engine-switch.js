/** The choice between WebAssembly, WebGPU, and whichever each worker finds to be faster. */
export function engineSwitch(root) {
  const radioOf = (engine) => root.querySelector(`[value="${engine}"]`)
  const [note, warning] = [root.querySelector('.note'), document.getElementById('engine-warning')]
  const listeners = []
  let current = 'automatic'
  let gpu

  function describe() {
    if (!gpu) return note.textContent
    const adapter = `${gpu.description}, a ${gpu.isSoftware ? 'slow software' : 'hardware'} adapter`
    if (current === 'webgpu') return `Running on WebGPU in float32: ${adapter}.`
    if (current === 'automatic' && !gpu.missing && !gpu.isSoftware)
      return `Running on WebAssembly, and on WebGPU where that proves faster: ${adapter}.`
    const other = gpu.missing ? 'WebGPU is not available in this browser.' : `WebGPU would use ${adapter}.`
    return `Running on WebAssembly in float64, in a worker. ${other}`
  }

  function choose(engine) {
    const isChange = engine !== current
    current = engine
    radioOf(engine).checked = true
    note.textContent = describe()
    if (isChange) for (const listener of listeners) listener()
  }

  root.addEventListener('change', ({ target }) => {
    warning.textContent = ''
    choose(target.value)
  })

  return {
    get current() {
      return current
    },
    onChange: (listener) => listeners.push(listener),
    offerGpu(found) {
      gpu = found
      radioOf('webgpu').disabled = Boolean(gpu.missing)
      radioOf('webgpu').title = gpu.missing ?? ''
      root.ariaBusy = 'false'
      note.textContent = describe()
    },
    leaveGpu(cause) {
      warning.textContent = `The GPU stopped working, so the page has switched to WebAssembly. The cause: ${cause}.`
      choose('wasm')
    },
    showBroken(cause) {
      note.textContent = 'Not running.'
      warning.textContent = `The solver could not run (${cause}). The page must come from a web server, with worker.js beside it.`
    },
  }
}
