/** 0.753 as 75%, and 0.0042 as 0.42%. */
export function percent(share: number): string {
  return `${share >= 0.1 ? Math.round(100 * share) : Number((100 * share).toPrecision(2))}%`
}
