// Finds a program on PATH or, on Debian and Ubuntu, unpacks the distribution's own once into the user's cache.
import { execFile } from 'node:child_process'
import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs'
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises'
import { homedir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { messageOf } from '../core/errors.js'
import { type PackageContents, unpackPackage } from './unpack-package.js'

export interface ProgramSource extends PackageContents {
  /** The names that it may have on PATH, best first. The first is also its name among the package's `programs`. */
  commands: [string, ...string[]]
  /** The package's folder in the cache. */
  cacheName: string
  /** Makes the error for a program that cannot be had. `reason` says why unpacking failed, if it was tried. */
  missing(reason: string | null): Error
}

export interface Executable {
  path: string
  /** What it needs in its environment. */
  environment: NodeJS.ProcessEnv
}

const WORK_PREFIX = 'unpacking-'
const ABANDONED_AFTER_MS = 3_600_000

/** Callers on one thread that ask at once share one download. */
const unpacking = new Map<string, Promise<void>>()

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}

export function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean)
  return names.flatMap((name) => folders.map((folder) => resolve(folder, name))).find(isExecutable)
}

function unpackedIn(folder: string, source: ProgramSource): Executable {
  const libraries = [join(folder, 'usr/lib'), join(folder, 'lib')]
    .filter((parent) => existsSync(parent))
    .flatMap((parent) => [parent, ...readdirSync(parent).map((name) => join(parent, name))])
  return {
    path: join(folder, source.commands[0]),
    environment: { LD_LIBRARY_PATH: libraries.join(delimiter) },
  }
}

async function worksIn(folder: string, source: ProgramSource): Promise<boolean> {
  const { path, environment } = unpackedIn(folder, source)
  return promisify(execFile)(path, ['--version'], { env: environment }).then(
    () => true,
    () => false,
  )
}

/** A process that is killed while it unpacks leaves its folder behind. */
async function removeAbandoned(cache: string): Promise<void> {
  for (const name of readdirSync(cache).filter((each) => each.startsWith(WORK_PREFIX))) {
    const changed = statSync(join(cache, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity
    if (changed < Date.now() - ABANDONED_AFTER_MS)
      await rm(join(cache, name), { recursive: true, force: true })
  }
}

/** Each process unpacks into a folder of its own, and the first to rename it wins. So no lock can be left behind. */
async function install(cache: string, folder: string, source: ProgramSource): Promise<void> {
  await mkdir(cache, { recursive: true })
  await removeAbandoned(cache)
  const work = await mkdtemp(join(cache, WORK_PREFIX))
  try {
    const root = await unpackPackage(source, work)
    if (!(await worksIn(root, source))) throw new Error('it does not run here')
    // What is there may date from before an upgrade of the system, or may just have been put there by another process.
    if (existsSync(folder) && !(await worksIn(folder, source)))
      await rename(folder, join(work, 'outdated')).catch(() => undefined)
    await rename(root, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error
    })
  } finally {
    await rm(work, { recursive: true, force: true })
  }
}

export async function findProgram(
  source: ProgramSource,
  onUnpack?: (folder: string) => void,
): Promise<Executable> {
  const installed = onPath(...source.commands)
  if (installed) return { path: installed, environment: {} }
  const cache = resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'probemill')
  const folder = join(cache, `${source.cacheName}-${process.arch}`)
  if (await worksIn(folder, source)) return unpackedIn(folder, source)
  if (!onPath('apt-get') || !onPath('dpkg')) throw source.missing(null)

  if (!unpacking.has(folder)) {
    onUnpack?.(folder)
    unpacking.set(
      folder,
      install(cache, folder, source).finally(() => unpacking.delete(folder)),
    )
  }
  try {
    await unpacking.get(folder)
  } catch (error) {
    throw source.missing(messageOf(error).trim().split('\n').at(-1)!)
  }
  return unpackedIn(folder, source)
}
