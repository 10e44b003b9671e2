import { type Command, Option } from 'commander'
import { SetupError } from '../src/core/service-errors.js'
import { readSettings, type SettingName, SETTINGS } from '../src/core/settings.js'
import { quote, suggest } from '../src/core/wording.js'
import { type Stage, STAGES } from '../src/core/summary.js'
import { addVerifyCommand } from './verify-command.js'

type Flags = Partial<Record<SettingName | 'stages', string>>

function readStages(text: string | undefined): Stage[] {
  const names = text ? text.split(',').map((name) => name.trim()) : [...STAGES]
  const unknown = names.find((name) => !STAGES.includes(name as Stage))
  if (unknown === undefined) return [...new Set(names as Stage[])]
  throw new SetupError(
    `There is no stage ${quote(unknown)}.${suggest(unknown, STAGES)} The stages are ${STAGES.join(', ')}.`,
  )
}

function addCommand(
  program: Command,
  name: string,
  description: string,
  parts: { api: boolean; worker: boolean },
): void {
  const command = program.command(name).description(description)
  if (parts.worker)
    command.addOption(
      new Option('--stages <list>', `Take only these stages' tasks, of ${STAGES.join(',')}.`).env(
        'PROBEMILL_STAGES',
      ),
    )
  for (const [key, { variable, byDefault, description }] of Object.entries(SETTINGS)) {
    const flag = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    const option = new Option(
      byDefault === 'false' ? `--${flag} [true|false]` : `--${flag} <value>`,
      `${description} (${variable}${byDefault && `; default: ${byDefault}`})`,
    )
    command.addOption(byDefault === 'false' ? option.preset('true') : option)
  }
  command.action(async (flags: Flags) => {
    try {
      const settings = readSettings(flags, process.env)
      const stages = parts.worker ? readStages(flags.stages) : null
      // Only now, because Fastify and BullMQ take longer to load than a small `probemill run` takes in all.
      const { runService } = await import('./service-process.js')
      await runService(settings, { api: parts.api, stages })
    } catch (error) {
      if (!(error instanceof SetupError)) throw error
      process.stderr.write(`probemill ${name}: ${error.message}\n`)
      process.exit(1)
    }
  })
}

export function addServiceCommands(program: Command): void {
  addCommand(program, 'serve', 'Run the API and a worker. Without REDIS_URL it starts a private Redis.', {
    api: true,
    worker: true,
  })
  addCommand(
    program,
    'api',
    'Run the API alone, on a Redis and a data directory that it shares with workers.',
    { api: true, worker: false },
  )
  addCommand(
    program,
    'worker',
    'Run a worker alone, on a Redis and a data directory that it shares with the API.',
    { api: false, worker: true },
  )
  addVerifyCommand(program)
}
