import { type Static, type TArray, type TString, type TUnion, Type } from '../../core/typebox.js'
import type { ReadStarts } from '../../counting/tallies/read-starts.js'
import { InputError } from '../../core/errors.js'
import { ALIGNMENT_FORMATS, type InputFile, TABLE_FORMATS } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { CountTask, JobDefinition, JobFiles, JobPlan } from '../../engine/definition.js'
import { choice, fileId, flag, integer, list, number, optional, requestSchema } from '../../options/fields.js'
import { conflict, refuseUnused } from '../../options/conflicts.js'
import { reportStep } from '../steps/report.js'
import type { ProbnormJobOptions } from '../../options/probnorm/resolve.js'

/** Raise it when a change to the tally would change its counts, so that cached ones are not used. */
const METHOD_VERSION = 1

function sampleFiles(sample: string): TUnion<[TArray<TString>, TString]> {
  const file = fileId(ALIGNMENT_FORMATS, 'BAM, SAM or CRAM.')
  const description = `The ${sample} sample's alignments to transcripts: a file, or a list of files that are summed.`
  return Type.Union([list(file, description), file], { description })
}

const schema = requestSchema({
  counts: optional(
    fileId(
      TABLE_FORMATS,
      'A table of transcript, position, control stops and treated stops, in place of alignments.',
    ),
  ),
  treated: optional(sampleFiles('treated')),
  untreated: optional(sampleFiles('control')),
  reference: optional(fileId(['fasta'], 'The FASTA, needed only to decode CRAM. Default: none.')),
  maxPValue: optional(
    number('Leave out rows with a larger p-value. Default: 1.', { minimum: 0, maximum: 1 }),
  ),
  minUsablePercent: optional(
    integer('Omit a transcript unless this percentage of it has stops in both samples. Default: 20.', {
      maximum: 100,
    }),
  ),
  minCoverage: optional(
    integer('The coverage that a usable position needs in both samples of alignments. Default: 0.'),
  ),
  transcripts: optional(
    list(Type.String({ minLength: 1, maxLength: 1024 }), 'The transcripts to normalise. Default: all.', {
      maxItems: 100_000,
    }),
  ),
  shift: optional(
    flag('Report a stop at the nucleotide before the read start, which is the modified one. Default: true.'),
  ),
  constraints: optional(flag('Write a SHAPE constraint file for each transcript. Default: false.')),
  exportCounts: optional(
    choice(
      ['none', 'usable', 'all'],
      'Which positions of the alignments to write to `counts.tsv`, a table that `counts` takes. Default: none.',
    ),
  ),
  figures: optional(flag('Draw the figures and `report.html`. Default: true.')),
})

type Request = Static<typeof schema>
type ModePlan = Omit<JobPlan, 'options'>

function planFromTable(request: Request, table: InputFile, options: ProbnormJobOptions): ModePlan {
  refuseUnused(request, ['treated', 'untreated', 'reference'], 'when "counts" gives the stops')
  if (options.minCoverage > 0)
    refuseUnused(request, ['minCoverage'], 'on a table of counts, which has no coverage')
  if (options.exportCounts !== 'none') refuseUnused(request, ['exportCounts'], 'on a table of counts')
  return {
    counts: [],
    steps: [
      {
        name: 'probnorm',
        stage: 'analyze',
        run: async (context) => (await import('./from-table.js')).normalizeTable(context, table, options),
      },
    ],
  }
}

function planFromAlignments(request: Request, files: JobFiles, options: ProbnormJobOptions): ModePlan {
  const fasta = request.reference === undefined ? undefined : files.get(request.reference)
  const tasksOf = (condition: 'treated' | 'untreated'): CountTask<ReadStarts>[] => {
    const ids = request[condition]
    if (ids === undefined) {
      throw new InputError('REQUEST_INVALID', {
        message: `"${condition}" is missing. Give both "treated" and "untreated" alignments, or a table as "counts".`,
        details: { fields: [condition] },
      })
    }
    return [ids].flat().map((id) => {
      const alignments = files.get(id)
      const needed = alignments.format === 'cram' ? fasta : undefined
      return {
        condition,
        alignments,
        dependsOn: needed ? [needed] : [],
        identity: { tally: 'read-starts', version: METHOD_VERSION, transcripts: options.transcripts },
        run: async (context) =>
          (await import('./count.js')).countFile(context, alignments, needed, options.transcripts),
      }
    })
  }
  const samples = { treated: tasksOf('treated'), untreated: tasksOf('untreated') }
  const counts = [...samples.treated, ...samples.untreated]
  const all = counts.map(({ alignments }) => alignments)
  const cram = all.find(({ format }) => format === 'cram')
  if (!cram) refuseUnused(request, ['reference'], 'unless a file is CRAM')
  else if (!fasta) throw conflict('reference', `${quote(cram.name)} is CRAM. Give its FASTA as "reference".`)
  return {
    counts,
    steps: [
      {
        name: 'probnorm',
        stage: 'analyze',
        run: async (context) =>
          (await import('./from-alignments.js')).normalizeAlignments(context, samples, options),
      },
    ],
    check: async () => (await import('./from-alignments.js')).checkHeaders(all, options),
  }
}

const definition: JobDefinition<typeof schema> = {
  type: 'probnorm',
  summary: 'Turn RT stops into reactivities and p-values by the probNORM method',
  description:
    'Scales the control by the commonest treated/control ratio of each transcript, and tests every position ' +
    'against the background. Takes a table of stop counts, or treated and untreated alignments to transcripts.',
  schema,
  example: { treated: ['FILE'], untreated: ['FILE'], maxPValue: 0.05, constraints: true },
  plan(request, files) {
    const {
      maxPValue = 1,
      minUsablePercent = 20,
      minCoverage = 0,
      transcripts = null,
      shift = true,
    } = request
    const { constraints = false, exportCounts = 'none', figures = true } = request
    const options = {
      maxPValue,
      minUsablePercent,
      minCoverage,
      transcripts,
      regions: [],
      mask: [],
      shift,
      constraints,
      exportCounts,
      figures,
    }
    const plan =
      request.counts === undefined
        ? planFromAlignments(request, files, options)
        : planFromTable(request, files.get(request.counts), options)
    if (figures) {
      plan.steps.push(
        reportStep(async (context) =>
          (await import('../../reports/probnorm/report.js')).probnormReport(
            await context.load('results'),
            options,
          ),
        ),
      )
    }
    return { ...plan, options }
  },
}

export default definition
