import type { StyleRule, SvgElement } from './svg.js'

/** One letter of an R2DT or Traveler drawing. */
export interface Residue {
  /** 1-based, in its stretch. */
  number: number
  base: string
  x: number
  y: number
  letter: SvgElement
}

/** Letters whose distances along the RNA are known, by number. How far the next stretch lies is not known. */
export type TemplateStretch = Residue[]

/** A user's drawing of an RNA, with nothing left in it that could run or fetch anything. */
export interface Template {
  /** The name of the file it came from. */
  file: string
  root: SvgElement
  styles: StyleRule[]
  /** In the order of its panels. There is at least one, and none is empty. */
  stretches: TemplateStretch[]
}
