import { call, needsKey } from './api.js'
import { byId, element, messageOf } from './dom.js'

/**
 * @typedef {{ stage: string | null, fraction: number, readsPerSecond: number | null, secondsLeft: number | null }} Progress
 * @typedef {{ id: string, type: string, status: string, verdict: string | null, label: string | null, createdAt: string, progress: Progress | null,
 *   artifacts: { name: string }[], error: { message: string } | null }} Job
 */

/** @type {Record<string, string>} */
const STAGE_NAMES = {
  count: 'Counting reads',
  normalize: 'Normalising',
  pairwise: 'Testing pairs',
  evaluate: 'Scoring structures',
  analyze: 'Analysing',
  report: 'Drawing the report',
}

/** @param {Job} job */
export function isActive({ status }) {
  return status === 'queued' || status === 'running'
}

/** @param {unknown} error */
function showProblem(error) {
  byId('problem').textContent = messageOf(error)
}

/** @param {Job} job */
function progressText({ status, progress }) {
  if (status === 'queued' || !progress?.stage) return 'Waiting for a worker'
  const { stage, readsPerSecond, secondsLeft } = progress
  if (stage !== 'count' || !readsPerSecond || secondsLeft === null) return STAGE_NAMES[stage] ?? stage
  const left = secondsLeft < 90 ? `${Math.ceil(secondsLeft)} s` : `${Math.round(secondsLeft / 60)} min`
  return `${STAGE_NAMES.count}: ${readsPerSecond.toLocaleString('en-US')} a second, about ${left} left`
}

/**
 * A link cannot carry a key, so with keys on a click asks for a signed address first.
 * @param {Job} job
 * @param {string} text
 * @param {string} [artifact] Default: the zip of all of them.
 */
function resultLink({ id }, text, artifact) {
  const href = `v1/jobs/${id}/${artifact ? `artifacts/${artifact}` : 'archive'}`
  const link = element('a', { href, target: artifact ? '_blank' : '' }, text)
  if (!needsKey) return link
  link.onclick = link.onauxclick = async (event) => {
    if (event.button > 1) return
    event.preventDefault()
    // Opened now, because a browser blocks a window that does not follow a click at once.
    const tab = artifact ? open() : null
    if (tab) tab.opener = null
    try {
      const { url } = await call('POST', `v1/jobs/${id}/links`, { artifact, expiresInSeconds: 3600 })
      // By this page's own address, which a proxy may have hidden from the server.
      const target = tab ?? window
      target.location.href = new URL(url.slice(url.indexOf('v1/links/')), location.href).href
    } catch (error) {
      tab?.close()
      showProblem(error)
    }
  }
  return link
}

/** @param {Job} job */
function outcomeOf(job) {
  if (job.status === 'succeeded') {
    const hasReport = job.artifacts.some(({ name }) => name === 'report.html')
    return [
      ...(job.verdict
        ? [element('span', { className: `verdict ${job.verdict}` }, `Verdict: ${job.verdict}`)]
        : []),
      ...(hasReport ? [resultLink(job, 'Open report', 'report.html')] : []),
      resultLink(job, 'Download results'),
    ]
  }
  if (!isActive(job))
    return job.status === 'failed' && job.error
      ? [element('p', { className: 'problem' }, job.error.message)]
      : []
  const cancel = () => call('POST', `v1/jobs/${job.id}/cancel`).catch(showProblem)
  return [
    element('progress', { ariaLabel: 'Progress' }),
    element('button', { type: 'button', onclick: cancel }, 'Cancel'),
    element('p', { className: 'soft stage' }),
  ]
}

/** @param {Job} job */
function jobRow(job) {
  const when = new Date(job.createdAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })
  return element(
    'li',
    {},
    element('span', { className: `status ${job.status}` }, job.status),
    element(
      'span',
      { className: 'name' },
      job.label ?? job.id,
      element('span', { className: 'soft' }, `${job.type}, ${when}`),
    ),
    ...outcomeOf(job),
  )
}

/**
 * A row is rebuilt only when its job's status changes, so that focus and a click in progress survive an update.
 * @param {HTMLElement} list
 * @param {Job[]} jobs
 */
export function showJobs(list, jobs) {
  const known = new Map([...list.querySelectorAll('li')].map((row) => [row.dataset.state, row]))
  const rows = jobs.map((job) => {
    const state = `${job.id} ${job.status}`
    const row = known.get(state) ?? jobRow(job)
    row.dataset.state = state
    row.querySelector('progress')?.setAttribute('value', String(job.progress?.fraction ?? 0))
    row.querySelector('.stage')?.replaceChildren(progressText(job))
    return row
  })
  if (rows.length !== list.children.length || rows.some((row, i) => row !== list.children[i]))
    list.replaceChildren(...rows)
}
