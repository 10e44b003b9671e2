import type { Command } from 'commander'
import { SetupError } from '../src/core/service-errors.js'
import { jobTypes, loadAllJobTypes, loadJobType } from '../src/engine/registry.js'

/** Adds `run`, with a subcommand for each job type. Only the type that `argv` names is loaded, to start quickly. */
export async function addRunCommand(program: Command, argv: readonly string[]): Promise<void> {
  const run = program
    .command('run')
    .description('Run one job here, with no server and no Redis. Files are paths.')
  const [command, type = ''] = argv[0] === 'help' ? argv.slice(1) : argv
  if (command !== 'run') return
  const [{ addJobCommand, fail }, definitions] = await Promise.all([
    import('./run-job.js'),
    jobTypes().includes(type) ? loadJobType(type).then((one) => [one]) : loadAllJobTypes(),
  ]).catch((error: unknown) => {
    if (error instanceof SetupError) program.error(`probemill run: ${error.message}`)
    throw error
  })
  for (const definition of definitions) addJobCommand(run, definition, argv)
  run.on('command:*', ([unknown]: string[]) => void loadJobType(unknown!).catch(fail))
}
