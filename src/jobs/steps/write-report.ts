import { writeFile } from 'node:fs/promises'
import { messageOf } from '../../core/errors.js'
import { uniqueNamer } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { Figure, ReportContent } from '../../figures/report/content.js'
import { type DrawnFigure, isFigure, reportHtml } from '../../figures/report/html.js'
import type { JobSummary, StepContext } from '../../engine/definition.js'
import { appendixOf, readsTables, readsVerdict } from '../../reports/frame.js'
import type { ImageFormat } from './report.js'

export const REPORT_ARTIFACT = 'report.html'

async function imageOf(svg: string, format: ImageFormat): Promise<string | Uint8Array> {
  return format === 'svg' ? svg : (await import('../../figures/png.js')).svgToPng(svg)
}

export async function writeReport(
  context: StepContext,
  summary: JobSummary,
  content: ReportContent,
  format: ImageFormat,
): Promise<void> {
  const sections = content.sections.filter(({ blocks }) => blocks.length > 0)
  const figures = sections.flatMap(({ blocks }) => blocks.filter(isFigure))
  const drawn = new Map<Figure, DrawnFigure>()
  const nameOf = uniqueNamer()
  for (const [index, figure] of figures.entries()) {
    // A figure that cannot be drawn must not cost the user the results.
    const svg = await figure.chart.toSvg(`figure-${index + 1}`).catch((error: unknown) => {
      const message = `The figure ${quote(figure.name)} could not be drawn: ${messageOf(error)}`
      context.warn({ code: 'FIGURE_FAILED', message })
    })
    if (svg === undefined) continue
    const artifact = `${nameOf(figure.name)}.${format}`
    await writeFile(context.artifactPath(artifact), await imageOf(svg, format))
    drawn.set(figure, { artifact, svg })
    context.onProgress({ fraction: (index + 1) / figures.length })
  }
  const html = reportHtml({
    ...content,
    verdict: [...content.verdict, ...readsVerdict(summary)],
    overview: readsTables(summary),
    appendix: appendixOf(summary),
    label: context.label,
    sections,
    warnings: summary.warnings,
    drawn,
  })
  await writeFile(context.artifactPath(REPORT_ARTIFACT), html)
}
