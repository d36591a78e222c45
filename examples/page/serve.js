// Builds the page and serves it: node examples/page/serve.js [PORT]
import { buildPage } from './build.js'
import { host } from './host.js'

function fail(message) {
  console.error(message)
  process.exit(2)
}

const [port = '0'] = process.argv.slice(2)
if (!/^\d+$/.test(port) || Number(port) > 65_535) fail(`the port must be a whole number up to 65535, but is "${port}"`)

const folder = await buildPage().catch(() => fail('the page could not be bundled; has `npm run build` been run?'))
const { address } = await host(folder, { port: Number(port) }).catch((error) =>
  fail(`cannot serve on port ${port} (${error.code}); give another, or none for any free one`),
)
console.log(`The page is at ${address}\nIts static files are in ${folder}\nPress Ctrl+C to stop.`)
