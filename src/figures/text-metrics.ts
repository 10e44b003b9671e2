import * as vega from 'vega'
import { textWidth } from './text.js'

type TextMeasure = (item: { fontSize?: number; fontWeight?: string }, text: unknown) => number

const { textMetrics } = vega as unknown as { textMetrics: { width: TextMeasure } }

// Without a canvas Vega takes every letter to be 0.8 em wide, which scatters legends and cuts labels short.
const ours: TextMeasure = ({ fontSize = 11, fontWeight }, text) =>
  textWidth(String(text), fontSize) * (fontWeight === 'bold' ? 1.08 : 1)

let theirs = textMetrics.width
let drawing = 0

/** Vega has one measure per process, so a program that imports us gets its own back after the last chart. */
export async function withOurTextWidths<Result>(draw: () => Promise<Result>): Promise<Result> {
  if (drawing++ === 0) {
    theirs = textMetrics.width
    textMetrics.width = ours
  }
  try {
    return await draw()
  } finally {
    if (--drawing === 0) textMetrics.width = theirs
  }
}
