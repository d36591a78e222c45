import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { chromium, type Page } from 'playwright-core'
import { suite } from 'uvu'
import * as assert from 'uvu/assert'
import { buildPage } from '../../examples/page/build.js'
import { host } from '../../examples/page/host.js'

const PATIENCE_MILLISECONDS = 180_000
const FLAGS = ['--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader', '--disable-quic']

const onPath = (name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))
const executablePath = process.env.CHROMIUM || ['chromium', 'chromium-browser'].flatMap(onPath).find(existsSync)

interface Setting {
  /** Source text that each worker runs before its own. */
  readonly inWorker?: string
  readonly viewport?: { width: number; height: number }
}

/** Every test also fails on an error in the console, or a request for anything but the page's own files. */
async function visit({ browser, server, folder }, { inWorker, viewport }: Setting, body) {
  const page = await browser.newPage({ viewport })
  const complaints = []
  const isOwn = (url) => url.startsWith(server.address) || url.startsWith('blob:')
  page.setDefaultTimeout(PATIENCE_MILLISECONDS)
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()))
  page.on('request', (request) => isOwn(request.url()) || complaints.push(request.url()))
  try {
    if (inWorker) {
      const source = `${inWorker};\n${readFileSync(join(folder, 'worker.js'))}`
      await page.route('**/worker.js', (route) => route.fulfill({ contentType: 'text/javascript', body: source }))
    }
    await page.goto(server.address)
    await body(page)
    assert.equal(complaints, [])
  } finally {
    await page.close()
  }
}

type PageTest = (name: string, body: (page: Page) => Promise<void>, setting?: Setting) => void

/** Runs the tests that `declare` names, each on a fresh page that is served from a sub-path. */
export function pageSuite(title: string, declare: (test: PageTest) => void): void {
  const test = suite(title)
  if (!executablePath) {
    const missing = 'there is no chromium on PATH, and CHROMIUM is not set'
    if (process.env.CI !== 'true') return console.log(`Skipped ${title}: ${missing}.`)
    test('Chromium is installed', () => assert.unreachable(missing))
    return test.run()
  }
  test.before(async (shared) => {
    shared.folder = await buildPage(mkdtempSync(join(tmpdir(), 'page-')))
    shared.server = await host(shared.folder, { base: '/some/sub-path/' })
    shared.browser = await chromium.launch({ executablePath, args: FLAGS })
  })
  test.after(async ({ browser, server, folder }) => {
    await browser?.close()
    server?.close()
    if (folder) rmSync(folder, { recursive: true })
  })
  declare((name, body, setting = {}) => test(name, (shared) => visit(shared, setting, body)))
  test.run()
}
