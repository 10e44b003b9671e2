import { type Check, judged } from '../../core/checks.js'
import { quote } from '../../core/wording.js'
import type { JobFile, TaskContext } from '../../engine/task.js'

export interface ConditionFile {
  condition: 'treated' | 'untreated'
  file: JobFile
}

/** None for a single file. The treated files come first. */
export async function sameFileChecks(
  samples: readonly ConditionFile[],
  context: TaskContext<unknown>,
): Promise<Check[]> {
  if (samples.length < 2) return []
  const byContent = new Map<string, ConditionFile>()
  const repeats: { first: ConditionFile; again: ConditionFile }[] = []
  for (const sample of samples) {
    const sha256 = await context.sha256Of(sample.file)
    const first = byContent.get(sha256)
    if (first) repeats.push({ first, again: sample })
    else byContent.set(sha256, sample)
  }
  const check = { name: 'sameFile', value: repeats.length, threshold: 0 }
  const across = repeats.find(({ first, again }) => first.condition !== again.condition)
  const repeat = across ?? repeats[0]
  if (!repeat) return [{ ...check, verdict: 'pass', message: 'No file is given twice.', likelyCause: null }]
  const describe = ({ file, condition }: ConditionFile): string => `${quote(file.name)} (${condition})`
  const message = `The same reads were given twice: ${describe(repeat.first)} and ${describe(repeat.again)}.`
  if (across) {
    const upsets = ['signalAboveBackground', 'depth', 'resolved', 'probe', 'signal']
    return [
      judged(
        { ...check, verdict: 'fail', message, upsets },
        'One file stands for two conditions. Give each condition its own reads.',
      ),
    ]
  }
  return [
    repeat.first.condition === 'treated'
      ? judged(
          { ...check, verdict: 'fail', message },
          'Copies of reads double the evidence for any grouping, noise included. Give each file once.',
        )
      : judged(
          { ...check, verdict: 'warn', message },
          'Those reads count twice, so the errors are too small. Give each file once.',
        ),
  ]
}
