import { readFileSync } from 'node:fs'
import { conform } from '../../src/crosscheck/conform/index.js'
import { unwrap } from '../../src/index.js'

export const readJson = (name) => JSON.parse(readFileSync(new URL(`../vectors/${name}.json`, import.meta.url), 'utf8'))

export const reportOn = async (adapter, options = {}) => unwrap(await conform(adapter, options)())

export const failuresOf = ({ results }) => results.filter(({ status }) => status === 'failed')
export const complaintsOf = (report) => failuresOf(report).map(({ name, message }) => `${name}: ${message}`)
export const causesOf = ({ diagnoses }) => diagnoses.map(({ cause }) => cause).sort()

/** Leaves out the few core vectors that take most of its time. */
export const QUICK = { skip: ['gaussians', 'unit-square', 'rings', 'volume'] }
