// For `node --import`. It stands in for tsx, which gives every closure a name as it is made, and so slows the solvers.
import module from 'node:module'

process.setSourceMapsEnabled(true)
if (module.registerHooks) module.registerHooks(await import('./typescript-hooks.js'))
else module.register('./typescript-hooks.js', import.meta.url)
