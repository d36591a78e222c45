// What Linux allows this process, beyond what `availableParallelism` knows.

/** A file's text, which is empty if there is none to read. */
type Read = (path: string) => string

/** V8 reserves this much address space for a WebAssembly memory, */
const MEMORY_RESERVE = 10 * 2 ** 30
/** and up to this for a worker. Where it cannot have the latter it ends the process. */
const WORKER_RESERVE = 2 ** 30

const orUnlimited = (count: number) => (count > 0 ? count : Infinity)

/** A control group's folder, and those of the groups that hold it. In a container only the last may exist. */
const withParents = (mount: string, group = '/') =>
  group.split('/').map((_, depth, names) => `${mount}${names.slice(0, depth + 1).join('/')}`)

/** The cores' worth of time that control groups allow, in version 2 or 1. Node 20 takes no notice of it. */
function cpuQuota(read: Read): number {
  const groups = read('/proc/self/cgroup')
  const quotas = [
    ...withParents('/sys/fs/cgroup', /^0::(.*)/m.exec(groups)?.[1]).map((folder) =>
      read(`${folder}/cpu.max`).split(' '),
    ),
    ...withParents('/sys/fs/cgroup/cpu', /^\d+:(?:\w+,)*cpu(?:,\w+)*:(.*)/m.exec(groups)?.[1]).map((folder) =>
      ['quota', 'period'].map((name) => read(`${folder}/cpu.cfs_${name}_us`)),
    ),
  ]
  return Math.min(...quotas.map(([quota, period]) => orUnlimited(Number(quota) / Number(period))))
}

/** The threads for which `ulimit -v` leaves room. */
function roomForThreads(read: Read): number {
  const limit = orUnlimited(Number(/^Max address space +(\d+)/m.exec(read('/proc/self/limits'))?.[1]))
  const used = 1024 * Number(/^VmSize:\s+(\d+)/m.exec(read('/proc/self/status'))?.[1] ?? 0)
  return (limit - used - MEMORY_RESERVE) / WORKER_RESERVE
}

/** As many of the cores as Linux lets this process keep busy. */
export const allowedOf = (cores: number, read: Read): number =>
  Math.max(1, Math.floor(Math.min(cores, cpuQuota(read), roomForThreads(read))))
