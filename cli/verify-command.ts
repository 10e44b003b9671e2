import type { Command } from 'commander'
import { messageOf } from '../src/core/errors.js'
import { SETTINGS } from '../src/core/settings.js'
import { formatCount, quote } from '../src/core/wording.js'

const DAMAGE_FOUND = 1
const CANNOT_CHECK = 2

/** The first whose pattern fits the report of a damaged path applies. */
const REMEDIES: [RegExp, string][] = [
  [/no permission/, "Check that the service's user owns it, and that you are that user."],
  [/^cache\/|\/task-\d+-/, 'The service makes it again when it needs it.'],
  [/\/(owner|started|delivery-\d+)\.json:/, 'No result depends on it.'],
  [/^uploads\//, 'If the upload is unfinished, its sender must start it again.'],
  [/^files\//, 'Restore it from a backup, or delete the file.'],
  [/^jobs\//, 'Restore it from a backup, or delete the job.'],
  [/^/, 'Restore it from a backup, or write a new one as docs/data-directory.md shows.'],
]

async function verify(dataDir: string): Promise<void> {
  const { verifyDataDirectory } = await import('../src/store/verify.js')
  const { files, jobs, cacheEntries, damaged } = await verifyDataDirectory(dataDir, ({ path, reason }) => {
    const report = `${path}: ${reason}.`
    const [, remedy] = REMEDIES.find(([pattern]) => pattern.test(report))!
    process.stdout.write(`${report} ${remedy}\n`)
  })
  process.stdout.write(
    `Checked uploads: ${formatCount(files)}, jobs: ${formatCount(jobs)}, cached counts: ${formatCount(cacheEntries)}. ` +
      `${damaged === 0 ? 'Nothing is damaged.' : `Damaged files: ${formatCount(damaged)}.`}\n`,
  )
  if (damaged > 0) process.exitCode = DAMAGE_FOUND
}

export function addVerifyCommand(program: Command): void {
  const { variable, byDefault, description, parse } = SETTINGS.dataDir
  program
    .command('verify')
    .summary('Check a data directory for damage.')
    .description(
      'Check everything in a data directory against its checksum, and list what is damaged. It changes nothing, ' +
        `and the service may be running. The exit status is ${DAMAGE_FOUND} if there is damage, and ${CANNOT_CHECK} if the check could not be made.`,
    )
    .option('--data-dir <value>', `${description} (${variable}; default: ${byDefault})`)
    .action(async (flags: { dataDir?: string }) => {
      const dataDir = parse(flags.dataDir?.trim() || process.env[variable]?.trim() || byDefault)
      await verify(dataDir).catch((error: unknown) => {
        process.stderr.write(`probemill verify: ${quote(dataDir)} cannot be checked: ${messageOf(error)}.\n`)
        process.exitCode = CANNOT_CHECK
      })
    })
}
