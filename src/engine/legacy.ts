// Runs the job types that still plan a list of counts and steps, as a graph.
import type { InputFile } from '../core/files.js'
import { STAGES } from '../core/summary.js'
import type { TSchema } from '../core/typebox.js'
import { fileFields } from '../options/schema-walk.js'
import { summarySchema } from '../options/summary-schema.js'
import type { CountResult, JobPlan, StepContext, StepsDefinition } from './definition.js'
import type { JobDefinition } from './job.js'
import type { FileOpener, JobFile, TaskContext, TaskKind, TaskRef } from './task.js'

interface StepOutput {
  saved: Record<string, unknown>
  artifacts: string[]
}

interface Args {
  sent: unknown
  files: JobFile[]
  index: number
  counts: TaskRef<CountResult>[]
  steps: TaskRef<StepOutput>[]
}

export function asGraph(old: StepsDefinition<TSchema>): JobDefinition {
  const replan = async (
    { sent, files }: Pick<Args, 'sent' | 'files'>,
    context: FileOpener,
  ): Promise<JobPlan> => {
    const opened = new Map<string, InputFile>()
    for (const file of files) opened.set(file.$file, await context.open(file))
    return old.plan(sent, { get: (id) => opened.get(id)! })
  }
  const run = async (args: Args, context: TaskContext): Promise<unknown> => {
    const plan = await replan(args, context)
    if (args.index < plan.counts.length) {
      const result = await plan.counts[args.index]!.run(context)
      context.recordReads(result.reads)
      for (const warning of result.warnings) context.warn(warning)
      return result
    }
    const own: StepOutput = { saved: {}, artifacts: [] }
    const saved: Record<string, unknown> = {}
    const paths = new Map<string, string>()
    for (const step of args.steps) {
      const output = await context.load(step)
      Object.assign(saved, output.saved)
      for (const name of output.artifacts)
        await context.openArtifact(step, name).then(
          ({ path }) => paths.set(name, path),
          () => undefined,
        )
    }
    const failures = await Promise.all(args.counts.map((count) => context.failureOf(count)))
    const stepContext: StepContext = {
      ...context,
      counts: (task) => context.load(args.counts[plan.counts.indexOf(task)]!) as never,
      failureOf: (task) => failures[plan.counts.indexOf(task)],
      save: (name, value) => Promise.resolve(void (own.saved[name] = saved[name] = value)),
      load: (name) => Promise.resolve(saved[name] as never),
      artifactPath: (name) => (own.artifacts.push(name), context.artifactPath(name)),
      earlierArtifact: (name) => paths.get(name),
    }
    context.addToSummary(await plan.steps[args.index - plan.counts.length]!.run(stepContext))
    return own
  }
  const kinds = STAGES.map((stage): TaskKind<Args, never> => ({
    name: stage,
    stage,
    load: () => Promise.resolve(run as never),
  }))
  return {
    ...old,
    ...{ isLegacy: true },
    summarySchema: summarySchema(old.type, {}),
    tasks: kinds,
    plan(request, { files: jobFiles, graph }) {
      const { sent } = request as unknown as Args
      const files = fileFields(old.schema, sent).map(({ id }) => jobFiles.get(id))
      const plan = old.plan(sent, { get: (id) => ({ ...jobFiles.get(id), id }) as unknown as InputFile })
      const counts = plan.counts.map(({ condition, alignments, optional }, index) =>
        graph.add(
          kinds[0]!,
          { sent, files, index, counts: [], steps: [] },
          { optional, sample: { condition, file: jobFiles.get(alignments.id) } },
        ),
      )
      const steps: Args['steps'] = []
      for (const { stage } of plan.steps) {
        const index = counts.length + steps.length
        steps.push(
          graph.add(kinds[STAGES.indexOf(stage)]!, { sent, files, index, counts, steps: [...steps] }),
        )
      }
      const check = async (context: FileOpener): Promise<void> =>
        (await replan({ sent, files }, context)).check?.()
      return { options: plan.options, ...(plan.check && { check }) }
    },
  }
}
