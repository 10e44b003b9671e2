import { readFile, stat } from 'node:fs/promises'
import type { InferenceSession } from 'onnxruntime-web'
import { messageOf } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { FeatureColumns } from '../../core/models.js'
import { pastLimit } from '../limits.js'
import { invalidModel, MOST_MODEL_BYTES } from './model-file.js'

const BATCH_ROWS = 4096

type Runtime = typeof import('onnxruntime-web')

export interface OnnxNetwork {
  predict(columns: FeatureColumns): Promise<Float64Array>
  close(): Promise<void>
}

async function loadRuntime(file: NamedFile): Promise<Runtime> {
  try {
    const runtime = await import('onnxruntime-web')
    runtime.env.wasm.numThreads = 1
    runtime.env.logLevel = 'fatal'
    return runtime
  } catch (cause) {
    const problem =
      'is an ONNX network, which needs the optional package onnxruntime-web. Ask the operator to run `npm install onnxruntime-web`.'
    throw invalidModel(file, problem, cause)
  }
}

/** The network's one input: its type, the shape of a row, and whether it takes only one row at a time. */
function describeInput(
  file: NamedFile,
  session: InferenceSession,
  features: number,
): { type: 'float32' | 'float64'; rowShape: number[]; batchRows: number } {
  const [input, ...others] = session.inputMetadata
  if (!input?.isTensor || others.length > 0 || (input.type !== 'float32' && input.type !== 'float64')) {
    throw invalidModel(file, 'must have one input, a tensor of floats with a row for each position.')
  }
  const [batch, ...sizes] = input.shape
  const rowShape = sizes.length > 0 && sizes.every((size) => typeof size === 'number') ? sizes : [features]
  const width = rowShape.reduce((product, size) => product * size, 1)
  if (width !== features) {
    const remedy = 'Name its inputs in settings.features, and the width of its window in settings.flanking.'
    throw invalidModel(
      file,
      `takes ${width} values for each position, but there are ${features} features. ${remedy}`,
    )
  }
  return { type: input.type, rowShape, batchRows: batch === 1 ? 1 : BATCH_ROWS }
}

/** The score is the first output of floats: one for each row, or two of which the second is "modified". */
export async function openOnnx(file: NamedFile, features: number): Promise<OnnxNetwork> {
  if ((await stat(file.path)).size > MOST_MODEL_BYTES)
    throw pastLimit(file, 'is too large', MOST_MODEL_BYTES, 'bytes', 'Use a smaller network.')
  const runtime = await loadRuntime(file)
  const failure = (cause: unknown): never => {
    throw invalidModel(
      file,
      `cannot be run as ONNX (${messageOf(cause).slice(0, 300)}). Export it again, as one file.`,
      cause,
    )
  }
  const session = await runtime.InferenceSession.create(await readFile(file.path), {
    logSeverityLevel: 4,
  }).catch(failure)
  const { type, rowShape, batchRows } = describeInput(file, session, features)
  const output = session.outputMetadata.find((one) => one.isTensor && /^float(32|64)$/.test(one.type))?.name
  if (output === undefined)
    throw invalidModel(file, 'has no output that is a tensor of floats. Export its probabilities as one.')

  const predict = async (columns: FeatureColumns): Promise<Float64Array> => {
    const scores = new Float64Array(columns[0]!.length)
    for (let start = 0; start < scores.length; start += batchRows) {
      const rows = Math.min(batchRows, scores.length - start)
      const values = new (type === 'float32' ? Float32Array : Float64Array)(rows * features)
      for (let i = 0; i < values.length; i++)
        values[i] = columns[i % features]![start + Math.floor(i / features)]!
      const feeds = { [session.inputNames[0]!]: new runtime.Tensor(type, values, [rows, ...rowShape]) }
      const results = (await session.run(feeds, [output]).catch(failure))[output]!.data as Float32Array
      const width = results.length / rows
      if (width !== 1 && width !== 2) {
        throw invalidModel(
          file,
          `gives ${width} values for each position. It must give a score, or the probabilities of two classes.`,
        )
      }
      for (let row = 0; row < rows; row++) scores[start + row] = results[(row + 1) * width - 1]!
    }
    return scores
  }
  return { predict, close: () => session.release() }
}
