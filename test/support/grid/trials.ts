// Plants each mistake in several designs, and judges what `profile` says of it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ReportedCheck } from '../../../src/core/checks.js'
import { Random } from '../../../src/stats/random.js'
import { designs, type Experiment, experimentOf } from './designs.js'
import { type Mistake, MISTAKES } from './mistakes.js'
import {
  autoRequest,
  describeCheck,
  profile,
  type ProfileRequest,
  saysNoControl,
  trueSitesIn,
} from './outcomes.js'

export interface Trial {
  mistake: Mistake
  experiment: Experiment
  isAuto: boolean
}

export interface TrialOutcome {
  trial: Trial
  /** Whether its own check reported it, or the job cured it where it must. */
  isCaught: boolean
  /** The checks that name some other cause. */
  otherCauses: ReportedCheck[]
  /** A line for each thing that is amiss. */
  misses: string[]
}

export const TRIALS_PER_MISTAKE = 6
/** Only the mistake may be amiss, and the median depth of a stop library can be half of its mean. */
const DEPTHS = { mutation: 2000, stop: 4000 }
/** Past the seeds of the grid. */
const FIRST_SEED = 1001
const CHOICE_STREAM = 2 ** 30 + 1

export function trials(seedOffset: number): Trial[] {
  return MISTAKES.flatMap((mistake, index) => {
    const firstSeed = seedOffset + FIRST_SEED + index * TRIALS_PER_MISTAKE
    const suited = [...designs([0])]
      .filter(mistake.suits)
      .map((design) => ({ ...design, depth: DEPTHS[design.signal] }))
    const chosen = new Random(firstSeed, CHOICE_STREAM).shuffle(suited)
    return Array.from({ length: TRIALS_PER_MISTAKE }, (_, turn) => {
      const design = chosen[turn % chosen.length]!
      const sound = experimentOf(design, firstSeed + turn, { variants: [] })
      const changes = { variants: [], ...mistake.simulated?.(sound.simulation) }
      return {
        mistake,
        experiment: experimentOf(design, firstSeed + turn, changes),
        isAuto: mistake.under === 'either' ? turn % 2 === 0 : mistake.under === 'auto',
      }
    })
  })
}

/** What someone who knew the whole design would ask for. */
function expertOptions({ design, simulation }: Experiment, folder: string): ProfileRequest {
  const { references = 1, tiles = 1, fragments, randomPrimerLength = 0 } = simulation
  const sites = trueSitesIn(folder)
  const primers = Array.from({ length: fragments ? references * tiles : 0 }, (_, index) => ({
    reference: references > 1 ? `rna${1 + Math.floor(index / tiles)}` : 'rna',
    forward: sites.forward[index] ?? null,
    reverse: sites.reverse[index] ?? null,
  }))
  const counting = { library: design.library, randomPrimerLength, primers }
  if (design.signal === 'mutation') return { preset: `${design.probe}-map`, counting }
  return { preset: 'rt-stop', counting, reactivity: { bases: design.probe === 'dms' ? 'AC' : 'ACGT' } }
}

/** A check that could not be made, or that another's failure has upset, warns without naming a cause. */
function namesCause(check: ReportedCheck): boolean {
  const isUnjudged = /cannot be judged|could not be (measured|checked)|do not tell/.test(check.message)
  return check.verdict !== 'pass' && !isUnjudged && !saysNoControl(check)
}

function isMasked(folder: string, position: number): boolean {
  const [header, ...rows] = readFileSync(join(folder, 'profile', 'reactivity.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','))
  const valueAt = (wanted: number): string | undefined =>
    rows.find((row) => Number(row[header!.indexOf('position')]) === wanted)?.[header!.indexOf('reactivity')]
  return !valueAt(position) && Boolean(valueAt(position + 1))
}

/** `folder` holds the simulation. */
export async function trialOutcome(trial: Trial, folder: string): Promise<TrialOutcome> {
  const { mistake, experiment, isAuto } = trial
  const { expected } = mistake
  const sound = { ...autoRequest(experiment, folder), ...(!isAuto && expertOptions(experiment, folder)) }
  const request = { ...sound, ...(await mistake.requested?.(sound, folder, experiment.simulation)) }
  const { verdict, checks } = await profile(request, folder)

  const causes = checks.filter(namesCause)
  const isOwn = ({ name, message, likelyCause }: ReportedCheck): boolean =>
    name === expected?.check && expected.says.test(`${message} ${likelyCause}`)
  const isCaught = expected
    ? verdict !== 'pass' && causes.some(isOwn)
    : isMasked(folder, experiment.simulation.variants[0].position)
  const otherCauses = causes.filter((check) => !isOwn(check))
  const misses = otherCauses.map((check) => `other cause: ${describeCheck(check)}`)
  if (!isCaught) {
    const own = checks.find(({ name }) => name === expected?.check)
    misses.unshift(`not caught, verdict ${verdict}. ${own ? describeCheck(own) : ''}`)
  }
  return { trial, isCaught, otherCauses, misses }
}
