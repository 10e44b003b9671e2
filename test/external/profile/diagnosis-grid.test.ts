// A slice of the grid that `npm run bench -- diagnosis` runs whole.
import { describe, expect, test } from 'vitest'
import { experimentOf, grid } from '../../support/grid/designs.js'
import { gridOutcome, simulateInto } from '../../support/grid/outcomes.js'
import { scoresOf } from '../../support/grid/scores.js'
import { count, hasScore, isClean, soundAndDeep } from '../../support/grid/tables.js'
import { trialOutcome, trials, TRIALS_PER_MISTAKE } from '../../support/grid/trials.js'
import { scratchDir } from '../../support/scratch.js'

/** It shares no factor with the number of levels of any part of the design, so the slice has them all. */
const STRIDE = 11

async function simulated(experiment) {
  const folder = scratchDir()
  await simulateInto(folder, experiment)
  return folder
}

test('a slice of the grid is diagnosed, and its sound experiments with a control pass', async () => {
  const outcomes = []
  for (const experiment of grid(0).filter((_, index) => index % STRIDE === 0))
    outcomes.push(await gridOutcome(experiment, await simulated(experiment)))
  const misses = outcomes.flatMap((outcome) => outcome.misses).join('\n')
  const sound = soundAndDeep(outcomes, true)
  expect(sound.length).toBeGreaterThan(5)
  // These are the targets for the whole grid, rounded up to whole experiments.
  expect(count(outcomes, hasScore('wrong')), misses).toBeLessThanOrEqual(1)
  expect(count(outcomes, hasScore('unsure')), misses).toBeLessThanOrEqual(3)
  expect(sound.length - count(sound, isClean)).toBeLessThanOrEqual(1)
  for (const { experiment, warnsOfNoControl } of outcomes)
    expect(warnsOfNoControl).toBe(!experiment.design.hasControl)
}, 600_000)

test.each(trials(0).filter((_, index) => index % TRIALS_PER_MISTAKE === 0))(
  'a planted mistake names its own cause: $mistake.name',
  async (trial) => {
    const { misses } = await trialOutcome(trial, await simulated(trial.experiment))
    expect(misses).toEqual([])
  },
)

describe('scoring', () => {
  const design = {
    probe: 'dms',
    signal: 'mutation',
    library: 'forward',
    depth: 300,
    hasControl: false,
  } as const
  const scoreOf = (priming, name, value) => {
    const diagnosis = new Proxy({}, { get: (_, key) => ({ value: key === name ? value : null }) })
    const sites = { forward: [[11, 30]], reverse: [] }
    return scoresOf(diagnosis, experimentOf({ ...design, priming }, 1), sites)[name]
  }

  test.each([
    [[11, 27], null, 'right'],
    [[11, 26], null, 'wrong'],
    [[11, 36], null, 'right'],
    [[11, 37], null, 'wrong'],
    [null, null, 'wrong'],
    [[11, 30], [150, 170], 'wrong'],
  ])('for one primer at 11 to 30, the sites %j and %j are %s', (forward, reverse, score) => {
    expect(scoreOf('one primer', 'primers', [{ reference: 'rna', forward, reverse }])).toBe(score)
  })

  test.each([
    ['random 6', 5, 'wrong'],
    ['random 6', 10, 'right'],
    ['random 6', 11, 'wrong'],
    ['random 6', null, 'unsure'],
    ['random', 1, 'wrong'],
  ])('for the priming "%s", a primer length of %j is %s', (priming, length, score) => {
    expect(scoreOf(priming, 'randomPrimerLength', length)).toBe(score)
  })
})
