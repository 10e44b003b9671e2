import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { doubtsAbout, forEachTranscript } from '../../formats/stop-count-table.js'
import type { StepContext } from '../../engine/definition.js'
import { selector, unknownTranscripts } from './headers.js'
import type { ProbnormJobOptions } from '../../options/probnorm/resolve.js'
import { ProbnormOutput } from './output.js'

const FEWEST_ROWS = 20

export async function normalizeTable(
  context: StepContext,
  file: InputFile,
  options: ProbnormJobOptions,
): Promise<Record<string, unknown>> {
  for (const warning of await doubtsAbout(file)) context.warn(warning)
  const isSelected = selector(options.transcripts)
  const names: string[] = []
  const output = new ProbnormOutput(context, options, 'counts')
  try {
    await forEachTranscript(
      file,
      ({ name, rows, ...counts }) => {
        names.push(name)
        if (!isSelected(name)) return
        if (rows < FEWEST_ROWS) output.omit(name, counts.treated.length, 'tooFewRows')
        else output.add(name, counts)
      },
      { onProgress: (fraction) => context.onProgress({ fraction }) },
    )
  } finally {
    output.close()
  }
  if (names.length === 0) {
    throw new InputError('FILE_EMPTY', {
      message: `${quote(file.name)} has no rows of counts. Give rows of transcript, position, control and treated.`,
      details: { file: file.name },
    })
  }
  for (const warning of unknownTranscripts(options.transcripts, names, file.name)) context.warn(warning)
  return output.summarise()
}
