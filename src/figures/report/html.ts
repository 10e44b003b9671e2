import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { Warning } from '../../core/errors.js'
import { PACKAGE_ROOT, VERSION } from '../../core/version.js'
import { escapeMarkup as escape, formatNumber } from '../text.js'
import type {
  Block,
  Cell,
  Citation,
  Figure,
  MethodsText,
  ReportContent,
  Section,
  Status,
  Table,
  VerdictItem,
} from './content.js'

export interface DrawnFigure {
  artifact: string
  svg: string
}

export interface ReportPage extends ReportContent {
  label: string | null
  warnings: Warning[]
  /** Shown with the verdict, before the sections. */
  /** What the banner counts. */
  checks: VerdictItem[]
  overview: Block[]
  /** Shown after the methods. */
  appendix: Section[]
  /** A figure that is not here could not be drawn. */
  drawn: Map<Figure, DrawnFigure>
}

const MOST_TABLE_ROWS = 100
const WIDEST_HALF_FIGURE = 560
const HOW_TO_EXPLORE =
  '<span class="on-screen">Drag to pan, click and then scroll to zoom, and point at a nucleotide for its value.</span> '
const STATUS_WORDS: Record<Status, string> = { pass: '✓ Pass', warn: '! Caution', fail: '✕ Fail', info: '' }

export function isFigure(block: Block): block is Figure {
  return typeof block === 'object' && 'chart' in block
}

function asset(name: string): string {
  // A browser hashes a script after turning CRLF into LF.
  return readFileSync(new URL(`assets/report/${name}`, PACKAGE_ROOT), 'utf8').replaceAll('\r\n', '\n')
}

/** One module, so that one hash covers it. Each file comes after those it imports. */
function joinedScript(): string {
  const files = ['../page/dom.js', 'sections.js', 'structure-view.js', 'structure-controls.js']
  return files.map((name) => asset(name).replace(/^import .*\n/gm, '')).join('\n')
}

function cellText(cell: Cell): string {
  return escape(typeof cell === 'string' ? cell : formatNumber(cell))
}

function tableHtml({ caption, columns, rows }: Table): string {
  const shown = rows.slice(0, MOST_TABLE_ROWS)
  const isNumber = (cell: Cell | undefined): boolean =>
    typeof cell !== 'string' || /^(|[<>]? ?[-\d.,–]+%?)$/.test(cell)
  const classes = columns.map((_, i) =>
    i > 0 && shown.every((row) => isNumber(row[i])) ? ' class="number"' : '',
  )
  const line = (tag: string, cells: Cell[]): string =>
    `<tr>${cells.map((cell, i) => `<${tag}${classes[i] ?? ''}>${cellText(cell)}</${tag}>`).join('')}</tr>`
  const cut =
    rows.length > shown.length
      ? ` The first ${shown.length} of ${formatNumber(rows.length)} rows are shown.`
      : ''
  return (
    `<div class="table"><table>${caption || cut ? `<caption>${escape(caption ?? '')}${cut}</caption>` : ''}` +
    `<thead>${line('th', columns)}</thead><tbody>${shown.map((row) => line('td', row)).join('\n')}</tbody></table></div>`
  )
}

function blockHtml(block: Block, { drawn }: ReportPage): string {
  if (typeof block === 'string') return `<p>${escape(block)}</p>`
  if (!isFigure(block)) return tableHtml(block)
  const figure = drawn.get(block)
  if (!figure) return `<p>The figure ${escape(block.name)} could not be drawn.</p>`
  const width = Number(/^<svg[^>]* width="([\d.]+)"/.exec(figure.svg)?.[1])
  return (
    `<figure${width <= WIDEST_HALF_FIGURE ? ' class="half"' : ''}>${figure.svg}<figcaption>` +
    `<b>Figure ${[...drawn.keys()].indexOf(block) + 1}.</b> ${escape(block.caption)} ` +
    `${figure.svg.includes(' data-structure="') ? HOW_TO_EXPLORE : ''}<span class="artifact">${escape(figure.artifact)}</span></figcaption></figure>`
  )
}

function blocksHtml(blocks: Block[], page: ReportPage): string {
  return `<div class="blocks">${blocks.map((block) => blockHtml(block, page)).join('\n')}</div>`
}

function sectionHtml({ title, blocks, folded }: Section, id: string, page: ReportPage): string {
  return `<details id="${id}"${folded ? '' : ' open'}><summary><h2>${escape(title)}</h2></summary>${blocksHtml(blocks, page)}</details>`
}

function bannerHtml(verdict: VerdictItem[], warnings: Warning[]): string {
  const having = (wanted: Status): string[] =>
    verdict.filter(({ status }) => status === wanted).map(({ label }) => label)
  const failed = having('fail')
  const cautioned = having('warn')
  const passed = having('pass')
  const checks = failed.length + cautioned.length + passed.length
  if (checks === 0) return ''
  const of = (labels: string[]): string => `${labels.length} of ${checks} check${checks > 1 ? 's' : ''}`
  const also = warnings.length > 0 ? ' See also the warnings below.' : ''
  const [status, text] =
    failed.length > 0
      ? ['fail', `${of(failed)} failed: ${failed.join('; ')}. Read the results with care.`]
      : cautioned.length > 0
        ? ['warn', `Caution on ${of(cautioned)}: ${cautioned.join('; ')}.`]
        : ['pass', `${of(passed)} passed.`]
  return `<p class="banner ${status}">${escape(text)}${also}</p>`
}

function verdictHtml({ label, value, status = 'info', detail }: VerdictItem): string {
  return (
    `<li class="${status}"><span class="status">${STATUS_WORDS[status]}</span><span class="label">${escape(label)}</span>` +
    `<strong>${cellText(value)}</strong>${detail ? `<span class="detail">${escape(detail)}</span>` : ''}</li>`
  )
}

function warningsHtml(warnings: Warning[]): string {
  const items = warnings.map(
    ({ code, message }) => `<li>${escape(message)} <code>${escape(code)}</code></li>`,
  )
  return items.length > 0 ? `<h3>Warnings</h3><ul class="warnings">${items.join('\n')}</ul>` : ''
}

function citationHtml({ authors, year, title, source, doi }: Citation): string {
  return `<li>${escape(`${authors} (${year}). ${title}. `)}<i>${escape(source)}</i>.${doi ? ` doi:${escape(doi)}` : ''}</li>`
}

function methodsHtml(methods: MethodsText[]): string {
  const cited: Citation[] = []
  const numberOf = (citation: Citation): number =>
    cited.findIndex(({ title }) => title === citation.title) + 1 || cited.push(citation)
  const sentences = [`Data were analysed with Probemill ${VERSION}.`, ...methods].map((one) => {
    const { text, cite } = typeof one === 'string' ? { text: one, cite: [] } : one
    return escape(cite.length > 0 ? text.replace(/\.?$/, ` [${cite.map(numberOf).join(', ')}].`) : text)
  })
  return (
    `<section id="methods"><h2>Methods</h2><p class="methods">${sentences.join(' ')}</p>` +
    `<ol class="citations">${cited.map(citationHtml).join('\n')}</ol></section>`
  )
}

/** One file that needs nothing else. Its own policy forbids every request, and every script but its own. */
export function reportHtml(page: ReportPage): string {
  const { title, label, verdict, warnings, sections, appendix } = page
  const script = joinedScript()
  const hash = createHash('sha256').update(script).digest('base64')
  const links = sections.map((section, i) => `<a href="#section-${i + 1}">${escape(section.title)}</a>`)
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escape(label ? `${label}: ${title}` : title)}</title>
<link rel="icon" href="data:,">
<style>${asset('report.css')}</style>
</head>
<body>
<header><p class="product">Probemill ${escape(VERSION)}</p><h1>${escape(title)}</h1>${label ? `<p class="job-label">${escape(label)}</p>` : ''}</header>
<main>
<section id="verdict"><h2>Verdict</h2>${bannerHtml(page.checks, warnings)}
<ul class="verdict">${verdict
    .toSorted((a, b) => Number(b.status === 'fail') - Number(a.status === 'fail'))
    .map(verdictHtml)
    .join('\n')}</ul>
${blocksHtml(page.overview, page)}${warningsHtml(warnings)}</section>
<nav>${links.join('')}<a href="#methods">Methods</a></nav>
${sections.map((section, i) => sectionHtml(section, `section-${i + 1}`, page)).join('\n')}
${methodsHtml(page.methods)}
${appendix.map((section, i) => sectionHtml(section, `appendix-${i + 1}`, page)).join('\n')}
</main>
<script type="module">${script}</script>
</body>
</html>
`
}
