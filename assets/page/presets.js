import { byId } from './dom.js'

/** @type {Record<string, string>} */
const TITLES = { 'shape-map': 'SHAPE-MaP', 'dms-map': 'DMS-MaP', 'rt-stop': 'RT stops', cmuts: 'As cmuts' }

/** Fills the form with the presets and defaults that the server has taken from the request's schema. */
export function showPresets() {
  const select = byId('preset')
  const { preset, byPreset } = JSON.parse(decodeURIComponent(select.dataset.defaults ?? ''))
  select.append(...Object.keys(byPreset).map((name) => new Option(TITLES[name] ?? name, name)))
  select.value = preset
  const showDefaults = () => {
    const options = byPreset[select.value]
    byId('primer').placeholder = String(options.counting.randomPrimerLength || 'None')
    byId('defaults').textContent = JSON.stringify(options, null, 2)
  }
  select.onchange = showDefaults
  showDefaults()
}
