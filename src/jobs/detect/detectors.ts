import type { Detector } from '../../analysis/modifications/detector.js'
import { loadDetectors } from './load-detectors.js'

/** The detectors of this process. `model` is not among them, since it is made from a job's files. */
export const DETECTORS: Detector[] = await loadDetectors(process.env.PROBEMILL_DETECTORS)
