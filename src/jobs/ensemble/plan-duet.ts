import type { Counts } from '../../core/counts.js'
import type { CountingOptions } from '../../counting/options.js'
import type { ReadSignals } from '../../counting/read-vectors.js'
import type { JobPlan, Planning } from '../../engine/definition.js'
import { defineTask, type TaskContext, type TaskKind, type TaskRef } from '../../engine/task.js'
import { checkedDuet } from '../../options/ensemble/duet.js'
import type { ensembleSchema } from '../../options/ensemble/schema.js'
import type { ResolvedRequest } from '../../options/resolve.js'
import type { DuetResults } from '../../reports/ensemble/duet.js'
import { sampleFile, sampleFiles } from '../inputs/samples.js'
import type { Diagnosed } from '../steps/auto.js'
import { countAdder, countTask } from '../steps/count.js'
import { addDiagnosis } from '../steps/diagnose.js'
import { addReport, defineReport } from '../steps/report-task.js'
import { addScan, defineScan, type ScanArgs, scanMemory } from '../steps/scan.js'
import { ANALYSIS_BYTES, readMemory } from './read-memory.js'
import { filesOf } from './samples.js'

const PILEUP_ONLY = { events: false, pileup: true, pairs: null }

interface SignalArgs extends ScanArgs<CountingOptions> {
  withPileup: boolean
}

const scanTask = defineScan<SignalArgs, Counts & { signals: ReadSignals }>({
  name: 'count-read-signals',
  version: 1,
  memory: (args) => scanMemory(args) + readMemory([args.alignments]),
  async load() {
    const { readSignalCounter } = await import('../../counting/tallies/read-vectors.js')
    return (scan, { withPileup }) => readSignalCounter(scan, withPileup)
  },
})

const clusterTask = defineTask({
  name: 'duet',
  stage: 'analyze',
  memory: ({ readBytes }) => ANALYSIS_BYTES + readBytes,
  load: async () => (await import('./cluster-reads.js')).clusterReads,
})

const reportTask = defineReport(async () => {
  const { duetReport } = await import('../../reports/ensemble/duet.js')
  return async (results: TaskRef<DuetResults>, context: TaskContext) =>
    duetReport(await context.load(results))
}, 'duet-report')

export const DUET_TASKS: TaskKind[] = [scanTask, countTask, clusterTask, reportTask]

export function planDuet(
  request: ResolvedRequest<typeof ensembleSchema>,
  { files, graph }: Planning,
  diagnosed?: Diagnosed,
): JobPlan {
  const { preset, mask, maskVariants, duet, formats, figures } = request.options
  const { counting, source, options } = checkedDuet(request)
  const reference = files.get(request.options.reference)
  const isComputed = 'settings' in source
  const treated = sampleFiles(request.options.treated, files)
  const untreated = isComputed ? sampleFiles(request.options.untreated, files) : []

  const scan = { reference, filters: counting, withPileup: isComputed || maskVariants }
  const addControl = countAdder(graph, { reference, counting, tallies: PILEUP_ONLY })
  const scans = treated.map((sample) => addScan(graph, scanTask, { ...sample, condition: 'treated' }, scan))
  const controls = untreated.map((sample) => addControl({ ...sample, condition: 'untreated' }))
  const { samples } = filesOf(request, files)
  const { library, randomPrimerLength, primers } = counting
  const { bases, maskLowercase } = isComputed
    ? source.settings.reactivity
    : { bases: 'ACGT', maskLowercase: false }
  const results = graph.add(clusterTask, {
    reference,
    experiment: {
      samples,
      findings: diagnosed?.findings ?? addDiagnosis(graph, { reference, samples })!,
      inForce: {
        preset: preset ?? 'rt-stop',
        signals: ['mutation', 'stop'],
        library,
        randomPrimerLength,
        primers,
        bases,
        maskLowercase,
      },
      maskVariants,
      choices: diagnosed?.choices,
    },
    regions: counting.regions,
    mask,
    duet,
    treated: scans,
    readBytes: readMemory(treated.map(({ file }) => file)),
    source: isComputed
      ? { ...source, untreated: controls, formats, options }
      : sampleFile(source.profile, files),
    hasUnreadControl: !isComputed && request.isGiven('untreated'),
  })
  if (figures) addReport(graph, reportTask, results)
  return {
    options,
    async check(context) {
      const { checkInputs } = await import('./check.js')
      const alignments = [...treated, ...untreated].map(({ file }) => file)
      await checkInputs(context, { reference, alignments, counting, mask })
    },
    async checkInDepth(context) {
      if (isComputed) return
      const { loadProfiles } = await import('../inputs/profiles.js')
      // The profile's warnings come when it is read for clustering.
      const silent = { ...context, warn: () => {} }
      await loadProfiles(silent, { profile: sampleFile(source.profile, files), reference, signal: null })
    },
  }
}
