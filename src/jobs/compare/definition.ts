import { withoutExtension } from '../../core/files.js'
import type { JobDefinition, Step } from '../../engine/definition.js'
import { conflict } from '../../options/conflicts.js'
import { type GroupedFile, groupedFile } from '../inputs/profiles.js'
import { reportStep } from '../steps/report.js'
import { optionsForProfiles, resolveOptions } from '../../options/compare/resolve.js'
import { schema } from '../../options/compare/schema.js'

/** Results of several jobs all have one file name, and are then told apart by their place in the request. */
function defaultNames(sources: readonly GroupedFile[], inFirstGroup: number): string[] {
  const names = sources.map(({ file, group }) => group ?? withoutExtension(file.name))
  if (new Set(names).size === names.length) return names
  return names.map((_, i) => {
    if (inFirstGroup === 0) return `profile-${i + 1}`
    return i < inFirstGroup ? `group1-${i + 1}` : `group2-${i + 1 - inFirstGroup}`
  })
}

const definition: JobDefinition<typeof schema> = {
  type: 'compare',
  summary: 'Find the positions and regions that differ between samples',
  description:
    'Tests two pileups, two profiles or two groups of replicates against each other, corrected for multiple ' +
    'testing, or finds differing regions with DiffScan or deltaSHAPE. Always gives the correlation of every ' +
    'pair of samples.',
  schema,
  example: { group1: ['FILE'], group2: ['FILE'], mode: 'reactivity-results', test: 'deltashape' },
  plan(request, files) {
    const options = resolveOptions(request)
    const { group1 = [], group2 = [], profiles = [...group1, ...group2] } = request
    const sources = profiles.map((input) => groupedFile(input, files))
    const { names = defaultNames(sources, group1.length) } = request
    if (names.length !== sources.length || new Set(names).size !== names.length) {
      throw conflict('names', `"names" must hold ${sources.length} different names, one for each sample.`)
    }
    const inputs = {
      samples: sources.map((source, i) => ({ ...source, name: names[i]! })),
      inFirstGroup: group1.length,
      fasta: request.reference === undefined ? undefined : files.get(request.reference),
      ifProfiles: request.mode === undefined ? () => optionsForProfiles(request) : undefined,
    }
    const steps: Step[] = [
      {
        name: 'compare',
        stage: 'analyze',
        run: async (context) => (await import('./step.js')).runComparison(context, inputs, options),
      },
    ]
    if (options.figures) {
      steps.push(
        reportStep(async (context) =>
          (await import('../../reports/compare/report.js')).compareReport(await context.load('results')),
        ),
      )
    }
    return { options: { ...options, names }, counts: [], steps }
  },
}

export default definition
