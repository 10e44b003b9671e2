import { areSmall, checkTranscriptsAndSites } from '../inputs/modifications/check.js'
import { readStoredModel } from './models.js'
import type { DetectJob } from '../../options/detect/resolve.js'

export async function checkDetect({ inputs, sites, models }: DetectJob): Promise<void> {
  await checkTranscriptsAndSites(inputs, sites ? [sites.file] : [])
  if (!areSmall(models)) return
  for (const file of models) if (file.format !== 'onnx') await readStoredModel(file)
}
