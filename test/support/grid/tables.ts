// The tables of docs/methods/diagnosis-accuracy.md, in Markdown.
import { DEPTHS, PRIMINGS } from './designs.js'
import { MISTAKES } from './mistakes.js'
import { type GridOutcome, isSoundAndDeep } from './outcomes.js'
import { FINDINGS, type Score } from './scores.js'
import type { TrialOutcome } from './trials.js'

export const count = <Item>(items: readonly Item[], isCounted: (item: Item) => boolean): number =>
  items.filter(isCounted).length

export const hasScore = (score: Score) => (outcome: GridOutcome) =>
  Object.values(outcome.scores).includes(score)

/** With a control that is the verdict `pass`. Without one it is a warning of that, and of nothing else. */
export function isClean({ experiment, verdict, alarms, warnsOfNoControl }: GridOutcome): boolean {
  return experiment.design.hasControl ? verdict === 'pass' : warnsOfNoControl && alarms.length === 0
}

export function soundAndDeep(outcomes: readonly GridOutcome[], hasControl: boolean): GridOutcome[] {
  return outcomes.filter(
    ({ experiment }) => isSoundAndDeep(experiment) && experiment.design.hasControl === hasControl,
  )
}

function table(header: string[], rows: (string | number)[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}

export function findingsTable(outcomes: readonly GridOutcome[]): string {
  const kinds = ['right', 'unsure', 'wrong'] as const
  const rows = FINDINGS.map((name) => [
    `\`${name}\``,
    ...kinds.map((kind) => count(outcomes, ({ scores }) => scores[name] === kind)),
  ])
  return table(['Finding', 'Right', 'Unsure', 'Wrong'], rows)
}

export function designsTable(outcomes: readonly GridOutcome[]): string {
  const groups: [string, object][] = [
    ...Object.entries(PRIMINGS).flatMap(([signal, primings]) =>
      primings.map((priming): [string, object] => [`${signal}s, ${priming}`, { signal, priming }]),
    ),
    ['SHAPE', { probe: 'shape' }],
    ['DMS', { probe: 'dms' }],
    ...DEPTHS.map((depth): [string, object] => [`depth ${depth.toLocaleString('en')}`, { depth }]),
    ['with a control', { hasControl: true }],
    ['without', { hasControl: false }],
  ]
  const rows = groups.map(([name, traits]) => {
    const members = outcomes.filter(({ experiment }) =>
      Object.entries(traits).every(([trait, value]) => experiment.design[trait] === value),
    )
    const sound = members.filter(({ experiment }) => isSoundAndDeep(experiment))
    const clean = sound.length > 0 ? `${count(sound, isClean)} of ${sound.length}` : ''
    return [
      name,
      members.length,
      count(members, hasScore('unsure')),
      count(members, hasScore('wrong')),
      clean,
    ]
  })
  return table(['Design', 'Experiments', 'Any unsure', 'Any wrong', 'Sound and deep, with no alarm'], rows)
}

export function mistakesTable(outcomes: readonly TrialOutcome[]): string {
  const rows = MISTAKES.map((mistake) => {
    const own = outcomes.filter(({ trial }) => trial.mistake === mistake)
    return [
      mistake.name,
      mistake.expected ? `\`${mistake.expected.check}\`` : '',
      `${count(own, ({ isCaught }) => isCaught)} of ${own.length}`,
      count(own, ({ otherCauses }) => otherCauses.length > 0),
    ]
  })
  return table(['Mistake', 'Check', 'Caught', 'With another cause'], rows)
}
