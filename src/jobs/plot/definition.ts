import type { InputFile } from '../../core/files.js'
import type { JobDefinition } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { groupedFile } from '../inputs/profiles.js'
import { type ReportBuilder, reportStep } from '../steps/report.js'
import { planTracks } from './from-scores.js'
import { resolvePlotOptions } from '../../options/plot/resolve.js'
import { plotSchema } from '../../options/plot/schema.js'

const definition: JobDefinition<typeof plotSchema> = {
  type: 'plot',
  summary: 'Draw any reference or range of an earlier result',
  description:
    'Draws reactivities, rates, depths and pairs, and colours secondary structures and R2DT templates, as SVG ' +
    'or PNG. It reads no alignments.',
  schema: plotSchema,
  example: { profile: 'FILE', ranges: [{ reference: '16S', start: 400, end: 560 }], format: 'png' },
  plan(request, files) {
    if (request.scores !== undefined) return planTracks(request, files.get(request.scores))
    const options = resolvePlotOptions(request)
    const find = (ids: string[] = []): InputFile[] => ids.map((id) => files.get(id))
    const source = groupedFile((request.profile ?? request.counts)!, files)
    const fasta = request.reference === undefined ? undefined : files.get(request.reference)
    const [structures, templates] = [find(request.structures), find(request.templates)]
    const build: ReportBuilder = (context) =>
      withOptionalFasta(fasta, context.scratchDir, async (sequences) =>
        request.counts
          ? (await import('./from-counts.js')).plotCounts(source, sequences, options)
          : (await import('./from-profile.js')).plotProfile(
              { source, sequences, structures, templates },
              options,
              (warning) => context.warn(warning),
            ),
      )
    return {
      options: { ...options },
      counts: [],
      steps: [reportStep(build, options.format)],
      async check() {
        const { readStructures } = await import('../../formats/structures/read.js')
        for (const file of structures) await readStructures(file)
      },
    }
  },
}

export default definition
