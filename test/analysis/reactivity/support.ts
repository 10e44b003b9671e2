import { buildProfile } from '../../../src/analysis/reactivity/build-profile.js'
import { normalizeProfile } from '../../../src/analysis/reactivity/normalize.js'
import { sampleOf } from '../../../src/analysis/reactivity/observations.js'
import { sequencesOf, tracksOf } from '../../support/made-up-counts.js'
import { resolveRequest } from '../../../src/options/resolve.js'
import { profileSettingsSchema } from '../../../src/options/reactivity/settings.js'
import { checkedNormalization } from '../../../src/options/reactivity/normalization.js'
import { KEEP_EVERY_POSITION } from '../../../src/options/reactivity/schema.js'

/** The settings of the cmuts preset, unscaled, with these changes. */
export function settingsOf(reactivity = {}, normalization = {}) {
  const sent = { preset: 'cmuts', reactivity, normalization: { method: 'raw', ...normalization } }
  const request = resolveRequest(profileSettingsSchema, sent)
  return {
    reactivity: request.options.reactivity,
    normalization: checkedNormalization(request, request.options.normalization),
  }
}

const cycle = (length) => 'ACGT'.repeat(length).slice(0, length)

/** Tracks of references `r0`, `r1`, … of these lengths. */
export const tracksOfLengths = (...lengths) =>
  tracksOf(sequencesOf(Object.fromEntries(lengths.map((length, i) => [`r${i}`, cycle(length)]))))

export const rounded = (values, digits = 6) =>
  Array.from(values, (value) => Number(value.toFixed(digits)) + 0)

/** A sample from event counts and one depth, or a depth each. */
export const sample = (events, depth) =>
  sampleOf({
    events: Float64Array.from(events),
    depth: Float64Array.from(events, (_, i) => depth[i] ?? depth),
  })

/** The profile of some samples, unscaled and with no depth floor unless the options say otherwise. */
export async function profileOf(samples, reactivity = {}, { normalization = {}, ...data } = {}) {
  const warnings = []
  const built = await buildProfile(
    {
      tracks: tracksOfLengths(samples.treated.rate.length),
      signal: 'mutation',
      samples,
      background: samples.untreated?.rate,
      ...data,
    },
    settingsOf({ minDepth: 0, ...reactivity }, normalization),
    (warning) => warnings.push(warning.code),
  )
  return { ...built, ...built.profile, warnings }
}

export function normalized(values, options, { selection = {}, ...fields } = {}) {
  const warnings = []
  const source = {
    tracks: tracksOfLengths(values.length),
    signal: 'mutation',
    reactivity: Float64Array.from(values),
    error: null,
    depth: null,
    ...fields,
  }
  const profile = normalizeProfile(
    source,
    { ...KEEP_EVERY_POSITION, ...selection },
    settingsOf({}, options).normalization,
    (warning) => warnings.push(warning.code),
  )
  return { ...profile, warnings }
}
