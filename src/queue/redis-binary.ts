import { SetupError } from '../core/service-errors.js'
import { type Executable, findProgram, type ProgramSource } from '../tools/find-program.js'

const HOW_TO_INSTALL =
  'Install Redis or Valkey (`apt install redis-server`, `dnf install valkey`, `brew install redis`), or set REDIS_URL.'

const REDIS: ProgramSource = {
  commands: ['redis-server', 'valkey-server'],
  cacheName: 'redis',
  packageName: 'redis-tools',
  libraries: ['libjemalloc2', 'liblzf1'],
  // One binary serves as both, and acts on the name it is called by.
  programs: { 'redis-server': 'usr/bin/redis-check-rdb' },
  missing(reason) {
    const unpacking = reason === null ? '' : `, and unpacking one failed (${reason})`
    return new SetupError(`There is no redis-server on PATH${unpacking}. ${HOW_TO_INSTALL}`)
  },
}

export function findRedisBinary(onUnpack: (folder: string) => void): Promise<Executable> {
  return findProgram(REDIS, onUnpack)
}
