import { call, key, needsKey } from './api.js'
import { byId, messageOf } from './dom.js'
import { FileList } from './files.js'
import { isActive, showJobs } from './jobs.js'
import { showPresets } from './presets.js'

const RECENT_JOBS = 20
const BUSY_MS = 1000
const IDLE_MS = 10_000

const files = new FileList(byId('files'), showReadiness)

/** The job last started here, which is shown above the others. @type {string | undefined} */
let currentId
let nextRefresh = 0
let isSubmitting = false

function showReadiness() {
  const obstacle = files.obstacle()
  byId('run').disabled = isSubmitting || obstacle !== undefined
  byId('hint').textContent = obstacle ?? 'Check the role of each file: it is guessed from its name.'
}

function furtherOptions() {
  try {
    const options = JSON.parse(byId('options').value.trim() || '{}')
    if (options?.constructor === Object) return options
    throw new Error('It must start with {.')
  } catch (cause) {
    throw new Error(`“More options” is not a JSON object. ${messageOf(cause)}`, { cause })
  }
}

function request() {
  const options = furtherOptions()
  const lists = ['treated', 'untreated', 'denatured', 'structures'].map((role) => [role, files.idsOf(role)])
  const randomPrimerLength = byId('primer').valueAsNumber
  return {
    reference: files.idsOf('reference')[0],
    ...Object.fromEntries(lists.filter(([, ids]) => ids.length > 0)),
    preset: byId('preset').value,
    label: byId('label').value.trim() || undefined,
    pairwise: byId('pairwise').checked ? {} : undefined,
    ...options,
    ...(randomPrimerLength >= 0 && { counting: { randomPrimerLength, ...options.counting } }),
  }
}

async function refresh() {
  let delay = IDLE_MS
  try {
    /** @type {{ items: import('./jobs.js').Job[] }} */
    const { items } = await call('GET', `v1/jobs?limit=${RECENT_JOBS}`)
    // On a busy server other jobs may already have pushed it off the list.
    const current = currentId
      ? [items.find(({ id }) => id === currentId) ?? (await fetchCurrent())].filter(Boolean)
      : []
    const others = items.filter(({ id }) => id !== currentId)
    showJobs(byId('current'), current)
    showJobs(byId('jobs'), others)
    byId('jobs-note').textContent = others.length > 0 ? '' : 'None yet.'
    if ([...current, ...others].some(isActive)) delay = BUSY_MS
  } catch (error) {
    byId('jobs-note').textContent = messageOf(error)
  }
  clearTimeout(nextRefresh)
  if (!byId('main').hidden && !document.hidden) nextRefresh = setTimeout(refresh, delay)
}

function fetchCurrent() {
  return call('GET', `v1/jobs/${currentId}`).catch((error) => {
    if (error.status !== 404) throw error
    currentId = undefined
  })
}

function showScreen() {
  const isLocked = needsKey && !key.get()
  byId('key-form').hidden = !isLocked
  byId('main').hidden = isLocked
  byId('forget-key').hidden = !needsKey || isLocked
  if (isLocked) byId('key').focus()
  else void refresh()
}

byId('job-form').onsubmit = async (event) => {
  event.preventDefault()
  byId('problem').textContent = ''
  isSubmitting = true
  showReadiness()
  try {
    currentId = (await call('POST', 'v1/jobs/profile', request())).id
    await refresh()
  } catch (error) {
    byId('problem').textContent = messageOf(error)
  }
  isSubmitting = false
  showReadiness()
}

byId('key-form').onsubmit = (event) => {
  event.preventDefault()
  key.set(byId('key').value.trim())
  byId('key').value = ''
  showScreen()
}

byId('forget-key').onclick = () => {
  key.forget()
  location.reload()
}

addEventListener('key-refused', () => {
  key.forget()
  // The server has been given keys since this page was loaded.
  if (!needsKey) location.reload()
  byId('key-problem').textContent = 'The server does not know that key.'
  showScreen()
})

byId('chooser').onchange = () => {
  for (const file of byId('chooser').files ?? []) void files.add(file)
  byId('chooser').value = ''
}

// The whole window takes a drop: a file that missed the box would otherwise replace the page.
addEventListener('dragover', (event) => {
  event.preventDefault()
  byId('drop').classList.add('over')
})
addEventListener('dragleave', () => byId('drop').classList.remove('over'))
addEventListener('drop', (event) => {
  event.preventDefault()
  byId('drop').classList.remove('over')
  if (!byId('main').hidden) for (const file of event.dataTransfer?.files ?? []) void files.add(file)
})
document.addEventListener('visibilitychange', () => document.hidden || showScreen())

showPresets()
showReadiness()
showScreen()
