import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Detector } from '../../analysis/modifications/detector.js'
import { messageOf } from '../../core/errors.js'
import { SetupError } from '../../core/service-errors.js'
import { validate } from '../../engine/validate.js'
import { BUILT_IN, checkDetector, detectorSchema } from '../../options/detect/detectors.js'

/** A path, or a package installed in the working directory or beside Probemill. */
function locate(entry: string): string {
  if (/^[./]|^[^@].*\.m?js$/.test(entry)) return pathToFileURL(resolve(entry)).href
  try {
    return pathToFileURL(createRequire(resolve('index.js')).resolve(entry)).href
  } catch {
    return entry
  }
}

/**
 * The built-in detectors, and those of the modules that `extras` lists with commas. `extras` is code to run, so it
 * comes from the operator's environment and never from a request.
 */
export async function loadDetectors(extras = ''): Promise<Detector[]> {
  const detectors = [...BUILT_IN]
  for (const entry of extras
    .split(',')
    .map((text) => text.trim())
    .filter(Boolean)) {
    try {
      const module = (await import(/* @vite-ignore */ locate(entry))) as { default?: unknown }
      for (const candidate of [module.default].flat()) {
        const taken = ['model', ...detectors.map(({ name }) => name)]
        detectors.push(checkDetector(validate(detectorSchema, candidate, 'Its default export'), taken))
      }
    } catch (cause) {
      throw new SetupError(
        `PROBEMILL_DETECTORS names "${entry}", which cannot be used as a detector. ${messageOf(cause)}`,
        { cause },
      )
    }
  }
  return detectors
}
