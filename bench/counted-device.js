/** Wraps a GPUDevice's methods in place, and gives the counts that they then keep. */
export function countCalls(device) {
  const counts = {
    dispatches: 0,
    submissions: 0,
    readBacks: 0,
    bytesRead: 0,
    pipelines: 0,
    bindGroups: 0,
    liveBuffers: 0,
  }
  const after = (owner, method, note) => {
    const original = owner[method].bind(owner)
    const value = (...given) => {
      const result = original(...given)
      note(result, ...given)
      return result
    }
    Object.defineProperty(owner, method, { value, configurable: true })
  }
  after(device, 'createComputePipeline', () => counts.pipelines++)
  after(device, 'createBindGroup', () => counts.bindGroups++)
  after(device, 'createCommandEncoder', (encoder) => {
    counts.submissions++
    after(encoder, 'beginComputePass', (pass) => after(pass, 'dispatchWorkgroups', () => counts.dispatches++))
  })
  after(device, 'createBuffer', (buffer, { size }) => {
    counts.liveBuffers++
    after(buffer, 'destroy', () => counts.liveBuffers--)
    after(buffer, 'mapAsync', () => {
      counts.readBacks++
      counts.bytesRead += size
    })
  })
  return counts
}
