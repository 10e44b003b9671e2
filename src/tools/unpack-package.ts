import { execFile } from 'node:child_process'
import { mkdir, readdir, symlink } from 'node:fs/promises'
import { join } from 'node:path'
import { promisify } from 'node:util'

const run = promisify(execFile)

const APT_TIMEOUT_MS = 300_000

/** apt and dpkg run helpers of their own, which a service's short PATH may lack. */
const SYSTEM_PATH = '/usr/sbin:/usr/bin:/sbin:/bin'

/** bowtie2's package also depends on Perl and Python, for wrapper scripts that we do not run. */
const SCRIPTING_LIBRARY = /perl|python/

export interface PackageContents {
  /** As Debian and Ubuntu name it. */
  packageName: string
  /** Fetched even if this machine has them now, since the cache may outlast them. */
  libraries: string[]
  /** The name by which each program is called, and its path in the package. */
  programs: Record<string, string>
}

/** Unpacks a package under `work`, with the libraries that the machine lacks, and returns its root. It needs no privileges. */
export async function unpackPackage(contents: PackageContents, work: string): Promise<string> {
  const root = join(work, 'root')
  for (const folder of ['lists/partial', 'cache/archives/partial', 'root'])
    await mkdir(join(work, folder), { recursive: true })
  const env = { ...process.env, LC_ALL: 'C', PATH: `${process.env.PATH}:${SYSTEM_PATH}` }
  const options = [
    `Dir::State::Lists=${work}/lists`,
    `Dir::Cache=${work}/cache`,
    'Debug::NoLocking=1',
  ].flatMap((option) => ['-o', option])
  const apt = (...args: string[]): Promise<{ stdout: string }> =>
    run('apt-get', [...options, ...args], {
      cwd: work,
      timeout: APT_TIMEOUT_MS,
      env,
    })
  // One broken source among several makes the update fail, yet the package may be had from another.
  await apt('update', '-qq').catch(() => undefined)
  const { stdout } = await apt(
    'install',
    '--simulate',
    '--no-install-recommends',
    contents.packageName,
  ).catch(() => ({ stdout: '' }))
  const lacking = [...stdout.matchAll(/^Inst (lib\S+) \(/gm)]
    .map((match) => match[1]!)
    .filter((name) => !SCRIPTING_LIBRARY.test(name))
  await apt('download', '-qq', ...new Set([contents.packageName, ...contents.libraries, ...lacking]))
  for (const name of await readdir(work))
    if (name.endsWith('.deb')) await run('dpkg', ['-x', join(work, name), root], { env })
  for (const [name, path] of Object.entries(contents.programs)) await symlink(path, join(root, name))
  return root
}
