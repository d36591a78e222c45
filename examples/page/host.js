import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' }

/** Serves the files that are now in `folder`, and no others, on the loopback interface. Port 0 is any free one. */
export async function host(folder, { port = 0, base = '/' } = {}) {
  const files = new Map(
    readdirSync(folder)
      .filter((name) => extname(name) in TYPES)
      .map((name) => [base + name, { type: TYPES[extname(name)], body: readFileSync(join(folder, name)) }]),
  )
  files.set(base, files.get(`${base}index.html`))
  const server = createServer((request, response) => {
    const file = files.get(request.url.split('?')[0])
    response.writeHead(file ? 200 : 404, { 'content-type': `${file?.type ?? 'text/plain'}; charset=utf-8` })
    response.end(file?.body ?? 'not found')
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return { address: `http://127.0.0.1:${server.address().port}${base}`, close: () => server.close() }
}
