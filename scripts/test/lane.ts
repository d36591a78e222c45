// A process that runs one spec after another under uvu, as it is sent their addresses.

// What uvu's own command sets before it loads uvu, so that a spec's `test.run()` only queues its tests.
globalThis.UVU_DEFER = 1

// The processes that specs start run `dist`, whose coverage is slow to count and is then thrown away.
// A spec whose process runs `src` gives it this folder back.
process.env.SPEC_COVERAGE = process.env.NODE_V8_COVERAGE ?? ''
delete process.env.NODE_V8_COVERAGE
// Where this is set, Node takes three times as long to start, and no spec opens a secure connection.
delete process.env.NODE_EXTRA_CA_CERTS

process.on('message', async (address: string) => {
  // So that a test which waits for nothing ends the process, and does not hang it.
  process.channel.unref()
  const { exec } = await import('uvu')
  globalThis.UVU_QUEUE = [[null]]
  await import(address)
  await exec()
  process.exitCode = 0
  process.channel.ref()
  process.send('done')
})
