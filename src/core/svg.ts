export interface SvgElement {
  name: string
  attributes: Record<string, string>
  children: (SvgElement | string)[]
}

/** One rule of a style sheet. `declarations` is what stands between its braces. */
export interface StyleRule {
  selectors: string[]
  declarations: string
}

export function textOf({ children }: SvgElement): string {
  return children.map((child) => (typeof child === 'string' ? child : textOf(child))).join('')
}

export function childrenNamed({ children }: SvgElement, name: string): SvgElement[] {
  return children.filter((child): child is SvgElement => typeof child === 'object' && child.name === name)
}

export function* descendants(element: SvgElement): Generator<SvgElement> {
  for (const child of element.children) {
    if (typeof child === 'string') continue
    yield child
    yield* descendants(child)
  }
}
