// How often the diagnosis and the verdict are right. docs/methods/diagnosis-accuracy.md has the method.
import { rmSync } from 'node:fs'
import { type Experiment, grid } from '../../test/support/grid/designs.js'
import {
  describeCheck,
  type GridOutcome,
  gridOutcome,
  isSoundAndDeep,
  simulateInto,
} from '../../test/support/grid/outcomes.js'
import {
  count,
  designsTable,
  findingsTable,
  hasScore,
  isClean,
  mistakesTable,
  soundAndDeep,
} from '../../test/support/grid/tables.js'
import { type TrialOutcome, trialOutcome, trials } from '../../test/support/grid/trials.js'
import { type Figure, scratch, type Suite } from '../harness.js'

const SEED_OFFSET = Number(process.env.PROBEMILL_BENCH_SEED_OFFSET ?? 0)
const IS_DETAILED = process.env.PROBEMILL_BENCH_DETAILS === '1'

type Report = (figure: Figure) => void

async function simulatedThen<Outcome>(
  experiment: Experiment,
  judge: (folder: string) => Promise<Outcome>,
): Promise<Outcome> {
  const folder = scratch()
  await simulateInto(folder, experiment)
  const outcome = await judge(folder)
  rmSync(folder, { recursive: true })
  return outcome
}

/** The request is for `simulate`, and gives the experiment again. */
function printMisses(title: string, { simulation }: Experiment, misses: string[]): void {
  if (IS_DETAILED && misses.length > 0)
    console.log([`- ${title}: \`${JSON.stringify(simulation)}\``, ...misses].join('\n  - '))
}

function share<Item>(items: readonly Item[], isCounted: (item: Item) => boolean): Omit<Figure, 'name'> {
  return { value: (100 * count(items, isCounted)) / items.length, unit: `% of ${items.length}` }
}

async function runGrid(): Promise<GridOutcome[]> {
  const outcomes: GridOutcome[] = []
  for (const experiment of grid(SEED_OFFSET)) {
    const outcome = await simulatedThen(experiment, (folder) => gridOutcome(experiment, folder))
    const alarms = isSoundAndDeep(experiment) ? outcome.alarms.map(describeCheck) : []
    printMisses(`Depth ${experiment.design.depth}`, experiment, [...outcome.misses, ...alarms])
    outcomes.push(outcome)
  }
  return outcomes
}

async function runTrials(): Promise<TrialOutcome[]> {
  const outcomes: TrialOutcome[] = []
  for (const trial of trials(SEED_OFFSET)) {
    const outcome = await simulatedThen(trial.experiment, (folder) => trialOutcome(trial, folder))
    printMisses(`${trial.mistake.name}${trial.isAuto ? ' (auto)' : ''}`, trial.experiment, outcome.misses)
    outcomes.push(outcome)
  }
  return outcomes
}

function reportGrid(report: Report, outcomes: readonly GridOutcome[]): void {
  const scores = outcomes.flatMap((outcome) => Object.values(outcome.scores))
  report({ name: 'findings that are wrong', ...share(scores, (score) => score === 'wrong'), atMost: 1 })
  report({ name: 'findings that are unsure', ...share(scores, (score) => score === 'unsure'), atMost: 10 })
  report({ name: 'experiments with a wrong finding', ...share(outcomes, hasScore('wrong')), atMost: 1 })
  report({ name: 'experiments with an unsure finding', ...share(outcomes, hasScore('unsure')), atMost: 10 })
  report({
    name: 'sound and deep, with a control: the verdict is pass',
    ...share(soundAndDeep(outcomes, true), isClean),
    atLeast: 95,
  })
  report({
    name: 'sound and deep, without one: nothing else is amiss',
    ...share(soundAndDeep(outcomes, false), isClean),
  })
  const alone = outcomes.filter(({ experiment }) => !experiment.design.hasControl)
  report({
    name: 'without a control: a check warns of that',
    ...share(alone, ({ warnsOfNoControl }) => warnsOfNoControl),
    atLeast: 100,
  })
}

const suite: Suite = async (report) => {
  if (!Number.isSafeInteger(SEED_OFFSET) || SEED_OFFSET < 0)
    throw new Error('PROBEMILL_BENCH_SEED_OFFSET must be a whole number, such as 10000.')
  const experiments = await runGrid()
  const planted = await runTrials()
  reportGrid(report, experiments)
  report({
    name: 'planted mistakes that are caught',
    ...share(planted, ({ isCaught }) => isCaught),
    atLeast: 100,
  })
  report({
    name: 'planted mistakes for which another cause is named',
    ...share(planted, ({ otherCauses }) => otherCauses.length > 0),
    atMost: 0,
  })
  if (IS_DETAILED)
    console.log(
      ['', findingsTable(experiments), designsTable(experiments), mistakesTable(planted)].join('\n\n'),
    )
}

export default suite
