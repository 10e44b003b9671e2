import type { Signal } from '../../core/profile.js'
import type { Compute } from './method.js'
import type { MethodOptions } from './options.js'

export interface ReactivityMethod {
  /** For the option's description. */
  summary: string
  signals: readonly Signal[]
  options?: readonly (keyof MethodOptions)[]
  needsUntreated?: true
  takesDenatured?: true
  /** Its values need no normalisation, so the default is `raw`. */
  isScaled?: true
  /** Lazy, because the API reads this table but runs no science. */
  load(): Promise<Compute>
}

const METHODS = {
  subtract: {
    summary: 'treated minus untreated rate, over the denatured rate if given; binomial errors',
    signals: ['mutation', 'stop'],
    takesDenatured: true,
    load: async () => (await import('./differences.js')).subtract,
  },
  siegfried: {
    summary: 'the same with Poisson errors',
    signals: ['mutation'],
    takesDenatured: true,
    load: async () => (await import('./differences.js')).siegfried,
  },
  kfactor: {
    summary: 'treated minus k times the untreated rate',
    signals: ['mutation', 'stop'],
    options: ['k', 'kPredictionMethod', 'kBackgroundReference'],
    load: async () => (await import('./k-factor.js')).kfactor,
  },
  zubradt: {
    summary: 'the treated rate',
    signals: ['mutation'],
    load: async () => (await import('./differences.js')).zubradt,
  },
  ding: {
    summary: 'the difference of log stop counts, each over its mean',
    signals: ['stop'],
    options: ['pseudocount', 'maxScore'],
    load: async () => (await import('./stop-counts.js')).ding,
  },
  rouskin: {
    summary: 'the treated stop count',
    signals: ['stop'],
    load: async () => (await import('./stop-counts.js')).rouskin,
  },
  probnorm: {
    summary: 'stops above a control scaled by the commonest ratio',
    signals: ['stop'],
    options: ['minUsablePercent', 'maxPValue'],
    needsUntreated: true,
    isScaled: true,
    load: async () => (await import('./probnorm-method.js')).probnormMethod,
  },
} satisfies Record<string, ReactivityMethod>

export type MethodName = keyof typeof METHODS

export const REACTIVITY_METHODS: Record<MethodName, ReactivityMethod> = METHODS
